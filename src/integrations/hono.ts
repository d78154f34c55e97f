/**
 * A scope for each request in Hono.
 * @module tenon-di/hono
 */

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context, MiddlewareHandler } from 'hono';
import type { Container, Scope } from '../index.js';
import type { Bundle } from '../kernel/index.js';
import { keepInScope } from './http/hono-handlers.js';
import { closeWithWebSocket, hasUpgraded } from './http/hono-sockets.js';
import { closeWithSocket, isUpgrade, onResponseEnd } from './http/node-response.js';
import { RequestScope, settingsOf, type RequestScopeOptions } from './http/request-scope.js';
import { syntheticTypes } from './http/synthetic-types.js';

export type { RequestScopeOptions };
export { scopedEvents } from './http/hono-sockets.js';

declare module 'hono' {
  interface ContextVariableMap {
    /** The scope of this request. */
    scope: Scope;
  }
}

const CONTEXT = 'hono#Context';
const REQUEST = 'hono#HonoRequest';

/** Makes Hono's `Context` and `HonoRequest` injectable, with any type arguments. */
export const honoBundle: Bundle = syntheticTypes('hono', [[CONTEXT], [REQUEST]]);

/** What `@hono/node-server` puts in `c.env`. */
interface NodeBindings {
  incoming?: IncomingMessage;
  outgoing?: ServerResponse;
}

/** The same body, read inside the scope, which closes when the body ends, fails or is cancelled. */
function closingAfter(body: ReadableStream<Uint8Array>, opened: RequestScope): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  reader.closed.catch(() => opened.end());
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await opened.enter(() => reader.read());
        if (!done) return controller.enqueue(value);
        opened.end();
        controller.close();
      },
      cancel: (reason) => opened.enter(() => reader.cancel(reason)).finally(() => opened.end()),
    },
    // Reading one chunk ahead finds the end of a plain body, even if nobody reads the response.
    { highWaterMark: 2 },
  );
}

/** Without Node's response to listen to, only the body tells when the response ends. */
function closeWithBody(context: Context, opened: RequestScope): void {
  // Hono answers HEAD with the GET handler, and drops the body unread.
  const body = context.finalized && context.req.method !== 'HEAD' ? context.res.body : null;
  if (!body || body.locked) return opened.end();
  context.res = new Response(closingAfter(body, opened), context.res);
}

/** The middleware that opens `c.var.scope` for each request: `app.use(requestScope(container))`. */
export function requestScope(container: Container, options: RequestScopeOptions<Context> = {}): MiddlewareHandler {
  const settings = settingsOf(container, options, 'app.use(requestScope(container))');
  const [setsContext, setsRequest] = [CONTEXT, REQUEST].map((id) => container.has(id));
  return async (context, next) => {
    const opened = new RequestScope(settings, options.parent && (await options.parent(context)));
    const { scope } = opened;
    context.set('scope', scope);
    if (setsContext) scope.set(CONTEXT, context);
    if (setsRequest) scope.set(REQUEST, context.req);

    keepInScope(context, opened);

    const end = (): void => opened.end();
    const { incoming, outgoing } = (context.env ?? {}) as NodeBindings;
    const { raw } = context.req;
    let onNode = true;
    if (incoming && isUpgrade(incoming)) closeWithSocket(incoming, opened);
    else if (incoming && typeof outgoing?.on === 'function') onResponseEnd(incoming, outgoing, end);
    else onNode = false;
    // After an upgrade, Deno aborts the request, and Bun may. The socket lives on.
    const watchesAbort = !onNode && !raw.headers.has('upgrade');
    if (watchesAbort && raw.signal.aborted) queueMicrotask(end);
    else if (watchesAbort) raw.signal.addEventListener('abort', end, { once: true });

    try {
      await opened.runHandler(next);
    } catch (error) {
      opened.end();
      throw error;
    }
    if (onNode) return;
    if (hasUpgraded(context)) closeWithWebSocket(context, opened);
    else closeWithBody(context, opened);
  };
}
