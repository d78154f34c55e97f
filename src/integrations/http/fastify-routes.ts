// A queue or a pool calls one request's `done` from another request's callback, and so in that one's scope. Fastify has
// no public way to run around each hook, or after the last one, so this wraps the functions in a route's own record.
import type { FastifyRequest } from 'fastify';
import type { RequestScope } from './request-scope.js';
import { warnOfUnreachableHandlers } from './unreachable.js';

type Callable = (...args: unknown[]) => unknown;

const HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onError',
  'onResponse',
  'onTimeout',
  'onRequestAbort',
] as const;

/** Each inherits from the one that gets the errors that it throws. */
interface ErrorHandler {
  readonly func?: Callable;
}

interface Route extends Partial<Record<(typeof HOOKS)[number], Callable[] | null>> {
  handler?: Callable;
  errorHandler?: ErrorHandler;
  readonly handlerTimeout?: number;
  [WRAPPED]?: true;
}

interface Handling {
  readonly opened: RequestScope;
  readonly route: Route;
  /** The route's handler has begun, and returned no promise. */
  isUnseen: boolean;
}

const WRAPPED = Symbol('tenon-di');
/** Where a request keeps its `Handling`. */
export const HANDLING = Symbol('tenon-di');

const NO_ROUTE: Route = { [WRAPPED]: true };

const handlingOf = (request: unknown): Handling | null | undefined =>
  (request as Record<symbol, Handling | null>)[HANDLING];

const internal = (object: object, name: string): symbol =>
  Object.getOwnPropertySymbols(object).find(({ description }) => description === `fastify.${name}`) ?? Symbol();

/** A query builder runs, and calls back, wherever its `then` does. A promise of its result keeps both in the scope. */
function asPromise(result: unknown, reply: unknown): unknown {
  const isThenable = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
  return isThenable && result !== reply ? Promise.resolve(result) : result;
}

const keepName = (original: Callable, wrapper: Callable): Callable =>
  Object.defineProperty(wrapper, 'name', { value: original.name });

/** A hook takes the request first and `done` last. */
const scopedHook = (hook: Callable): Callable =>
  keepName(hook, (...args) => {
    const opened = handlingOf(args[0])?.opened;
    if (!opened) return hook(...args);
    const done = args.pop() as Callable;
    const next: Callable = (...result) => opened.enter(() => done(...result));
    return opened.runHandler(() => asPromise(hook(...args, next), args[1]));
  });

const scopedHandler = (handler: Callable): Callable =>
  keepName(handler, function (this: unknown, request, reply) {
    const handling = handlingOf(request);
    if (!handling) return handler.call(this, request, reply);
    const result = handling.opened.runHandler(() => asPromise(handler.call(this, request, reply), reply));
    handling.isUnseen = !(result instanceof Promise);
    return result;
  });

/** A copy of the chain, since other routes share it. */
function scopedErrorHandler(handler: ErrorHandler): ErrorHandler {
  const { func } = handler;
  if (!func) return handler;
  const scoped = keepName(func, (error, request, reply) => {
    const run = (): unknown => func(error, request, reply);
    const opened = handlingOf(request)?.opened;
    return opened ? opened.runHandler(run) : run();
  });
  const parent = scopedErrorHandler(Object.getPrototypeOf(handler) as ErrorHandler);
  return Object.assign(Object.create(parent) as ErrorHandler, handler, { func: scoped });
}

const endScope: Callable = (request, _reply, done) => {
  if (!runsOnUnseen(request as FastifyRequest)) handlingOf(request)?.opened.end();
  (done as Callable)();
};

function wrap(route: Route | null | undefined): void {
  if (!route || Object.hasOwn(route, WRAPPED)) return;
  route[WRAPPED] = true;
  // In place, since the `onRequest` hooks are being run.
  for (const hooks of HOOKS.map((name) => route[name])) {
    if (hooks && !Object.hasOwn(hooks, WRAPPED)) {
      hooks.forEach((hook, index) => (hooks[index] = scopedHook(hook)));
      Object.assign(hooks, { [WRAPPED]: true });
      if (hooks === route.onResponse) hooks.push(endScope);
    }
  }
  route.handler &&= scopedHandler(route.handler);
  route.errorHandler &&= scopedErrorHandler(route.errorHandler);
  // Where `reply.callNotFound()` leads.
  wrap((route as Record<symbol, Route | null>)[internal(route, '404ContextKey')]);
}

let routeKey: symbol | undefined;

/** From here on, each hook and handler of the request runs in its scope. Returns the route. */
export function keepInScope(request: FastifyRequest, opened: RequestScope): Readonly<Route> {
  const own = request as unknown as Record<symbol, unknown>;
  // Another copy of Fastify has another symbol.
  if (!routeKey || !own[routeKey]) routeKey = internal(request, 'context');
  const route = (own[routeKey] as Route | undefined) ?? NO_ROUTE;
  if (route === NO_ROUTE) warnOfUnreachableHandlers('Fastify', 'Use Fastify 5.');
  wrap(route);
  own[HANDLING] = { opened, route, isUnseen: false } satisfies Handling;
  return route;
}

/** Whether `handlerTimeout` has answered in place of a handler that works by callbacks, whose end nothing shows. */
export function runsOnUnseen(request: FastifyRequest): boolean {
  const handling = handlingOf(request);
  if (!handling?.isUnseen || !handling.route.handlerTimeout) return false;
  return (request.signal.reason as { code?: unknown } | undefined)?.code === 'FST_ERR_HANDLER_TIMEOUT';
}
