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
  if (response.headersSent || response.writableEnded) return request.close();
  request.closeAfterGrace();
  // Without a connection a response emits nothing more, so only these calls show that the handler is done.
  const answered = (): void => void setImmediate(() => request.close());
  response.once('pipe', answered);
  for (const name of ['write', 'end'] as const) {
    const original = response[name];
    response[name] = function (this: ServerResponse, ...args: unknown[]) {
      answered();
      return Reflect.apply(original, this, args) as never;
    };
  }
}
