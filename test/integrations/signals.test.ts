import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { connect } from 'node:http2';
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
  'cases.mjs': `
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import { Kernel, ref } from 'tenon-di/kernel';
import { disposeOnSignals } from 'tenon-di/signals';

const boot = (configure) => new Kernel({ root: import.meta.url, configure }).boot();
const stop = () => process.kill(process.pid, 'SIGTERM');
const listen = async (server) => (await once(server.listen(0, '127.0.0.1'), 'listening'), server);
class Pool { [Symbol.dispose]() { console.log('pool closed'); } }
const withPool = (builder) => builder.register(Pool).eager();

async function asService(server, settings) {
  const container = await boot((builder) => {
    withPool(builder);
    settings(builder.register('server').factory(() => server).args(ref(Pool)).eager());
  });
  disposeOnSignals(container, { server });
  stop();
}
async function failing(dispose, options) {
  const timer = setInterval(() => {}, 1000);
  const container = await boot((builder) => builder.register('bad').factory(() => ({ [Symbol.asyncDispose]: dispose })).eager());
  disposeOnSignals(container, { server: { close: (done) => done(clearInterval(timer)) }, ...options });
  stop();
}
async function serving(server) {
  disposeOnSignals(await boot(withPool), { server, serverTimeout: 100_000 });
  server.on('request', (_, response) => { console.log('request'); process.once('SIGTERM', () => setTimeout(() => response.end(), 20)); });
  console.log((await listen(server)).address().port);
}
const refuse = async () => { throw new Error('pool failed'); };
const slowStart = (wait) => (builder) => {
  withPool(builder);
  const open = async () => (stop(), await wait(), { close: () => console.log('slow closed') });
  builder.register('slow').factory(open, { async: true }).args(ref(Pool)).dispose('close');
  builder.register('later').factory(() => console.log('later made')).args(ref('slow')).eager();
};

const cases = {
  node: async () => asService(await listen(createServer()), () => {}),
  async fastify() {
    const app = (await import('fastify')).default().addHook('onClose', async () => console.log('server closed'));
    await app.listen({ host: '127.0.0.1', port: 0 });
    await asService(app, () => {});
  },
  own: () => asService({ timer: setInterval(() => {}, 1000), close: async () => console.log('server closed') }, (it) => it.dispose('close')),
  async booting() {
    const booting = boot(slowStart(() => sleep(100)));
    disposeOnSignals(booting);
    await booting;
    console.log('booted');
  },
  async compiling() {
    disposeOnSignals(boot(async (builder) => (stop(), await sleep(10_000), withPool(builder))));
  },
  async twice() {
    const booting = boot(withPool);
    disposeOnSignals(booting);
    const close = async () => (await sleep(50), console.log('server closed'));
    disposeOnSignals(await booting, { server: { close, timer: setInterval(() => {}, 1000) } });
    stop();
  },
  failedBoot: () => void disposeOnSignals(boot((builder) => builder.register('bad').factory(refuse, { async: true }))),
  reporterThrows: () => failing(refuse, { onError() { throw new Error('logger closed'); } }),
  reporterHangs: () => failing(refuse, { onError: () => new Promise(() => {}) }),
  disposerHangs: () => failing(() => new Promise(() => {})),
  keepAlive: () => serving(createServer()),
  http2: () => serving(createHttp2Server()),
};
if (!['keepAlive', 'http2'].includes(process.argv[2])) console.log('begin');
await cases[process.argv[2]]();`,
});

async function start(mode, file = 'main.mjs') {
  const child = spawn(process.execPath, [file, mode], { cwd });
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

  test.each([
    ["Node's server as a service", 'node', ['pool closed']],
    ['Fastify as a service', 'fastify', ['server closed', 'pool closed']],
    ['a service whose disposer is close', 'own', ['server closed', 'pool closed']],
    ['what has started, during the boot', 'booting', ['slow closed', 'pool closed']],
    ['nothing, before the first service', 'compiling', []],
    ['the servers of a second call first', 'twice', ['server closed', 'pool closed']],
  ])('closes %s, once', async (_, mode, lines) => {
    expect(await (await start(mode, 'cases.mjs')).ended()).toEqual({ status: 143, lines, errors: '' });
  });

  test.each([
    ['failedBoot', /pool failed/],
    ['reporterThrows', /pool failed[^]*logger closed/],
    ['reporterHangs', /pool failed/],
    ['disposerHangs', /never settles. Set the option stopTimeout/],
  ])('says why it ends with 1 (%s)', async (mode, reason) => {
    const { ended } = await start(mode, 'cases.mjs');
    expect(await ended()).toMatchObject({ status: 1, errors: expect.stringMatching(reason) });
  });

  test('tells a keep-alive client to close, in the answer that is under way', async () => {
    const { child, printed, ended, url } = await start('keepAlive', 'cases.mjs');
    const answer = once(get(url, { agent: new Agent({ keepAlive: true }) }), 'response');
    await printed('request');
    child.kill('SIGTERM');
    expect((await answer)[0].resume().headers.connection).toBe('close');
    expect(await ended()).toEqual({ status: 143, lines: ['request', 'pool closed'], errors: '' });
  });

  test('lets an HTTP/2 session finish its streams, and then ends it', async () => {
    const { child, printed, ended, url } = await start('http2', 'cases.mjs');
    const answer = once(connect(url).request().resume(), 'response');
    await printed('request');
    child.kill('SIGTERM');
    expect((await answer)[0][':status']).toBe(200);
    expect(await ended()).toEqual({ status: 143, lines: ['request', 'pool closed'], errors: '' });
  });
});

test('it can stop listening, and refuses bad input before it listens', () => {
  const container = { dispose: async () => {} };
  const before = process.listenerCount('SIGTERM');
  const stop = disposeOnSignals(container);
  expect(process.listenerCount('SIGTERM')).toBe(before + 1);
  stop();
  expect(() => disposeOnSignals({ boot() {} })).toThrow('booted container');
  expect(() => disposeOnSignals(container, { server: {} })).toThrow('app.listen()');
  expect(() => disposeOnSignals(container, { signals: ['SIGTERM', 'TERM'] })).toThrow('no signal "TERM"');
  expect(process.listenerCount('SIGTERM')).toBe(before);
});
