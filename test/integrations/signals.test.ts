import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { disposeOnSignals } from 'tenon-di/signals';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fixtureFolder } from '../support/compile.js';

const cwd = fixtureFolder({
  'main.mjs': `
import { createServer } from 'node:http';
import { Kernel } from 'tenon-di/kernel';
import { disposeOnSignals } from 'tenon-di/signals';

const mode = process.argv[2];
class Pool {
  async [Symbol.asyncDispose]() {
    console.log('dispose');
    if (mode === 'fail') throw new Error('pool is stuck');
    if (mode === 'hang') await new Promise((resolve) => setTimeout(resolve, 30_000));
  }
}
const container = await new Kernel({ root: import.meta.url, configure: (b) => b.register(Pool).eager() }).boot();
async function answer() {
  console.log('request');
  await new Promise((resolve) => mode === 'stuck' || process.once('SIGTERM', () => setTimeout(resolve, 50)));
  console.log('answer');
  return 'done';
}
let server;
if (mode === 'fastify') {
  server = (await import('fastify')).default().get('/', answer);
  await server.listen({ host: '127.0.0.1', port: 0 });
} else {
  server = createServer({ keepAliveTimeout: 100_000 }, async (_, response) => response.end(await answer()));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
}
disposeOnSignals(container, { server, serverTimeout: mode === 'stuck' ? 50 : 100_000 });
console.log((server.server ?? server).address().port);`,
});

async function start(mode) {
  const child = spawn(process.execPath, ['main.mjs', mode], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let [out, errors] = ['', ''];
  child.stdout.on('data', (data) => (out += data));
  child.stderr.on('data', (data) => (errors += data));
  const closed = once(child, 'close');
  const printed = (text) => vi.waitFor(() => expect(out).toContain(text), { timeout: 20_000 });
  await printed('\n');
  const ended = async () => ({ status: (await closed)[0], lines: out.trim().split('\n').slice(1), errors });
  return { child, printed, ended, url: `http://127.0.0.1:${parseInt(out)}` };
}

describe.skipIf(process.platform === 'win32')('a process', () => {
  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('disposes on %s and ends with %i', async (signal, status) => {
    const { child, ended } = await start('plain');
    child.kill(signal);
    expect(await ended()).toEqual({ status, lines: ['dispose'], errors: '' });
  });

  test.each(['plain', 'fastify'])('lets a request finish first (%s)', async (mode) => {
    const { child, printed, ended, url } = await start(mode);
    const response = fetch(url);
    await printed('request');
    child.kill('SIGTERM');
    expect(await (await response).text()).toBe('done');
    expect(await ended()).toEqual({ status: 143, lines: ['request', 'answer', 'dispose'], errors: '' });
  });

  test('disposes although a request never ends', async () => {
    const { child, printed, ended, url } = await start('stuck');
    fetch(url).catch(() => {});
    await printed('request');
    child.kill('SIGTERM');
    expect(await ended()).toMatchObject({ status: 143, lines: ['request', 'dispose'] });
  });

  test('reports a failed disposal', async () => {
    const { child, ended } = await start('fail');
    child.kill('SIGTERM');
    expect(await ended()).toMatchObject({ status: 1, errors: expect.stringContaining('pool is stuck') });
  });

  test('ends at once on a second signal', async () => {
    const { child, printed, ended } = await start('hang');
    child.kill('SIGTERM');
    await printed('dispose');
    child.kill('SIGINT');
    expect(await ended()).toMatchObject({ status: 130 });
  });
});

test('it can stop listening, and refuses bad input before it listens', () => {
  const container = { dispose: async () => {} };
  const before = process.listenerCount('SIGTERM');
  const stop = disposeOnSignals(container);
  expect(process.listenerCount('SIGTERM')).toBe(before + 1);
  stop();
  expect(() => disposeOnSignals(Promise.resolve(container))).toThrow('booted container');
  expect(() => disposeOnSignals(container, { server: {} })).toThrow('app.listen()');
  expect(() => disposeOnSignals(container, { signals: ['SIGTERM', 'TERM'] })).toThrow('no signal "TERM"');
  expect(process.listenerCount('SIGTERM')).toBe(before);
});
