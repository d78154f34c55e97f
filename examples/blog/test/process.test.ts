import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { client, TOKEN } from './support.js';

// The release runs where there is no node_modules.
const folder = mkdtempSync(join(tmpdir(), 'blog-'));
cpSync('dist/release', folder, { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

const server = join(folder, 'server.mjs');
const settings = { HOST: '127.0.0.1', PORT: '0', DATA_DIR: join(folder, 'data'), AUTHOR_TOKEN: TOKEN };

function start(args: string[], env: Record<string, string>) {
  const child = spawn(process.execPath, args, { env });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const ended = once(child, 'close').then(([status]) => ({ status, output }));
  return {
    ended,
    async api() {
      await vi.waitUntil(() => output.includes('Listening') || child.exitCode !== null, 100_000);
      return client(/Listening on (\S+)/.exec(output)?.[1] ?? expect.unreachable(output));
    },
    stop: () => (child.kill('SIGTERM'), ended),
  };
}

/** Postgres notes its state at this place in its control file: 1 once it has shut down, 6 while it runs. */
const isShutDown = () => readFileSync(join(settings.DATA_DIR, 'global/pg_control')).readUInt32LE(16) === 1;

test('the release closes its database on SIGTERM, and the sources find the data there', async () => {
  const release = start([server], settings);
  const api = await release.api();
  const post = await api.publish('Lasting');
  await api.like(post.id, 'ann');
  expect(isShutDown()).toBe(false);
  expect(await release.stop()).toEqual({
    status: 143,
    output: expect.stringMatching(/\[RequestTimer] POST \/posts 201 in [\d.]+ ms/),
  });
  expect(isShutDown()).toBe(true);

  const sources = start(['node_modules/.bin/tenon', 'run', 'src/main.ts'], settings);
  expect(await (await sources.api()).list()).toEqual([{ ...post, likes: 1 }]);
  expect((await sources.stop()).status).toBe(143);
});

test('the release does not start without its variables', async () => {
  const { status, output } = await start([server], {}).ended;
  expect(status).toBe(1);
  for (const name of ['AUTHOR_TOKEN', 'DATA_DIR'])
    expect(output.includes(`The variable ${name} is not set`)).toBe(true);
});

test('the domain imports nothing but itself', () => {
  const texts = readdirSync('src/domain').map((file) => readFileSync(join('src/domain', file), 'utf8'));
  const imports = texts.flatMap((text) => text.match(/(?<=from ')[^']+/g) ?? []);
  expect(imports).toContain('./ports.js');
  expect(imports.filter((path) => !path.startsWith('./'))).toEqual([]);
});
