import { isPlainObject } from '../base/plain-data.js';

/** Deep enough for `default.Namespace.Class`, which is how a CommonJS module exports a class in a namespace. */
const DEEPEST = 3;

type Members = Record<string, unknown>;

/** Each exported value with its path of names. Top-level exports come first, then those nested in them. */
export function* exportsOf(module: object): Generator<readonly [value: unknown, path: readonly string[]]> {
  const holders = new Map<object, readonly string[]>([[module, []]]);
  for (const [holder, path] of holders) {
    for (const name of Object.keys(holder)) {
      // Getters of the module itself are re-exports. Any other is the user's code, and must not run.
      const isBinding = path.length === 0 || '__esModule' in holder || Symbol.toStringTag in holder;
      let value: unknown;
      try {
        value = isBinding ? (holder as Members)[name] : Object.getOwnPropertyDescriptor(holder, name)?.value;
      } catch {
        // A circular import has not set it yet.
        continue;
      }
      const here = [...path, name];
      yield [value, here];
      const isHolder = isPlainObject(value) || (typeof value === 'function' && name === 'default');
      if (isHolder && here.length < DEEPEST && !holders.has(value as object)) holders.set(value as object, here);
    }
  }
}

/** Finds an exported function by its path, with or without the `default` that Node adds for a CommonJS module. */
export function followPath(
  module: object,
  path: readonly string[],
): readonly [value: unknown, path: readonly string[]] | undefined {
  const rest = path[0] === 'default' ? [path.slice(1)] : [];
  for (const names of [path, ['default', ...path], ...rest]) {
    const value = names.reduce<unknown>((holder, name) => (holder as Members | undefined)?.[name], module);
    if (typeof value === 'function') return [value, names];
  }
  return undefined;
}
