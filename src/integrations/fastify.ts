import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify';
import type { Container, Scope } from '../index.js';
import type { Bundle } from '../kernel/index.js';
import { closeOnceAnswered, onResponseEnd } from './http/node-response.js';
import { RequestScope, settingsOf, type RequestScopeOptions } from './http/request-scope.js';
import { syntheticTypes } from './http/synthetic-types.js';

export type { RequestScopeOptions };

declare module 'fastify' {
  interface FastifyRequest {
    /** The scope of this request. */
    scope: Scope;
  }
}

/** The options of the plugin. */
export interface FastifyScopeOptions extends RequestScopeOptions {
  container: Container;
}

const REQUEST = 'fastify#FastifyRequest';
const REPLY = 'fastify#FastifyReply';

/** Makes `FastifyRequest` and `FastifyReply` injectable, with any type arguments. */
export const fastifyBundle: Bundle = syntheticTypes('fastify', [[REQUEST], [REPLY]]);

type Hook = (request: FastifyRequest, ...rest: unknown[]) => void;

/** The hooks of a route that socket events start, outside the request's asynchronous context. */
type LateHooks = Partial<Record<'onResponse' | 'onTimeout' | 'onRequestAbort', Hook[] | null>>;

const NO_HOOKS: LateHooks = {};
const withLateHooks = new WeakMap<FastifyRequest, RequestScope>();

const enterScope: Hook = (request, ...rest) => {
  const done = rest.at(-1) as () => void;
  const opened = withLateHooks.get(request);
  if (opened) opened.enter(done);
  else done();
};

const closeScope: Hook = (request, _reply, done) => {
  withLateHooks.get(request)?.close();
  (done as () => void)();
};

/**
 * Puts a route's late hooks inside the scope. Fastify has no public way to run after the last `onResponse` hook, and
 * adding one to every route would slow down those that have none.
 */
function wrapLateHooks({ onResponse, onTimeout, onRequestAbort }: LateHooks): void {
  if (onResponse && onResponse[0] !== enterScope) onResponse.push(closeScope);
  for (const hooks of [onResponse, onTimeout, onRequestAbort]) {
    if (hooks && hooks[0] !== enterScope) hooks.unshift(enterScope);
  }
}

const routeKeyOf = (request: FastifyRequest): symbol =>
  Object.getOwnPropertySymbols(request).find(({ description }) => description === 'fastify.context') ?? Symbol();

async function plugin(app: FastifyInstance, options: FastifyScopeOptions): Promise<void> {
  const settings = settingsOf(options.container, options, 'app.register(requestScope, { container })');
  const [setsRequest, setsReply] = [REQUEST, REPLY].map((id) => settings.container.has(id));
  let routeKey: symbol | undefined;

  app.decorateRequest('scope', null as never);
  app.addHook('onRequest', (request, reply, done) => {
    const opened = new RequestScope(settings);
    const scope = (request.scope = opened.scope);
    if (setsRequest) scope.set(REQUEST, request);
    if (setsReply) scope.set(REPLY, reply);

    const route = (request as unknown as Record<symbol, LateHooks>)[(routeKey ??= routeKeyOf(request))] ?? NO_HOOKS;
    if (route.onResponse || route.onTimeout || route.onRequestAbort) {
      wrapLateHooks(route);
      withLateHooks.set(request, opened);
    }
    const response = reply.raw;
    let finished = false;
    if (route.onResponse) response.once('finish', () => (finished = true));
    onResponseEnd(request.raw, response, () => {
      // `closeScope` runs after the `onResponse` hooks. The timer covers the case that one of them fails.
      if (finished) opened.closeAfterGrace();
      else if (route.onRequestAbort) setImmediate(closeOnceAnswered, response, opened);
      else closeOnceAnswered(response, opened);
    });
    scope.run(done);
  });
}

/** The plugin that opens `request.scope` for each request: `app.register(requestScope, { container })`. */
export const requestScope: FastifyPluginAsync<FastifyScopeOptions> = Object.assign(plugin, {
  // What fastify-plugin would set: the hook applies to the instance that registers the plugin.
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'tenon-di',
  [Symbol.for('plugin-meta')]: { name: 'tenon-di', fastify: '>=5' },
});
