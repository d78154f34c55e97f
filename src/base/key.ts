/** A class, abstract or not, whose instances are `T`. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;

/** A service's name, or the key of a type. */
export type Id<T = unknown> = string & { readonly type?: T };

/** What a service is asked for by: a class, a name, or `idOf<T>()`. */
export type Key<T = unknown> = Class<T> | Id<T>;

/** `singleton`: one per container. `scoped`: one per scope. `transient`: a new one at every injection. */
export type Lifetime = 'singleton' | 'scoped' | 'transient';
