import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fastifyWebsocket from '@fastify/websocket';
import { serve, upgradeWebSocket } from '@hono/node-server';
import connectTimeout from 'connect-timeout';
import express5 from 'express';
import express4 from 'express-4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { timeout } from 'hono/timeout';
import * as forExpress from 'tenon-di/express';
import * as forFastify from 'tenon-di/fastify';
import * as forHono from 'tenon-di/hono';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { application } from '../support/application.js';

const { s, start } = await application(`
  @Service({ lifetime: 'scoped' }) export class Visit { user = ''; closed = false; [Symbol.dispose]() { this.closed = true; } }
  @Service() export class Who { constructor(readonly visit: Current<Visit>) {} }`);

async function setUp() {
  const container = await start();
  onTestFinished(() => container.dispose());
  const visits = {};
  return {
    container,
    visits,
    begin: (scope, user) => void (visits[user] = Object.assign(scope.get(s.Visit), { user })),
    who() {
      try {
        return container.get(s.Who).visit().user;
      } catch (error) {
        return error.code;
      }
    },
  };
}

async function reach(server) {
  if (!server.listening) await once(server, 'listening');
  onTestFinished(() => (server.close(), server.closeAllConnections()));
  const host = `127.0.0.1:${server.address().port}`;
  const get = async (path, user, signal = undefined) =>
    (await fetch(`http://${host}${path}`, { headers: { user }, signal })).text();
  return { host, get };
}

const onExpress = (app) => reach(app.listen(0, '127.0.0.1'));
const onHono = (app, options = {}) => reach(serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0, ...options }));
const onFastify = async (app) => (await app.listen({ host: '127.0.0.1', port: 0 }), reach(app.server));

const USERS = ['ann', 'bob', 'cy'];

/** Holds callbacks until the last user's comes, and calls them all from that one's request, as a pool does. */
function batch(size = USERS.length) {
  const waiting = [];
  return (callback) => waiting.push(callback) === size && waiting.splice(0).forEach((each) => each());
}

const eachSeesItsOwn = async (get, path) =>
  expect(await Promise.all(USERS.map((user) => get(path, user))), path).toEqual(USERS);

function gate() {
  let open;
  return { passed: new Promise((resolve) => (open = resolve)), open };
}

/** After the time-out's answer, the visit stays open until the handler may end. */
async function outlivesTimeout(answer, visits, release) {
  await answer;
  await sleep(30);
  expect(visits.ann.closed).toBe(false);
  release();
  await vi.waitFor(() => expect(visits.ann.closed).toBe(true));
}

