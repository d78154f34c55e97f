import { TenonError } from '../base/errors.js';
import type { Id } from '../base/key.js';

/** The key of a type. The transformer replaces the call with its result. */
export function idOf<T>(): Id<T> {
  throw new TenonError(
    'transformer-missing',
    'idOf<T>() ran, so this file was compiled without the Tenon transformer. ' +
      'Build with "tenon build", run with "tenon run", or add tenon-di/plugin to your bundler or test runner. ' +
      'Where no transformer can run, take the key from the "ids" of a dump; in a decorator, use a class or a service id.',
  );
}

/** The container parameter of that name. */
export type Param<_Name extends string, T = string> = T;

/** The environment variable of that name, parsed as `T`: a string, a number, a boolean, or a union of literals. */
export type Env<_Name extends string, T = string> = T;

/** The service of that id. */
export type Named<_Id extends string, T> = T;

/** The services with that tag, from the highest priority down. */
export type Tagged<_Tag extends string, T> = readonly T[];

/** The services with that tag, each made when first asked for by its `key` attribute, or else its id. */
export interface Locator<_Tag extends string, T> {
  /** Throws `service-not-found` for a key that it does not have. */
  get(key: string): T;
  /** Whether a service has that key. Makes nothing. */
  has(key: string): boolean;
  /** From the highest priority down. */
  keys(): readonly string[];
}

/** Resolves `T` when called. It may close a cycle. `Lazy<Promise<T>>` also starts an asynchronous service. */
export type Lazy<T> = () => T;

/** Resolves `T` in the scope whose `run` is under way: how a singleton reaches a scoped service. */
export type Current<T> = () => T;

/** A parameter that the caller of a `Make` supplies. */
export type Given<T> = T;

/** Builds a new `T`, which the caller owns. `Args` go to its `Given` parameters, in order. The others are autowired. */
export type Make<T, Args extends readonly unknown[] = []> = (...args: Args) => T;

/** The service that a transient is made for. Where `get` asks for the transient there is none, so take it as optional. */
export interface Consumer {
  /** What messages call it: its class's name, or its id. */
  readonly name: string;
  readonly id: string;
}
