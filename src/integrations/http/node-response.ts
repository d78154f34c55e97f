import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { RequestScope } from './request-scope.js';

/** The listeners of pipelined responses, by connection. One listener on the socket serves them all. */
const queued = new WeakMap<Socket, Set<() => void>>();

/** A response that waits behind another has no socket yet, so Node does not tell it when the connection ends. */
function whileQueued(socket: Socket, response: ServerResponse, listener: () => void): void {
  if (!queued.has(socket)) {
    queued.set(socket, new Set());
    socket.once('close', () => queued.get(socket)!.forEach((each) => each()));
  }
  const listeners = queued.get(socket)!.add(listener);
  response.once('socket', () => listeners.delete(listener));
}

/** Calls the listener once the response is complete or the client has gone, but never before this returns. */
export function onResponseEnd({ socket }: IncomingMessage, response: ServerResponse, listener: () => void): void {
  if (socket?.destroyed || response.destroyed) return queueMicrotask(listener);
  response.on('close', listener);
  if (response.socket === null && socket) whileQueued(socket, response, listener);
}

/** Closes the scope after the response. If the client left early, waits for the handler's answer or `abortGrace`. */
export function closeOnceAnswered(response: ServerResponse, request: RequestScope): void {
  if (response.headersSent || response.writableEnded) return request.end();
  request.closeAfterGrace();
  // Without a connection a response emits nothing more, so only these calls show that the handler is done.
  const answered = (): void => void setImmediate(() => request.end());
  response.once('pipe', answered);
  for (const name of ['write', 'end'] as const) {
    const original = response[name];
    response[name] = function (this: ServerResponse, ...args: unknown[]) {
      answered();
      return Reflect.apply(original, this, args) as never;
    };
  }
}

/** Events come from the connection, so their listeners would otherwise run outside the scope, or in another one. */
export function emitWithin(emitter: EventEmitter, request: RequestScope): void {
  const { emit } = emitter;
  emitter.emit = (...args) => request.enter(() => emit.apply(emitter, args));
}

/** Whether Node has handed the connection over, as for a WebSocket. It then serves no other request. */
export const isUpgrade = (incoming: IncomingMessage): boolean => (incoming as { upgrade?: unknown }).upgrade === true;

/** Gives the scope to all that happens on an upgraded connection, and closes it with that connection. */
export function closeWithSocket({ socket }: IncomingMessage, request: RequestScope, mayGoOn?: () => boolean): void {
  emitWithin(socket, request);
  // A WebSocket emits its own `close` a few ticks after its connection.
  const end = (): void => void setImmediate(() => (mayGoOn?.() ? request.closeAfterGrace() : request.end()));
  if (socket.destroyed) end();
  else socket.once('close', end);
}
