/**
 * An orderly shutdown on a signal.
 * @module tenon-di/signals
 */

import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Container } from '../index.js';
import { DrainingServer, type ClosableServer } from './shutdown/servers.js';
import { shutDown, type Application } from './shutdown/shut-down.js';

export type { ClosableServer };

/** The options of `disposeOnSignals`. */
export interface SignalOptions {
  /** Closed first, so that requests under way finish while their services are still open. */
  server?: ClosableServer | readonly ClosableServer[];
  /** Milliseconds to wait for the servers. After that their connections are cut, and the disposal goes ahead. Default: 5000. */
  serverTimeout?: number;
  /** Default: `SIGINT` and `SIGTERM`. */
  signals?: readonly (keyof typeof constants.signals)[];
  /** Gets each failure, before the process ends with status 1. Default: `console.error`. */
  onError?: (error: unknown) => unknown;
}

/** npm forwards the Ctrl-C that the terminal already sent. A second SIGINT within this time is that duplicate. */
const ECHO_MILLISECONDS = 100;

/** Each call that is still listening, with its signals. The process ends once, for all of them. */
const applications = new Map<Application, ReadonlySet<NodeJS.Signals>>();
let firstAt: number | undefined;

function onSignal(signal: NodeJS.Signals): void {
  const status = 128 + constants.signals[signal];
  if (firstAt === undefined) {
    firstAt = performance.now();
    return void shutDown(applications, status);
  }
  const isEcho = signal === 'SIGINT' && isatty(0) && performance.now() - firstAt < ECHO_MILLISECONDS;
  if (!isEcho) process.exit(status);
}

const isListenedFor = (signal: NodeJS.Signals): boolean => [...applications.values()].some((set) => set.has(signal));

/**
 * On SIGINT or SIGTERM: closes the servers, disposes the container, and ends the process with 128 plus the signal's
 * number, or with 1 if anything failed. A second signal ends it at once. Given the promise of `boot()`, it also covers a
 * signal during the boot. Returns a function that stops listening.
 */
export function disposeOnSignals(
  container: Pick<Container, 'dispose'> | Promise<Pick<Container, 'dispose'>>,
  options: SignalOptions = {},
): () => void {
  const { server = [], serverTimeout = 5000, onError } = options;
  const signals = new Set(options.signals ?? (['SIGINT', 'SIGTERM'] as const));
  const given = [server].flat();
  if (!(container instanceof Promise) && typeof container?.dispose !== 'function') {
    throw new TypeError('disposeOnSignals needs a booted container, or the promise of one. Pass kernel.boot().');
  }
  if (given.some((each) => typeof each?.close !== 'function')) {
    throw new TypeError('"server" has no close method. For Express, pass what app.listen() returns.');
  }
  for (const signal of signals) {
    if (!Object.hasOwn(constants.signals, signal)) throw new TypeError(`There is no signal "${signal}".`);
  }

  for (const signal of signals) if (!isListenedFor(signal)) process.on(signal, onSignal);
  const servers = given.map((each) => new DrainingServer(each, serverTimeout));
  const application = { container, servers, onError };
  applications.set(application, signals);
  return () => {
    applications.delete(application);
    for (const each of servers) each.forget();
    for (const signal of signals) if (!isListenedFor(signal)) process.off(signal, onSignal);
  };
}
