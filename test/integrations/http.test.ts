import { once } from 'node:events';
import { Agent, request as send } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { application, ways } from '../support/application.js';
import { sources } from './http-sources.js';

const app = await application(sources, { check: true });
const { log, gates } = await app.load('common.js');

const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  log.length = 0;
});

async function boot(framework, way = 'boot') {
  const module = await app.load(`${framework}.js`);
  const container = await app.start(way, { scan: ['common.js', `${framework}.js`], bundles: [module.bundle] });
  cleanUps.push(() => container.dispose());
  return { ...module, container };
}

async function serve(framework, options = {}, way = 'boot') {
  const { container, listen } = await boot(framework, way);
  const server = await listen(container, options);
  if (!server.listening) await once(server, 'listening');
  const agent = new Agent({ keepAlive: true, maxSockets: 20 });
  cleanUps.push(() => (agent.destroy(), server.close(), server.closeAllConnections()));
  const { port } = server.address();
  const open = (path, user, method = 'GET') =>
    send({ host: '127.0.0.1', port, path, method, agent, headers: { user, 'content-type': 'application/json' } }).on(
      'error',
      () => {},
    );
  async function call(path, user, body = undefined) {
    const request = open(path, user, body ? 'POST' : 'GET');
    if (body) {
      // In two packets, so that the parser finishes in an event of the socket.
      request.write(body.slice(0, 3));
      await sleep(2);
    }
    const [response] = await once(request.end(body?.slice(3)), 'response');
    return `${response.statusCode} ${Buffer.concat(await response.toArray())}`;
  }
  return { container, port, open, call };
}

const logged = (...entries) => vi.waitFor(() => expect(log).toEqual(entries), { timeout: 4000, interval: 5 });

describe.each(['fastify', 'express', 'hono'])('%s', (framework) => {
  test.each(ways)('hundreds of interleaved requests each see only their own data (%s)', async (way) => {
    const { call } = await serve(framework, {}, way);
    const users = Array.from({ length: 300 }, (_, index) => `u${index}`);
    const cases = [
      (user) => [call('/who', user), `200 ${user} ${user} true`],
      (user) => [call('/echo', user, JSON.stringify({ user })), `200 ${user} ${user}`],
      (user) => [call('/fail', user), `500 failed for ${user}`],
      (user) => [call('/stream', user), `200 ${user};${user};${user};`],
      (user) => [call('/nowhere', user), expect.stringMatching(/^404/)],
    ];
    const calls = users.map((user, index) => cases[index % cases.length](user));
    expect(await Promise.all(calls.map(([answer]) => answer))).toEqual(calls.map(([, expected]) => expected));
    await vi.waitFor(() => expect(log.toSorted()).toEqual(users.map((user) => `close ${user}`).sort()));
  });

  test('a handler keeps its scope after the client has gone, until it answers', async () => {
    const { open } = await serve(framework, { abortGrace: 60_000 });
    const request = open('/wait', 'ann').end();
    await logged('waiting ann');
    request.destroy();
    await sleep(50);
    gates.get('ann')();
    await logged('waiting ann', 'resumed ann', 'close ann');
  });

  test.each([0, 30])('a handler that never answers loses its scope after a grace of %i ms', async (abortGrace) => {
    const { open } = await serve(framework, { abortGrace });
    const request = open('/wait', 'bob').end();
    await logged('waiting bob');
    request.destroy();
    await logged('waiting bob', 'close bob');
    gates.get('bob')();
    await logged('waiting bob', 'close bob', 'container-disposed');
  });

  test('the scope closes at once when the client leaves a stream', async () => {
    const { open } = await serve(framework, { abortGrace: 60_000 });
    const request = open('/stream?endless', 'cy').end();
    const [response] = await once(request, 'response');
    await once(response, 'data');
    expect(log).toEqual([]);
    request.destroy();
    await logged('close cy');
  });

  test('the scope closes when the client leaves during its upload', async () => {
    const { open } = await serve(framework, { abortGrace: 60_000 });
    const request = open('/echo', 'di', 'POST');
    request.write('{"us');
    await vi.waitFor(() => expect(gates.has(`seen ${framework} di`)).toBe(true));
    request.destroy();
    await logged('close di');
  });

  test('pipelined requests that never got the connection are closed too', async () => {
    const { port } = await serve(framework, { abortGrace: 0 });
    const socket = connect(port, '127.0.0.1');
    const get = (path, user) => `GET ${path} HTTP/1.1\r\nhost: localhost\r\nuser: ${user}\r\n\r\n`;
    socket.write(get('/wait', 'a') + get('/wait', 'b') + get('/who', 'c'));
    await logged('waiting a', 'waiting b');
    socket.destroy();
    await vi.waitFor(() => expect(log.slice(2).sort()).toEqual(['close a', 'close b', 'close c']));
  });

  test('a failed disposal is reported, and the response stands', async () => {
    const errors = [];
    const { call } = await serve(framework, { onDisposeError: (error) => errors.push(error) });
    expect(await call('/who', 'broken')).toBe('200 broken broken true');
    await vi.waitFor(() => expect(errors.map((error) => error.errors[0].message)).toEqual(['cannot close']));
  });

  test('a container that was not awaited, or a bad option, is refused at set-up', async () => {
    const { container, listen } = await boot(framework);
    await expect(listen(Promise.resolve(container), {})).rejects.toThrow('needs a booted container');
    await expect(listen(container, { abortGrace: -1 })).rejects.toThrow('abortGrace');
  });

  test('a test can set the request by its type', async () => {
    const { container, requestKey, Session } = await boot(framework);
    const fake = { headers: { user: 'fake' }, req: { header: () => 'fake' } };
    expect(container.has(requestKey)).toBe(true);
    expect(container.createScope().set(requestKey, fake).get(Session).user).toBe('fake');
  });

  test('it needs no bundle where nothing injects the request', async () => {
    const { listen } = await app.load(`${framework}.js`);
    const server = await listen(await app.start('boot', { scan: [] }), { bare: true });
    if (!server.listening) await once(server, 'listening');
    cleanUps.push(() => (server.close(), server.closeAllConnections()));
    expect(await (await fetch(`http://127.0.0.1:${server.address().port}/bare`)).text()).toBe('false');
  });
});

