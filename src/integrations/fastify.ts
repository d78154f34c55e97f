/**
 * A scope for each request in Fastify.
 * @module tenon-di/fastify
 */

import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';
import type { Container, Scope } from '../index.js';
import type { Bundle } from '../kernel/index.js';
import { HANDLING, keepInScope, runsOnUnseen } from './http/fastify-routes.js';
import { closeOnceAnswered, closeWithSocket, isUpgrade, onResponseEnd } from './http/node-response.js';
import { RequestScope, settingsOf, withParent, type RequestScopeOptions } from './http/request-scope.js';
import { syntheticTypes } from './http/synthetic-types.js';

export type { RequestScopeOptions };

declare module 'fastify' {
  interface FastifyRequest {
    /** The scope of this request. */
    scope: Scope;
  }
}

/** The options of the plugin. */
export interface FastifyScopeOptions extends RequestScopeOptions<FastifyRequest> {
  container: Container;
}

const REQUEST = 'fastify#FastifyRequest';
const REPLY = 'fastify#FastifyReply';

/** Makes `FastifyRequest` and `FastifyReply` injectable, with any type arguments. */
export const fastifyBundle: Bundle = syntheticTypes('fastify', [[REQUEST], [REPLY]]);

async function plugin(app: FastifyInstance, options: FastifyScopeOptions): Promise<void> {
  const settings = settingsOf(options.container, options, 'app.register(requestScope, { container })');
  const [setsRequest, setsReply] = [REQUEST, REPLY].map((id) => settings.container.has(id));

  app.decorateRequest('scope', null as never);
  app.decorateRequest(HANDLING, null);
  const open = (request: FastifyRequest, reply: FastifyReply, done: () => void, parent?: Scope): void => {
    const opened = new RequestScope(settings, parent);
    const scope = (request.scope = opened.scope);
    if (setsRequest) scope.set(REQUEST, request);
    if (setsReply) scope.set(REPLY, reply);

    const route = keepInScope(request, opened);
    const response = reply.raw;
    let finished = false;
    if (route.onResponse) response.once('finish', () => (finished = true));
    if (isUpgrade(request.raw)) closeWithSocket(request.raw, opened);
    else {
      onResponseEnd(request.raw, response, () => {
        // The scope ends after the `onResponse` hooks. The timer covers the case that one of them fails.
        if (finished || runsOnUnseen(request)) opened.closeAfterGrace();
        else if (route.onRequestAbort) setImmediate(closeOnceAnswered, response, opened);
        else closeOnceAnswered(response, opened);
      });
    }
    scope.run(done);
  };
  app.addHook('onRequest', (request, reply, done) => {
    if (options.parent) withParent(options, request, (parent) => open(request, reply, done, parent), done);
    else open(request, reply, done);
  });
}

/** The plugin that opens `request.scope` for each request: `app.register(requestScope, { container })`. */
export const requestScope: FastifyPluginAsync<FastifyScopeOptions> = Object.assign(plugin, {
  // What fastify-plugin would set: the hook applies to the instance that registers the plugin.
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'tenon-di',
  [Symbol.for('plugin-meta')]: { name: 'tenon-di', fastify: '>=5' },
});
