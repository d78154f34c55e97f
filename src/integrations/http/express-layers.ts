// A queue or a pool calls one request's `next` from another request's callback, and so in that one's scope. Express has
// no hook around its handlers, so this wraps the methods of its router that call them.
import type { RequestScope } from './request-scope.js';
import { warnOfUnreachableHandlers } from './unreachable.js';

type Callable = (...args: unknown[]) => unknown;
type Methods = Record<string, unknown>;

interface Layer {
  handle: Callable;
}

interface Router {
  readonly stack?: readonly Layer[];
  /** The callbacks of `router.param()`. */
  readonly params?: Record<string, Callable[]>;
}

interface Handling {
  readonly opened: RequestScope;
  /** That of an earlier `requestScope`, for another container. */
  readonly outer: Handling | undefined;
  /** How many handlers have begun, error handlers aside. */
  begun: number;
  /** The latest of them returned no promise. */
  isUnseen: boolean;
  /** The latest of them has called `next`. */
  hasPassedOn?: boolean;
}

const HANDLING = Symbol('tenon-di');

type Request = { [HANDLING]?: Handling; app?: { _router?: Router; router?: Router } };

/** The methods of a layer in Express 5 and 4, each with the place of the request among its arguments. */
const LAYER_METHODS = { handleRequest: 0, handleError: 1, handle_request: 0, handle_error: 1 };

const wrapped = new WeakSet<object>();
const standIns = new WeakMap<Layer, { readonly handle: Callable; readonly layer: Layer }>();

const handlingOf = (request: unknown): Handling | undefined => (request as Request | undefined)?.[HANDLING];

function within(handling: Handling | undefined, how: 'enter' | 'runHandler', action: () => unknown): unknown {
  return handling ? within(handling.outer, how, () => handling.opened[how](action)) : action();
}

/** The handler, run in its request's scope. A proxy keeps the `length` by which Express knows an error handler. */
function scoped(handler: Callable): Callable {
  const proxy = new Proxy(handler, {
    apply(_, self, args: unknown[]) {
      // An error handler gets the error first.
      const at = handlingOf(args[0]) ? 0 : 1;
      const handling = handlingOf(args[at]);
      if (!handling) return Reflect.apply(handler, self, args);
      const next = args[at + 2] as Callable;
      const turn = at === 0 ? ++handling.begun : 0;
      handling.hasPassedOn = false;
      args[at + 2] = (...result: unknown[]) => {
        handling.hasPassedOn = true;
        return within(handling, 'enter', () => next(...result));
      };
      const result = within(handling, 'runHandler', () => Reflect.apply(handler, self, args));
      if (turn === handling.begun) handling.isUnseen = !(result instanceof Promise);
      // A promise of its own, so that a rejection that Express 4 ignores still counts as unhandled.
      return result instanceof Promise ? result.then() : result;
    },
  });
  wrapped.add(proxy);
  return proxy;
}

/** The layer with a scoped handler. The application's own layers stay as they are, for tools that list its routes. */
function standInFor(layer: Layer): Layer {
  const { handle } = layer;
  if (standIns.get(layer)?.handle !== handle) {
    // A router from another copy of Express has methods of its own.
    watch(handle as Router);
    const standIn = Object.create(layer, { handle: { value: scoped(handle) } }) as Layer;
    standIns.set(layer, { handle, layer: standIn });
  }
  return standIns.get(layer)!.layer;
}

/** Replaces a method where the object inherits it from, once. */
function wrapMethod(object: object, name: string, wrap: (original: Callable) => Callable): void {
  let owner = Object.getPrototypeOf(object) as Methods | null;
  while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner) as Methods | null;
  if (owner) owner[name] = wrap(owner[name] as Callable);
}

function wrapPrototypes(router: Router, layer: Layer): void {
  for (const [name, at] of Object.entries(LAYER_METHODS)) {
    wrapMethod(layer, name, (original) => {
      return function (this: Layer, ...args) {
        return original.apply(handlingOf(args[at]) ? standInFor(this) : this, args);
      };
    });
  }
  wrapMethod(router, 'handle', (original) => {
    return function (this: Router, ...args) {
      if (handlingOf(args[0])) watch(this);
      return original.apply(this, args);
    };
  });
}

function watch(router: Router | undefined): void {
  const layer = router?.params && router.stack?.[0];
  if (!layer) return;
  const layers = Object.getPrototypeOf(layer) as object;
  if (!wrapped.has(layers)) wrapPrototypes(router, layer);
  wrapped.add(layers);
  for (const callbacks of Object.values(router.params)) {
    callbacks.forEach((callback, index) => (callbacks[index] = wrapped.has(callback) ? callback : scoped(callback)));
  }
}

/** From here on, each middleware, handler and `param` callback of the request runs in its scope. */
export function keepInScope(request: object, opened: RequestScope): void {
  const { app, [HANDLING]: outer } = request as Request;
  (request as Request)[HANDLING] = { opened, outer, begun: 0, isUnseen: false };
  // In Express 4, reading `app.router` throws.
  const router = app?._router ?? app?.router;
  const layer = router?.params && router.stack?.[0];
  if (layer && ('handleRequest' in layer || 'handle_request' in layer)) watch(router);
  else warnOfUnreachableHandlers('Express', 'Use Express 4 or 5.');
}

/** Whether the request's latest handler works by callbacks, so that nothing shows when it ends. */
export const isHandlerUnseen = (request: object): boolean => handlingOf(request)!.isUnseen;

/** Whether such a handler may still pass the request on, as a limiter does. */
export const mayGoOn = (request: object): boolean => isHandlerUnseen(request) && !handlingOf(request)!.hasPassedOn;