describe.each([
  ['5', express5, express4],
  ['4', express4, express5],
])('Express %s', (_, express, otherExpress) => {
  async function expressApp(options = {}) {
    const kit = await setUp();
    const app = express().use(forExpress.requestScope(kit.container, { abortGrace: 60_000, ...options }));
    return { ...kit, app: app.use((req, _res, next) => (kit.begin(req.scope, req.headers.user), next())) };
  }

  test('whatever follows a queue runs in its own scope', async () => {
    const { app, who } = await expressApp();
    const hold = batch();
    const queue = (_req, _res, next) => void hold(next);
    const answer = (_req, res) => res.send(who());
    app.use('/used', queue).get('/used', answer);
    app.get('/route', queue, answer);
    app.use('/router', express.Router().get('/', queue, answer));
    app.use('/app', express().use(queue, answer));
    app.use('/other', otherExpress.Router().get('/', queue, answer));
    app.get('/req-next', (req) => void hold(req.next)).get('/req-next', answer);
    const params = express.Router().param('a', queue).param('b', answer);
    app.use('/app-params', express().use(params.get('/:a/:b', () => {})));
    app.get('/error', (_req, _res, next) => void hold(() => next(new Error('no'))));
    app.use((_error, req, res, _next) => answer(req, res));
    const { get } = await onExpress(app);
    for (const path of ['/used', '/route', '/router', '/app', '/other', '/req-next', '/app-params/1/2', '/error'])
      await eachSeesItsOwn(get, path);
    expect((app._router ?? app.router).stack.map((layer) => layer.handle)).toContain(queue);
  });

  test("a request that lost its scope in the queue does not get the next one's", async () => {
    const { app, who, visits } = await expressApp({ abortGrace: 0 });
    const [hold, seen] = [batch(2), []];
    app.use((_req, _res, next) => void hold(next)).use((_req, res) => res.send(String(seen.push(who()))));
    const [{ get }, leaving] = [await onExpress(app), new AbortController()];
    get('/', 'ann', leaving.signal).catch(() => {});
    await vi.waitFor(() => expect(visits.ann).toBeDefined());
    leaving.abort();
    await vi.waitFor(() => expect(visits.ann.closed).toBe(true));
    await get('/', 'bob');
    expect(seen).toEqual(['container-disposed', 'bob']);
  });

  test('two containers each keep their scope', async () => {
    const [{ app, who }, second, hold] = [await expressApp(), await setUp(), batch()];
    app.use(forExpress.requestScope(second.container));
    app.use((req, _res, next) => (second.begin(req.scope, req.headers.user), void hold(next)));
    app.use((_req, res) => res.send(who() === second.who() ? who() : 'mixed'));
    await eachSeesItsOwn((await onExpress(app)).get, '/');
  });

  test('a callback from a pool is put back with scope.run', async () => {
    const [{ app, who }, hold] = [await expressApp(), batch()];
    app.use((req, res) => void hold(() => req.scope.run(() => res.send(who()))));
    await eachSeesItsOwn((await onExpress(app)).get, '/');
  });

  test('a handler keeps its scope after connect-timeout has answered', async () => {
    const [{ app, visits }, { passed, open }] = [await expressApp(), gate()];
    app.set('env', 'test').get('/', connectTimeout(10), async () => passed);
    await outlivesTimeout((await onExpress(app)).get('/', 'ann'), visits, open);
  });

  test('one that works by callbacks keeps it for the grace', async () => {
    const { app, visits } = await expressApp({ abortGrace: 400 });
    app.set('env', 'test').get('/', connectTimeout(10), () => {});
    await outlivesTimeout((await onExpress(app)).get('/', 'ann'), visits, () => {});
  });
});

describe('Fastify', () => {
  async function fastifyApp(server = {}, options = {}) {
    const [kit, app] = [await setUp(), Fastify(server)];
    await app.register(forFastify.requestScope, { container: kit.container, abortGrace: 60_000, ...options });
    return { ...kit, app: app.addHook('onRequest', async (request) => kit.begin(request.scope, request.headers.user)) };
  }

  test('whatever follows a queue runs in its own scope', async () => {
    const [{ app, who }, hold] = [await fastifyApp(), batch()];
    const queue = (...args) => void hold(args.at(-1));
    const paths = ['onRequest', 'preParsing', 'preValidation', 'preHandler'].map((hook) => {
      app.get(`/${hook}`, { [hook]: queue }, async () => who());
      return `/${hook}`;
    });
    app.get('/onSend', { onSend: [queue, async () => who()] }, async () => '');
    app.get('/send', { onSend: async () => who() }, (_request, reply) => void hold(() => reply.send('')));
    app.get('/thenable', { preHandler: () => ({ then: (done) => hold(done) }) }, async () => who());
    app.get('/error', (_request, reply) => void hold(() => reply.send(new Error('no'))));
    app.get('/missing', (_request, reply) => void hold(() => reply.callNotFound()));
    app.setErrorHandler(async () => who()).setNotFoundHandler(async () => who());
    const { get } = await onFastify(app);
    for (const path of [...paths, '/onSend', '/send', '/thenable', '/error', '/missing'])
      await eachSeesItsOwn(get, path);
  });

  test('an error handler that throws still hands over to its parent', async () => {
    const { app, who } = await fastifyApp();
    const fail = (error) => Promise.reject(new Error(`${error.message ?? 'handler'}, ${who()}`));
    app.setErrorHandler(async (error) => error.message).get('/', { errorHandler: fail }, fail);
    expect(await (await onFastify(app)).get('/', 'ann')).toBe('handler, ann, ann');
  });

  test.each(['handler', 'preHandler', 'handler with onResponse'])('a %s outlives handlerTimeout', async (place) => {
    const [{ app, visits }, { passed, open }] = [await fastifyApp({ handlerTimeout: 10 }), gate()];
    if (place.endsWith('onResponse')) app.addHook('onResponse', async () => {});
    app.get('/', { handler: async () => '', [place.split(' ')[0]]: async () => passed });
    await outlivesTimeout((await onFastify(app)).get('/', 'ann'), visits, open);
  });

  test('a handler that works by callbacks keeps its scope for the grace', async () => {
    const { app, visits } = await fastifyApp({ handlerTimeout: 10 }, { abortGrace: 400 });
    app.addHook('onResponse', async () => {}).get('/', () => {});
    await outlivesTimeout((await onFastify(app)).get('/', 'ann'), visits, () => {});
  });

  test('a WebSocket has its scope until it has closed', async () => {
    const [kit, last] = [await fastifyApp(), []];
    await kit.app.register(fastifyWebsocket);
    kit.app.get('/', { websocket: true }, (socket) => {
      socket.on('message', () => socket.send(kit.who())).on('close', () => last.push(kit.who()));
    });
    await talk(await onFastify(kit.app), kit.visits, last);
  });
});

