import type { EventEmitter } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { LONGEST_DELAY } from '../timers.js';

/** A Node server, a Fastify instance, or anything else whose `close` takes a callback or returns a promise. */
export interface ClosableServer {
  close(done: (error?: unknown) => void): unknown;
}

/** A socket, with the response that it is writing, or an HTTP/2 session. */
interface Connection extends EventEmitter {
  readonly _httpMessage?: ServerResponse | null;
  close?(): void;
}

const CONNECTION_EVENTS = ['connection', 'secureConnection', 'session'];
const IDLE_SWEEP_MILLISECONDS = 50;

/** The error of a Node server that is closed a second time, or never listened. */
const isNotRunning = (error: unknown): boolean =>
  (error as { code?: unknown } | undefined)?.code === 'ERR_SERVER_NOT_RUNNING';

/** Node's server: the object itself, or where Fastify keeps it. */
const nodeServerOf = (server: ClosableServer & { server?: unknown }): Partial<Server> | undefined =>
  ([server.server, server] as (Partial<Server> | undefined)[]).find((it) => typeof it?.getConnections === 'function');

function endAfter(response: ServerResponse | null | undefined): void {
  if (response && !response.headersSent) response.setHeader('Connection', 'close');
}

/** Closes one server without cutting off a request. */
export class DrainingServer {
  readonly server: ClosableServer;
  readonly #node: Partial<Server> | undefined;
  readonly #timeout: number;
  readonly #connections = new Set<Connection>();

  constructor(server: ClosableServer, timeout: number) {
    this.server = server;
    this.#node = nodeServerOf(server);
    this.#timeout = Math.min(timeout, LONGEST_DELAY);
    for (const event of CONNECTION_EVENTS) this.#node?.on?.(event, this.#track);
  }

  readonly #track = (connection: Connection): void => {
    this.#connections.add(connection);
    connection.once('close', () => this.#connections.delete(connection));
  };

  forget(): void {
    for (const event of CONNECTION_EVENTS) this.#node?.off?.(event, this.#track);
  }

  /** Settles when the last request is answered, or at the deadline. */
  async drain(): Promise<void> {
    this.#tellClients();
    // Node ends only the connections that are idle at the call. One that was sending its answer would linger.
    const sweep = setInterval(() => this.#node?.closeIdleConnections?.(), IDLE_SWEEP_MILLISECONDS);
    let deadline: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        const done = (error?: unknown): void => (error && !isNotRunning(error) ? reject(error) : resolve());
        deadline = setTimeout(resolve, this.#timeout);
        const result = this.server.close(done);
        if (result instanceof Promise) result.then(() => resolve(), done);
      });
    } finally {
      clearInterval(sweep);
      clearTimeout(deadline);
      // No request may begin on services that are closing.
      this.#node?.closeAllConnections?.();
      this.#ignoreLaterCloses();
    }
  }

  /** A keep-alive client that is never idle stays until a response tells it to go. */
  #tellClients(): void {
    this.#node?.prependListener?.('request', (request: IncomingMessage, response: ServerResponse) => {
      if (request.httpVersionMajor === 1) endAfter(response);
    });
    for (const connection of this.#connections) {
      endAfter(connection._httpMessage);
      connection.close?.();
    }
  }

  /** The server may be a service too, or belong to one, whose disposer then closes it again. */
  #ignoreLaterCloses(): void {
    Reflect.set(this.server, 'close', (done?: unknown) => {
      if (typeof done !== 'function') return Promise.resolve();
      queueMicrotask(done as () => void);
      return this.server;
    });
  }
}
