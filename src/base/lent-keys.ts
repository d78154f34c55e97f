/** The property in which a dump stores the keys of a class that has no record. All copies of this package share it. */
export const LENT_KEYS = Symbol.for('tenon-di.keys');

/** The class's key, then those of all that it extends and implements, if a dump has stored them. */
export const lentKeysOf = (target: object): readonly string[] | undefined =>
  Object.getOwnPropertyDescriptor(target, LENT_KEYS)?.value as readonly string[] | undefined;

/** The property in which a dump stores a class's `specifier#export`, to recognise copies of it in other bundles. */
export const EXPORT_NAME = /* @__PURE__ */ Symbol.for('tenon-di.export');

export const exportNameOf = (target: object): string | undefined =>
  Object.getOwnPropertyDescriptor(target, EXPORT_NAME)?.value as string | undefined;
