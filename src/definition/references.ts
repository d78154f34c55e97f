import type { Key } from '../base/key.js';
import type { Demand } from '../base/rules.js';

/** An argument that the container fills in: made by `ref`, `param`, `env` and their like. */
export interface Reference {
  readonly kind: string;
}

/** The options of `tagged` and `locator`. */
export interface TaggedOptions {
  /**
   * The attribute that holds each service's key. A service without it goes by its id, and with `false` they all do.
   * A locator's default is `key`.
   */
  indexBy?: string | false;
  /** Services to leave out. */
  exclude?: Key | readonly Key[];
  /** Whether the service that asks is left out. Default: true. */
  excludeSelf?: boolean;
}

/**
 * What a reference stands for. `service` comes from `ref`, `text` from `concat`, and `keyed` from a parameter in a
 * YAML key.
 */
export type ReferenceInfo =
  | { readonly kind: 'service' | 'lazy' | 'current' | 'make'; readonly key: Key; readonly optional: boolean }
  | ({ readonly kind: 'tagged' | 'locator'; readonly tag: string } & TaggedOptions)
  | { readonly kind: 'locator-map'; readonly services: ReadonlyMap<string, unknown> }
  | { readonly kind: 'param'; readonly name: string }
  | { readonly kind: 'env'; readonly expression: string }
  | { readonly kind: 'text'; readonly parts: readonly unknown[] }
  | { readonly kind: 'keyed'; readonly entries: readonly (readonly [key: unknown, value: unknown])[] }
  | { readonly kind: 'placeholder'; readonly description: string };

/** @internal */
export type KnownReference = ReferenceInfo & { readonly borrows?: true; readonly demands?: readonly Demand[] };

// A registered symbol, so that a bundle with its own copy of this package makes references that count here.
const BRAND = Symbol.for('tenon-di.reference');

function reference(fields: KnownReference): Reference {
  return Object.freeze(Object.defineProperty(fields, BRAND, { value: true }));
}

/** @internal */
export function isKnownReference(value: unknown): value is KnownReference {
  return typeof value === 'object' && value !== null && BRAND in value;
}

/** Whether a value is a reference, such as a bundle gets for a `runtime(...)` key that holds a variable. */
export function isReference(value: unknown): value is Reference {
  return isKnownReference(value);
}

/** Reads a reference, such as an argument of a definition. Undefined for any other value. */
export function referenceInfo(value: unknown): ReferenceInfo | undefined {
  return isKnownReference(value) ? value : undefined;
}

/**
 * A service. Where an optional one is missing, an argument is `undefined`, an array or object loses that entry, and a
 * method call is skipped. In a wrapper, `ref('.inner')` is the service that it wraps.
 */
export function ref(key: Key, options: { optional?: boolean } = {}): Reference {
  return reference({ kind: 'service', key, optional: options.optional ?? false });
}

/**
 * A function that resolves the service when called. It may close a cycle. For a missing optional one it returns
 * `undefined`.
 */
export function lazy(key: Key, options: { optional?: boolean } = {}): Reference {
  return reference({ kind: 'lazy', key, optional: options.optional ?? false });
}

/** A function that resolves the service in the scope whose `run` is under way, as `Current<T>` does. */
export function current(key: Key, options: { optional?: boolean } = {}): Reference {
  return reference({ kind: 'current', key, optional: options.optional ?? false });
}

/** A function that builds a new one of the service from its arguments, as `Make<T>` does. */
export function make(key: Key): Reference {
  return reference({ kind: 'make', key, optional: false });
}

/** @internal `lazy` or `current` for a listener. The dispatcher gets the runtime's `Borrow` in place of a plain function. */
export const borrow = (kind: 'lazy' | 'current', key: Key): Reference =>
  reference({ kind, key, optional: false, borrows: true });

/** The services with a tag, from the highest priority down: an array, or with `indexBy` a `Map`. */
export function tagged(name: string, options: TaggedOptions = {}): Reference {
  return reference({ ...options, kind: 'tagged', tag: name });
}

/** A `Locator` of the services with a tag, or of the given `ref`s under their keys. */
export function locator(
  services: string | Readonly<Record<string, Reference>>,
  options: TaggedOptions = {},
): Reference {
  return typeof services === 'string'
    ? reference({ ...options, kind: 'locator', tag: services })
    : reference({ kind: 'locator-map', services: new Map(Object.entries(services)) });
}

/** A container parameter. */
export function param(name: string): Reference {
  return reference({ kind: 'param', name });
}

/** An environment variable, read at boot: `env('PORT')`, `env('int:PORT')`, `env('json:base64:KEYS')`. */
export function env(expression: string): Reference {
  return reference({ kind: 'env', expression });
}

/** Text joined from strings, numbers, parameters and variables: `concat('db://', env('HOST'))`. */
export function concat(...parts: readonly (string | number | Reference)[]): Reference {
  return reference({ kind: 'text', parts });
}

/** @internal `concat` for any number of parts. */
export const joined = (parts: readonly unknown[]): Reference => reference({ kind: 'text', parts });

/** @internal A variable or a text whose value must also meet the demand. It still equals the plain one, for tests. */
export function demanding(variable: KnownReference, demand: Demand): Reference {
  return reference(Object.defineProperty({ ...variable }, 'demands', { value: [...(variable.demands ?? []), demand] }));
}

/** @internal An object whose keys hold parameters. */
export const keyed = (entries: readonly (readonly [unknown, unknown])[]): Reference =>
  reference({ kind: 'keyed', entries });

/** An argument that a pass or a bundle must replace. If none does, the error shows the description. */
export function placeholder(description: string): Reference {
  return reference({ kind: 'placeholder', description });
}
