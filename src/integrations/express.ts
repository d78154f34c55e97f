/**
 * A scope for each request in Express.
 * @module tenon-di/express
 */

import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { Container, Scope } from '../index.js';
import type { Bundle } from '../kernel/index.js';
import { isHandlerUnseen, keepInScope, mayGoOn } from './http/express-layers.js';
import { closeOnceAnswered, closeWithSocket, emitWithin, isUpgrade, onResponseEnd } from './http/node-response.js';
import { RequestScope, settingsOf, withParent, type RequestScopeOptions } from './http/request-scope.js';
import { syntheticTypes } from './http/synthetic-types.js';

export type { RequestScopeOptions };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Express's types are extended through it.
  namespace Express {
    interface Request {
      /** The scope of this request. */
      scope: Scope;
    }
  }
}

const REQUEST = 'express#Request';
const RESPONSE = 'express#Response';

/** Makes Express's `Request` and `Response` injectable, with any type arguments. */
export const expressBundle: Bundle = syntheticTypes('express', [
  [REQUEST, 'express-serve-static-core#Request'],
  [RESPONSE, 'express-serve-static-core#Response'],
]);

/** The middleware that opens `req.scope` for each request: `app.use(requestScope(container))`. */
export function requestScope(container: Container, options: RequestScopeOptions<Request> = {}): RequestHandler {
  const settings = settingsOf(container, options, 'app.use(requestScope(container))');
  const [setsRequest, setsResponse] = [REQUEST, RESPONSE].map((id) => container.has(id));
  const open = (request: Request, response: Response, next: NextFunction, parent?: Scope): void => {
    const opened = new RequestScope(settings, parent);
    const scope = (request.scope = opened.scope);
    if (setsRequest) scope.set(REQUEST, request);
    if (setsResponse) scope.set(RESPONSE, response);
    keepInScope(request, opened);
    emitWithin(request, opened);
    emitWithin(response, opened);
    const afterResponse = (): void => {
      // connect-timeout sets this when it answers in the handler's place.
      if ((request as { timedout?: unknown }).timedout === true && isHandlerUnseen(request)) opened.closeAfterGrace();
      else closeOnceAnswered(response, opened);
    };
    if (isUpgrade(request)) closeWithSocket(request, opened, () => mayGoOn(request));
    // The application's own listeners for this event come later, and may still use the scope.
    else onResponseEnd(request, response, () => queueMicrotask(afterResponse));
    scope.run(next);
  };
  return (request, response, next) =>
    withParent(options, request, (parent) => open(request, response, next, parent), next);
}