async function talk({ host }, visits, last) {
  const clients = USERS.map((user) => new WebSocket(`ws://${host}/`, { headers: { user } }));
  await Promise.all(clients.map((client) => once(client, 'open')));
  await sleep(20);
  for (const [index, client] of clients.entries()) {
    client.send('who?');
    expect(String((await once(client, 'message'))[0])).toBe(USERS[index]);
    expect(visits[USERS[index]].closed).toBe(false);
    if (index === 0) client.terminate();
    else client.close();
    await vi.waitFor(() => expect(visits[USERS[index]].closed).toBe(true));
  }
  expect(last).toEqual(USERS);
}

describe('Hono', () => {
  async function honoApp(app = new Hono(), options = {}) {
    const kit = await setUp();
    app.use(forHono.requestScope(kit.container, { abortGrace: 60_000, ...options }));
    return { ...kit, app: app.use((c, next) => (kit.begin(c.var.scope, c.req.header('user')), next())) };
  }

  test('whatever follows a queue runs in its own scope', async () => {
    const [{ app, who }, hold] = [await honoApp(), batch()];
    const queue = (_c, next) => new Promise((resolve) => hold(() => resolve(next())));
    const answer = (c) => c.text(who());
    app.use('/used', queue).get('/used', answer);
    app.get('/route', queue, answer);
    app.route('/app', new Hono().onError(() => {}).get('/', queue, answer));
    app.get('/error', queue, () => Promise.reject(new Error('no')));
    app.use('/missing', queue).notFound(answer);
    const { get } = await onHono(app.onError((_error, c) => answer(c)));
    for (const path of ['/used', '/route', '/app', '/error', '/missing']) await eachSeesItsOwn(get, path);
  });

  describe.each(['on Node', 'elsewhere'])('%s', (where) => {
    test.each(['before', 'after'])('a handler outlives a time-out that stands %s requestScope', async (order) => {
      const { passed, open } = gate();
      const { app, visits } = await honoApp(order === 'before' ? new Hono().use(timeout(10)) : new Hono());
      if (order === 'after') app.use(timeout(10));
      app.get('/', async (c) => (await passed, c.body(null)));
      const direct = async () => (await app.request('/', { headers: { user: 'ann' } })).text();
      await outlivesTimeout(where === 'on Node' ? (await onHono(app)).get('/', 'ann') : direct(), visits, open);
    });
  });

  test('a handler that never ends loses its scope after the grace', async () => {
    const { app, visits } = await honoApp(new Hono(), { abortGrace: 400 });
    app.get('/', timeout(10), () => new Promise(() => {}));
    await outlivesTimeout((await onHono(app)).get('/', 'ann'), visits, () => {});
  });

  const websocket = () => ({ websocket: { server: new WebSocketServer({ noServer: true }) } });

  test.each([
    ['as they are', (_c, events) => events],
    ['through scopedEvents', forHono.scopedEvents],
  ])('a WebSocket has its scope until it has closed, with its listeners %s', async (_, wrap) => {
    const [{ app, who, visits }, last] = [await honoApp(), []];
    const events = { onMessage: (_event, socket) => socket.send(who()), onClose: () => last.push(who()) };
    app.get(
      '/',
      upgradeWebSocket((c) => wrap(c, events)),
    );
    await talk(await onHono(app, websocket()), visits, last);
  });

  test('an upgrade that is refused closes its scope', async () => {
    const { app, visits } = await honoApp();
    const { host } = await onHono(app, websocket());
    await once(new WebSocket(`ws://${host}/`, { headers: { user: 'ann' } }), 'error');
    await vi.waitFor(() => expect(visits.ann.closed).toBe(true));
  });
});
