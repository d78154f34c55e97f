import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  MarkupKind,
  TextDocuments,
  TextDocumentSyncKind,
  WatchKind,
  type CodeAction,
  type CodeActionParams,
  type Connection,
  type Diagnostic,
  type InitializeParams,
  type InitializeResult,
  type Range,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import { diagnosticOf } from './diagnostics.js';
import { Trials } from './edits.js';
import { fileOfUri, Files, type Source } from './files.js';
import { quickFixes } from './fixes.js';
import type { Declaration } from './outline.js';
import { Places } from './places.js';
import { hoverOfAll, providersAt } from './wiring.js';
import { Workspace } from './workspace.js';

/** The first run compiles the whole project. */
const DEFAULT_TIMEOUT_MILLISECONDS = 60_000;
const watchers = [
  { globPattern: '**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,json,jsonc,yaml,yml}' },
  { globPattern: '**/.env*' },
  // Where a folder is moved or deleted, an editor names only the folder.
  { globPattern: '**/*', kind: WatchKind.Create | WatchKind.Delete },
];

const CAPABILITIES: InitializeResult['capabilities'] = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  implementationProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** Two applications may share a file, and say the same about it. */
const distinct = <Item>(items: readonly Item[]): Item[] => [
  ...new Map(items.map((it) => [JSON.stringify(it), it])).values(),
];

const sharesLine = (a: Range, b: Range): boolean => a.start.line <= b.end.line && b.start.line <= a.end.line;

class Server {
  readonly #documents = new TextDocuments(TextDocument);
  readonly #files = new Files(this.#documents);
  readonly #trials = new Trials(this.#files);
  #workspace: Workspace | undefined;
  #published = new Set<string>();

  constructor(private readonly connection: Connection) {
    connection.onInitialize((params) => this.#initialize(params));
    connection.onDidChangeWatchedFiles(({ changes }) => changes.forEach(({ uri }) => this.#changed(uri)));
    this.#documents.onDidSave(({ document }) => this.#changed(document.uri));
    connection.onHover(async (params) => {
      const sections = await this.#ask(params, hoverOfAll);
      return sections.length > 0
        ? { contents: { kind: MarkupKind.Markdown, value: sections.join('\n\n---\n\n') } }
        : null;
    });
    connection.onImplementation((params) =>
      this.#ask(params, (all, ...place) => all.flatMap((places) => providersAt(places, ...place))),
    );
    connection.onCodeAction((params) => this.#actions(params));
    connection.onShutdown(() => this.#close());
    process.on('exit', () => this.#close());
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => process.exit(1));
    this.#documents.listen(connection);
  }

  #initialize({ workspaceFolders, rootUri, capabilities, initializationOptions }: InitializeParams): InitializeResult {
    const { timeout, environment } = Object(initializationOptions) as { timeout?: unknown; environment?: unknown };
    const settings = {
      timeout: typeof timeout === 'number' && timeout > 0 ? timeout : DEFAULT_TIMEOUT_MILLISECONDS,
      environment: typeof environment === 'string' && environment !== '' ? environment : undefined,
    };
    const uris = new Set(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []));
    const roots = (): string[] => [...uris].filter(fileOfUri).map((uri) => this.#files.addRoot(uri));
    const workspace = (this.#workspace = new Workspace(roots(), settings, () => this.#publish()));
    this.connection.onInitialized(() => {
      workspace.open();
      if (capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
        this.connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(console.error);
      }
      if (!capabilities.workspace?.workspaceFolders) return;
      this.connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        for (const { uri } of removed) uris.delete(uri);
        for (const { uri } of added) uris.add(uri);
        workspace.open(roots());
      });
    });
    return { capabilities: CAPABILITIES, serverInfo: { name: 'tenon', version: TENON_VERSION } };
  }

  #changed(uri: string): void {
    const file = fileOfUri(uri);
    if (file) this.#workspace?.changed(file);
  }

  get #places(): Places[] {
    return (this.#workspace?.applications ?? []).map((application) => new Places(this.#files, application));
  }

  #publish(): void {
    this.#trials.forget();
    const byUri = new Map([...this.#published].map((uri) => [uri, [] as Diagnostic[]]));
    this.#published = new Set();
    for (const places of this.#places) {
      for (const { uri, diagnostic } of places.application.report.findings.map((it) => diagnosticOf(places, it))) {
        byUri.set(uri, [...(byUri.get(uri) ?? []), diagnostic]);
        this.#published.add(uri);
      }
    }
    for (const [uri, all] of byUri) void this.connection.sendDiagnostics({ uri, diagnostics: distinct(all) });
  }

  async #ask<Answer>(
    { textDocument, position }: TextDocumentPositionParams,
    answer: (all: Places[], source: Source, declaration: Declaration) => Answer[],
  ): Promise<Answer[]> {
    await Promise.all(this.#places.map(({ application }) => application.described));
    const file = fileOfUri(textDocument.uri);
    const source = file === undefined ? undefined : this.#files.current(file);
    const declaration = source?.declarationAround(source.document.offsetAt(position));
    if (!source || !declaration) return [];
    return distinct(answer(this.#places, source, declaration));
  }

  #actions({ textDocument, range }: CodeActionParams): CodeAction[] {
    const file = fileOfUri(textDocument.uri);
    const actions = this.#places.flatMap((places) =>
      places.application.report.findings.flatMap((finding) => {
        if (!finding.location || places.fileOf(finding.location) !== file) return [];
        const { diagnostic } = diagnosticOf(places, finding);
        const fixes = sharesLine(diagnostic.range, range) ? quickFixes(places, this.#trials, finding) : [];
        return fixes.map((fix) => ({ ...fix, diagnostics: [diagnostic] }));
      }),
    );
    return distinct(actions);
  }

  #close(): void {
    this.#workspace?.close();
    this.#files.close();
  }
}

/** `tenon lsp --stdio` */
export function serve(): void {
  const connection = createConnection(process.stdin, process.stdout);
  new Server(connection);
  connection.listen();
}
