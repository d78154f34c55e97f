import type { Key } from './key.js';

/** What a container and a scope have in common. */
export interface Resolver {
  /** The service that a parameter of this type would get. Throws `async-required` if it needs awaiting. */
  get<T>(key: Key<T>): T;
  /** As `get`, but also for scoped and transient services that start asynchronously. */
  getAsync<T>(key: Key<T>): Promise<T>;
  /** Whether exactly one public service answers to the key. Makes nothing. */
  has(key: Key): boolean;
  /**
   * Closes what this made, dependants first, and rejects with an `AggregateError` of all that failed to close.
   * A second call only waits for the first.
   */
  dispose(): Promise<void>;
}

/** A booted application. */
export interface Container extends Resolver, AsyncDisposable {
  /** A container parameter, with its variables filled in. */
  parameter<T = unknown>(name: string): T;
  /** Opens a unit of work, such as a request, with its own scoped services. With a name: one of the kernel's `scopes`. */
  createScope(name?: string): Scope;
}

/** A unit of work. `using` serves where no scoped service has an asynchronous disposer. */
export interface Scope extends Resolver, AsyncDisposable, Disposable {
  /** Supplies a synthetic service, such as the request. The scope never disposes it. */
  set<T>(key: Key<T>, value: T): this;
  /** Runs the action with this as the scope of every `Current<T>`, also after an `await`. */
  run<R>(action: () => R): R;
  /** Opens a scope within this one. It shares the services of the named scopes around it, and closes before them. */
  createScope(name?: string): Scope;
}

/** What may differ between two boots of one compiled container. */
export interface BootOptions {
  /** Default: `process.env`. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Milliseconds until a boot that has not finished fails with `start-timeout`. Default: no limit. */
  startTimeout?: number;
  /**
   * Milliseconds that each stage of a disposal may take before it fails with `stop-timeout`. Default: no limit, but
   * the rollback of a failed boot takes `startTimeout`, or else ten seconds.
   */
  stopTimeout?: number;
}