test('Fastify runs asynchronous onResponse hooks inside the scope, also for pipelined requests', async () => {
  const { port } = await serve('fastify', { abortGrace: 60_000 });
  const socket = connect(port, '127.0.0.1').resume();
  socket.write(['a', 'b'].map((user) => `GET /hooks HTTP/1.1\r\nhost: localhost\r\nuser: ${user}\r\n\r\n`).join(''));
  await vi.waitFor(() => expect(log).toHaveLength(4));
  socket.destroy();
  for (const user of ['a', 'b']) {
    expect(log.filter((entry) => entry.endsWith(` ${user}`))).toEqual([`sent ${user} to ${user}`, `close ${user}`]);
  }
});

test('Fastify runs onRequestAbort hooks inside the scope', async () => {
  const { open } = await serve('fastify', { abortGrace: 0 });
  const request = open('/abort', 'ed').end();
  await logged('waiting ed');
  request.destroy();
  await logged('waiting ed', 'left ed', 'close ed');
});

test("Fastify's inject closes the scope", async () => {
  const { container, build } = await boot('fastify');
  const response = await build(container, {}).inject({ url: '/who', headers: { user: 'flo' } });
  expect(response.body).toBe('flo flo true');
  await logged('close flo');
});

test('Express keeps the scope through middleware that continues from a stream event', async () => {
  const { call } = await serve('express');
  expect(await Promise.all(['a', 'b'].map((user) => call('/raw', user, 'some text')))).toEqual(['200 a', '200 b']);
});

describe('Hono without Node', () => {
  async function request(path, init = {}) {
    const { container, build } = await boot('hono');
    return build(container, { abortGrace: 60_000 }).request(path, { headers: { user: 'gil' }, ...init });
  }

  test.each(['GET', 'HEAD'])('a plain response to %s closes the scope unread', async (method) => {
    const response = await request('/who', { method });
    await logged('close gil');
    expect(await response.text()).toBe(method === 'GET' ? 'gil gil true' : '');
  });

  test('a stream keeps the scope to its end', async () => {
    const response = await request('/stream');
    expect(log).toEqual([]);
    expect(await response.text()).toBe('gil;gil;gil;');
    await logged('close gil');
  });

  test('a cancelled stream closes the scope', async () => {
    await (await request('/stream?endless')).body.cancel();
    await logged('close gil');
  });

  test('an aborted request keeps its scope until the handler returns', async () => {
    const controller = new AbortController();
    const response = request('/wait', { signal: controller.signal });
    await logged('waiting gil');
    controller.abort();
    gates.get('gil')();
    await response;
    await logged('waiting gil', 'resumed gil', 'close gil');
  });
});
