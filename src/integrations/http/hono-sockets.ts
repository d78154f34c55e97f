// Bun, Deno and Workers hide the socket that they upgrade to. Only the application's own listeners show when it closes.
import type { Context } from 'hono';
import type { WSEvents } from 'hono/ws';
import { scopesOf } from './hono-handlers.js';
import type { RequestScope } from './request-scope.js';

const EVENTS = ['onOpen', 'onMessage', 'onError', 'onClose'] as const;

/** The requests that have called `scopedEvents`. */
const followed = new WeakSet<Context>();
let hasWarned = false;

/**
 * The listeners of a WebSocket, run in the scope of the request that upgraded it, which stays open until the socket has
 * closed: `upgradeWebSocket((c) => scopedEvents(c, { onMessage }))`. Needed on Bun, Deno and Workers.
 */
export function scopedEvents<Socket>(context: Context, events: WSEvents<Socket>): WSEvents<Socket> {
  const scopes = scopesOf(context);
  if (scopes.length === 0) throw new TypeError('scopedEvents needs a scope. Add requestScope before this route.');
  followed.add(context);
  const listenerFor =
    (name: (typeof EVENTS)[number]) =>
    (...args: unknown[]): unknown => {
      const listener = events[name] as ((...args: unknown[]) => unknown) | undefined;
      const call = (): unknown => listener?.apply(events, args);
      try {
        const result = scopes.reduceRight((inner, opened) => () => opened.runHandler(inner), call)();
        // A promise of its own, so that a listener's rejection still counts as unhandled.
        return result instanceof Promise ? result.then() : result;
      } finally {
        if (name === 'onClose') for (const opened of scopes) opened.end();
      }
    };
  return Object.fromEntries(EVENTS.map((name) => [name, listenerFor(name)]));
}

/** @internal Deno and Workers answer an upgrade with 101. On Bun, Hono gives an empty 200. */
export function hasUpgraded(context: Context): boolean {
  if (!context.finalized || context.req.header('upgrade')?.toLowerCase() !== 'websocket') return false;
  const { status, body } = context.res;
  return status === 101 || (status === 200 && body === null);
}

/** @internal Leaves the scope to `scopedEvents`. Without that, nothing would ever close it. */
export function closeWithWebSocket(context: Context, opened: RequestScope): void {
  if (followed.has(context)) return;
  opened.end();
  if (hasWarned) return;
  hasWarned = true;
  console.warn(
    `The scope of the WebSocket route ${context.req.routePath} closes before its socket. To keep it open, write ` +
      'upgradeWebSocket((c) => scopedEvents(c, { ... })), with scopedEvents from tenon-di/hono.',
  );
}
