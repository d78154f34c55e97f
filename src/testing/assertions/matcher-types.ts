import type { Class, Key, TagAttributes } from '../../index.js';
import type { Reference } from '../../kernel/index.js';

/**
 * The assertions on a `ContainerBuilder`. What is left out is not checked. One about a part of a service fails where
 * the service is missing, also under `not`.
 */
export interface BuilderMatchers<Result = void> {
  /** A service, an alias or a provider of the type, and the class that it is made from. */
  toHaveService(key: Key, implementation?: Class): Result;
  /** A service that `scope.set` supplies. */
  toHaveSyntheticService(key: Key): Result;
  /** An alias, and what it points to directly. */
  toHaveAlias(key: Key, target?: Key): Result;
  /** A parameter, and its value with other parameters filled in. */
  toHaveParameter(name: string, value?: unknown): Result;
  /** An explicit argument, by position or by parameter name. An autowired one does not count. */
  toHaveArgument(key: Key, parameter: number | string, value?: unknown): Result;
  /** A locator with exactly these entries: the service itself, any of its explicit arguments, or the one named. */
  toHaveLocator(key: Key, services: Readonly<Record<string, Key | Reference>>, parameter?: number | string): Result;
  /** A method call, its arguments, and its place among all the service's calls, from 0. */
  toHaveMethodCall(key: Key, method: string, args?: readonly unknown[], index?: number): Result;
  /** A tag, and all its attributes. */
  toHaveTag(key: Key, tag: string | { readonly tag: string }, attributes?: TagAttributes): Result;
  /** A parent definition. */
  toHaveParent(key: Key, parent?: Key): Result;
  /** That the service wraps another, and how. */
  toHaveDecoration(
    wrapper: Key,
    decorated?: Key,
    options?: { priority?: number; onMissing?: 'error' | 'ignore' | 'undefined' },
  ): Result;
  /** A file that was scanned or imported: its URL, its absolute path, or the last parts of that. */
  toHaveResource(file: string | URL): Result;
}

/** What `expectBuilder` returns. */
export interface BuilderExpectation extends BuilderMatchers {
  /** The negation of each assertion. */
  readonly not: BuilderMatchers;
}
