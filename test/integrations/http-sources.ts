// One application per framework, with the same routes. Each is type-checked against the framework's own types.

const common = `
import { setTimeout as sleep } from 'node:timers/promises';
import { Service, type Current, type Scope } from 'tenon-di';

export const log: string[] = [];
export const gates = new Map<string, () => void>();

export abstract class BaseSession {
  abstract readonly user: string;
  abstract readonly isConsistent: boolean;
  async [Symbol.asyncDispose]() {
    log.push('close ' + this.user);
    if (this.user === 'broken') throw new Error('cannot close');
  }
}

@Service()
export class Actions {
  constructor(private session: Current<BaseSession>) {}
  get user() { return this.session().user; }
  see(framework: string) { gates.set('seen ' + framework + ' ' + this.user, () => {}); }
  async who(scope: Scope) {
    await sleep(Math.random() * 5);
    return [scope.get(BaseSession).user, this.user, this.session().isConsistent].join(' ');
  }
  async wait() {
    log.push('waiting ' + this.user);
    await new Promise<void>((resolve) => gates.set(this.user, resolve));
    try { log.push('resumed ' + this.user); } catch (error) { log.push((error as { code: string }).code); }
    return 'late';
  }
  async *chunks(url: string) {
    for (let count = 0; count < (url.includes('endless') ? 2000 : 3); count++) {
      await sleep(2);
      yield Buffer.from(this.user + ';');
    }
  }
}`;

const fastify = `
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
import { idOf, Service, type Container, type Lazy } from 'tenon-di';
import { requestScope, type RequestScopeOptions } from 'tenon-di/fastify';
import { Actions, BaseSession, log } from './common.js';
export { fastifyBundle as bundle } from 'tenon-di/fastify';

export const requestKey = idOf<FastifyRequest>();

@Service({ lifetime: 'scoped' })
export class Session extends BaseSession {
  readonly user: string;
  constructor(request: FastifyRequest, private typed: FastifyRequest<{ Body: { user: string } }>, private reply: Lazy<FastifyReply>) {
    super();
    this.user = String(request.headers.user);
  }
  get isConsistent() { return this.reply().request === this.typed; }
}

export function build(container: Container, options: RequestScopeOptions) {
  const app = Fastify();
  const actions = () => container.get(Actions);
  app.register(requestScope, { container, ...options });
  app.get('/bare', async (request) => String(request.scope.has(Actions)));
  if ('bare' in options) return app;
  app.addHook('onRequest', async () => actions().see('fastify'));
  app.setErrorHandler(async (_error, _request, reply) => reply.code(500).send('failed for ' + actions().user));
  app.get('/who', (request) => actions().who(request.scope));
  app.post<{ Body: { user: string } }>('/echo', async (request) => request.body.user + ' ' + actions().user);
  app.get('/fail', async () => { await sleep(1); throw new Error('no'); });
  app.get('/stream', async (request) => Readable.from(actions().chunks(request.url)));
  app.get('/wait', () => actions().wait());
  app.register(async (child) => {
    child.addHook('onResponse', () => sleep(5));
    child.addHook('onResponse', async (request) => { log.push('sent ' + actions().user + ' to ' + request.headers.user); });
    child.get('/hooks', async (request) => sleep(request.headers.user === 'a' ? 20 : 0, 'ok'));
  });
  app.get('/abort', { onRequestAbort: async (_request) => { log.push('left ' + actions().user); } }, () => actions().wait());
  return app;
}

export async function listen(container: Container, options: RequestScopeOptions) {
  const app = build(container, options);
  await app.listen({ host: '127.0.0.1', port: 0 });
  return app.server;
}`;

const express = `
import { Readable, pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import express, { type NextFunction, type Request, type Response } from 'express';
import type * as core from 'express-serve-static-core';
import { idOf, Service, type Container, type Lazy } from 'tenon-di';
import { requestScope, type RequestScopeOptions } from 'tenon-di/express';
import { Actions, BaseSession } from './common.js';
export { expressBundle as bundle } from 'tenon-di/express';

export const requestKey = idOf<Request>();

@Service({ lifetime: 'scoped' })
export class Session extends BaseSession {
  readonly user: string;
  constructor(request: express.Request, private typed: Request<{ id: string }>, private inner: core.Request, private response: Lazy<Response<string>>) {
    super();
    this.user = String(request.headers.user);
  }
  get isConsistent() { return this.response().req === this.inner && this.inner === this.typed; }
}

export async function listen(container: Container, options: RequestScopeOptions) {
  const app = express();
  const actions = () => container.get(Actions);
  app.use(requestScope(container, options));
  app.get('/bare', (req, res) => { res.send(String(req.scope.has(Actions))); });
  app.use((_req, _res, next) => { actions().see('express'); next(); });
  app.get('/who', async (req, res) => { res.send(await actions().who(req.scope)); });
  app.post('/echo', express.json(), (req, res) => { res.send(req.body.user + ' ' + actions().user); });
  app.post('/raw', (req, _res, next) => { req.resume().on('end', next); }, (_req, res) => { res.send(actions().user); });
  app.get('/fail', async () => { await sleep(1); throw new Error('no'); });
  app.get('/stream', (req, res) => { pipeline(Readable.from(actions().chunks(req.url)), res, () => {}); });
  app.get('/wait', async (_req, res) => { res.send(await actions().wait()); });
  app.use((_error: unknown, _req: Request, res: Response, _next: NextFunction) => { res.status(500).send('failed for ' + actions().user); });
  return app.listen(0, '127.0.0.1');
}`;

const hono = `
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from '@hono/node-server';
import { Hono, type Context, type HonoRequest } from 'hono';
import { stream } from 'hono/streaming';
import { idOf, Service, type Container, type Lazy } from 'tenon-di';
import { requestScope, type RequestScopeOptions } from 'tenon-di/hono';
import { Actions, BaseSession } from './common.js';
export { honoBundle as bundle } from 'tenon-di/hono';

export const requestKey = idOf<Context>();

@Service({ lifetime: 'scoped' })
export class Session extends BaseSession {
  readonly user: string;
  constructor(context: Context, private typed: Context<{ Variables: { id: number } }, '/who'>, private request: Lazy<HonoRequest>) {
    super();
    this.user = String(context.req.header('user'));
  }
  get isConsistent() { return this.request() === this.typed.req; }
}

export function build(container: Container, options: RequestScopeOptions) {
  const app = new Hono();
  const actions = () => container.get(Actions);
  app.use(requestScope(container, options));
  app.get('/bare', (c) => c.text(String(c.var.scope.has(Actions))));
  app.use((_c, next) => { actions().see('hono'); return next(); });
  app.onError((_error, c) => c.text('failed for ' + actions().user, 500));
  app.get('/who', async (c) => c.text(await actions().who(c.var.scope)));
  app.post('/echo', async (c) => c.text((await c.req.json()).user + ' ' + actions().user));
  app.get('/fail', async () => { await sleep(1); throw new Error('no'); });
  app.get('/stream', (c) => stream(c, async (out) => { for await (const chunk of actions().chunks(c.req.url)) await out.write(chunk); }, async () => {}));
  app.get('/wait', async (c) => c.text(await actions().wait()));
  return app;
}

export async function listen(container: Container, options: RequestScopeOptions) {
  return serve({ fetch: build(container, options).fetch, hostname: '127.0.0.1', port: 0 });
}`;

export const sources = { 'common.ts': common, 'fastify.ts': fastify, 'express.ts': express, 'hono.ts': hono };
