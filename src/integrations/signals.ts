import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Container } from '../index.js';

/** A Node server, a Fastify instance, or anything else whose `close` takes a callback or returns a promise. */
export interface ClosableServer {
  close(done: (error?: unknown) => void): unknown;
}

/** The options of `disposeOnSignals`. */
export interface SignalOptions {
  /** Closed first, so that requests under way finish while their services are still open. */
  server?: ClosableServer | readonly ClosableServer[];
  /** Milliseconds to wait for the servers. After that the disposal goes ahead. Default: 5000. */
  serverTimeout?: number;
  /** Default: `SIGINT` and `SIGTERM`. */
  signals?: readonly (keyof typeof constants.signals)[];
  /** Gets each failure, before the process ends with status 1. Default: `console.error`. */
  onError?: (error: unknown) => unknown;
}

/** npm forwards the Ctrl-C that the terminal already sent. A second SIGINT within this time is that duplicate. */
const ECHO_MILLISECONDS = 100;
const IDLE_SWEEP_MILLISECONDS = 50;
const LONGEST_DELAY = 2 ** 31 - 1;

const logFailure = (error: unknown): void => console.error('The application failed to shut down.', error);

interface KeepsConnections {
  closeIdleConnections?(): void;
  /** Where Fastify has its Node server. */
  server?: KeepsConnections;
}

function closeServer(server: ClosableServer & KeepsConnections): Promise<void> {
  // Node ends only the connections that are idle at the call. The others would linger for their keep-alive time.
  const sweep = setInterval(() => (server.server ?? server).closeIdleConnections?.(), IDLE_SWEEP_MILLISECONDS);
  return new Promise<void>((resolve, reject) => {
    const done = (error?: unknown): void =>
      error && (error as { code?: unknown }).code !== 'ERR_SERVER_NOT_RUNNING' ? reject(error) : resolve();
    const result = server.close(done);
    if (result instanceof Promise) result.then(() => resolve(), reject);
  }).finally(() => clearInterval(sweep));
}

/** Closes the servers, then the container, and returns the errors. */
async function shutDown(
  container: Pick<Container, 'dispose'>,
  servers: readonly ClosableServer[],
  serverTimeout: number,
): Promise<unknown[]> {
  const errors: unknown[] = [];
  const note = (error: unknown): void => void errors.push(error);
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([
    Promise.all(servers.map((server) => closeServer(server).catch(note))),
    new Promise((resolve) => (timer = setTimeout(resolve, Math.min(serverTimeout, LONGEST_DELAY)))),
  ]);
  clearTimeout(timer);
  await container.dispose().catch(note);
  return errors;
}

/**
 * On SIGINT or SIGTERM: closes the servers, disposes the container, and ends the process with 128 plus the signal's
 * number, or with 1 if anything failed. A second signal ends it at once. Returns a function that stops listening.
 */
export function disposeOnSignals(container: Pick<Container, 'dispose'>, options: SignalOptions = {}): () => void {
  const { server = [], serverTimeout = 5000, onError = logFailure } = options;
  const signals = new Set(options.signals ?? (['SIGINT', 'SIGTERM'] as const));
  const servers = [server].flat();
  if (typeof container?.dispose !== 'function') {
    throw new TypeError('disposeOnSignals needs a booted container. Await kernel.boot() first.');
  }
  if (servers.some((each) => typeof each?.close !== 'function')) {
    throw new TypeError('"server" has no close method. For Express, pass what app.listen() returns.');
  }
  for (const signal of signals) {
    if (!Object.hasOwn(constants.signals, signal)) throw new TypeError(`There is no signal "${signal}".`);
  }

  let firstAt: number | undefined;
  const onSignal = async (signal: NodeJS.Signals): Promise<void> => {
    const status = 128 + constants.signals[signal];
    if (firstAt !== undefined) {
      const isEcho = signal === 'SIGINT' && isatty(0) && performance.now() - firstAt < ECHO_MILLISECONDS;
      return isEcho ? undefined : process.exit(status);
    }
    firstAt = performance.now();
    // If a disposer never settles, Node exits once the event loop is empty. That must not look like success.
    process.exitCode = 1;
    const errors = await shutDown(container, servers, serverTimeout);
    try {
      for (const error of errors) await onError(error);
    } finally {
      process.exit(errors.length > 0 ? 1 : status);
    }
  };
  for (const signal of signals) process.on(signal, onSignal);
  return () => signals.forEach((signal) => process.off(signal, onSignal));
}
