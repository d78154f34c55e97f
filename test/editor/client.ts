import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { expect, vi } from 'vitest';
import { tenonBin } from '../support/commands.js';
import { writeFiles } from '../support/compile.js';

/** An editor's side of the protocol, for a server in this folder. Paths start from there. */
export async function connect(dir: string, initializationOptions = {}) {
  const child = spawn(process.execPath, [tenonBin, 'lsp', '--stdio'], { cwd: dir, stdio: ['pipe', 'pipe', 'ignore'] });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const published = new Map();
  const texts = new Map();
  let version = 0;
  connection.onNotification(
    'textDocument/publishDiagnostics',
    ({ uri, diagnostics }) => void published.set(uri, diagnostics),
  );
  connection.listen();
  const uriOf = (path) => pathToFileURL(join(dir, path)).href;
  const pathOf = (uri) => fileURLToPath(uri).slice(dir.length + 1);
  const textOf = (path) => texts.get(path) ?? readFileSync(join(dir, path), 'utf8');
  const documentOf = (path) => TextDocument.create('', '', 0, textOf(path));
  /** As `src/a.ts log: Log`. */
  const show = ({ uri, range }) => `${pathOf(uri)} ${documentOf(pathOf(uri)).getText(range)}`;
  const at = (path, text) => {
    expect(textOf(path)).toContain(text);
    return {
      textDocument: { uri: uriOf(path) },
      position: documentOf(path).positionAt(textOf(path).indexOf(text) + 1),
    };
  };
  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: uriOf(''),
    capabilities: {},
    initializationOptions,
  });
  await connection.sendNotification('initialized', {});

  const client = {
    textOf,
    show,
    diagnostics: () =>
      [...published].flatMap(([uri, all]) => all.map((it) => ({ ...it, place: show({ uri, range: it.range }) }))),
    /** Waits until the diagnostics, each as its code and place, are these. */
    shows: (...expected) =>
      vi.waitFor(
        () =>
          expect(
            client
              .diagnostics()
              .map(({ code, place }) => `${code} ${place}`)
              .sort(),
          ).toEqual(expected),
        { timeout: 40_000, interval: 20 },
      ),
    type(path, text) {
      const textDocument = { uri: uriOf(path), version: ++version };
      const sent = texts.has(path)
        ? connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] })
        : connection.sendNotification('textDocument/didOpen', {
            textDocument: { ...textDocument, languageId: 'typescript', text },
          });
      texts.set(path, text);
      return sent;
    },
    async save(path, text = textOf(path)) {
      await client.type(path, text);
      writeFiles(dir, { [path]: text });
      await connection.sendNotification('textDocument/didSave', { textDocument: { uri: uriOf(path) } });
    },
    notice: (path) =>
      connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [{ uri: uriOf(path), type: 1 }] }),
    /** Without the targets of its links. */
    hover: async (path, text) =>
      (await connection.sendRequest('textDocument/hover', at(path, text)))?.contents.value.replace(/\(file:.*?\)/g, ''),
    providers: async (path, text) =>
      (await connection.sendRequest('textDocument/implementation', at(path, text))).map(show),
    fixes(path, text) {
      const { textDocument, position } = at(path, text);
      const range = { start: position, end: position };
      return connection.sendRequest('textDocument/codeAction', { textDocument, range, context: { diagnostics: [] } });
    },
    /** Applies the fix of that title, and returns the file that it changed. */
    async fix(path, text, title) {
      const fixes = await client.fixes(path, text);
      expect(fixes.map((it) => it.title)).toContain(title);
      const [[uri, edits]] = Object.entries(fixes.find((it) => it.title === title).edit.changes);
      await client.type(pathOf(uri), TextDocument.applyEdits(documentOf(pathOf(uri)), edits));
      return pathOf(uri);
    },
    kill: () => (child.kill('SIGKILL'), connection.dispose()),
    async close() {
      const ended = new Promise((resolve) => child.on('exit', resolve));
      await connection.sendRequest('shutdown');
      await connection.sendNotification('exit');
      expect(await ended).toBe(0);
      connection.dispose();
    },
  };
  return client;
}
