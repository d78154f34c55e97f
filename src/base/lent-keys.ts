/** Where a dump leaves the keys of a class that has no record. Registered, so that every copy of this package finds them. */
export const LENT_KEYS = Symbol.for('tenon-di.keys');

/** The class's key, then those of all that it extends and implements, if a dump has lent it these. */
export const lentKeysOf = (target: object): readonly string[] | undefined =>
  Object.getOwnPropertyDescriptor(target, LENT_KEYS)?.value as readonly string[] | undefined;

/** Where a dump names a package's class. A framework may put a copy of the package into each of its bundles. */
export const EXPORT_NAME = /* @__PURE__ */ Symbol.for('tenon-di.export');

export const exportNameOf = (target: object): string | undefined =>
  Object.getOwnPropertyDescriptor(target, EXPORT_NAME)?.value as string | undefined;
