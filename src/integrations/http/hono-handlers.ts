// A queue calls one request's `next` from another request's callback, and a time-out leaves it running. Hono has no hook
// around its handlers, so this wraps those that the router matched.
import type { Context, Next } from 'hono';
import type { RequestScope } from './request-scope.js';
import { warnOfUnreachableHandlers } from './unreachable.js';

type Handler = (context: Context, next: Next) => unknown;
type Matches = readonly [readonly (readonly [handlerAndRoute: [Handler, unknown], unknown])[]];

const SCOPES = Symbol('tenon-di');

/** The scopes of a request so far, one for each container. */
export const scopesOf = (context: Context): RequestScope[] =>
  ((context as unknown as Record<symbol, RequestScope[] | undefined>)[SCOPES] ??= []);

const wrapped = new WeakSet<Handler>();

function scoped(handler: Handler): Handler {
  const wrapper: Handler = (context, next) =>
    handler(
      context,
      scopesOf(context).reduceRight<Next>((inner, opened) => () => opened.runHandler(inner), next),
    );
  wrapped.add(wrapper);
  return wrapper;
}

/** By the prototype of Hono's requests: the symbol of the getter that `hono/route` reads the matches from. */
const matchKeys = new WeakMap<object, symbol | undefined>();

function matchesOf(request: object): Matches[0] {
  const [prototype, own] = [Object.getPrototypeOf(request) as object, request as Record<symbol, Matches | undefined>];
  if (!matchKeys.has(prototype)) {
    const key = Object.getOwnPropertySymbols(prototype).find((each) => Array.isArray(own[each]?.[0]));
    matchKeys.set(prototype, key);
    if (!key) warnOfUnreachableHandlers('Hono', 'Use Hono 4.8 or later.');
  }
  const key = matchKeys.get(prototype);
  return key ? own[key]![0] : [];
}

/** From here on, each `next` of the request runs in its scope, and keeps that open. */
export function keepInScope(context: Context, opened: RequestScope): void {
  scopesOf(context).push(opened);
  const matches = matchesOf(context.req);
  for (let index = context.req.routeIndex + 1; index < matches.length; index++) {
    const [entry] = matches[index]!;
    if (!wrapped.has(entry[0])) entry[0] = scoped(entry[0]);
  }
}
