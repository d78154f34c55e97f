import { once } from 'node:events';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { requestScope as expressScope } from 'tenon-di/express';
import { requestScope as fastifyScope } from 'tenon-di/fastify';
import { requestScope as honoScope } from 'tenon-di/hono';
import { describe, expect, onTestFinished, test } from 'vitest';
import { application } from '../support/application.js';

const app = await application(`
  let made = 0;
  @Service({ lifetime: 'scoped', scope: 'tenant' }) export class Pool { n = ++made }
  @Service() export class Orders { constructor(readonly pool: Current<Pool>) {} }
`);

/** Each takes the option `parent` as a function of the tenant's name, and returns a function that sends a request. */
const servers = {
  async express(container, parent, answer) {
    const server = express()
      .use(expressScope(container, { parent: (request) => parent(request.query.t) }))
      .get('/', (_request, response) => void response.send(answer()))
      .use((error, _request, response, _next) => void response.status(500).send(error.message))
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    return async (name) => (await fetch(`http://127.0.0.1:${server.address().port}/?t=${name}`)).text();
  },
  async fastify(container, parent, answer) {
    const server = Fastify().register(fastifyScope, { container, parent: (request) => parent(request.query.t) });
    server.setErrorHandler(async (error) => error.message).get('/', async () => answer());
    return async (name) => (await server.inject(`/?t=${name}`)).body;
  },
  async hono(container, parent, answer) {
    const server = new Hono().use(honoScope(container, { parent: (c) => parent(c.req.query('t')) }));
    server.onError((error, c) => c.text(error.message)).get('/', (c) => c.text(answer()));
    return async (name) => (await server.request(`/?t=${name}`)).text();
  },
};

describe.each(Object.keys(servers))('%s', (framework) => {
  test.each(['at once', 'later'])('a request opens within the scope that `parent` gives %s', async (timing) => {
    const container = await app.start('boot', { scopes: ['tenant'] });
    const tenants = {
      a: container.createScope('tenant'),
      b: container.createScope('tenant'),
      none: undefined,
      odd: {},
    };
    const pick = (name) => {
      if (name in tenants) return tenants[name];
      throw new Error('no such tenant');
    };
    const parent = timing === 'later' ? async (name) => pick(name) : pick;
    const send = await servers[framework](container, parent, () => String(container.get(app.s.Orders).pool().n));
    const [a, b] = ['a', 'b'].map((name) => String(tenants[name].get(app.s.Pool).n));
    expect(await Promise.all(['a', 'b', 'a'].map(send))).toEqual([a, b, a]);
    expect(await send('x')).toBe('no such tenant');
    expect(await send('none')).toContain('Pool needs a "tenant" scope');
    expect(await send('odd')).toBe('parent must return a scope, or undefined.');
    await tenants.a.dispose();
    expect(await send('a')).toContain('The scope is disposed');
  });
});
