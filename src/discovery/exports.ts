import { isPlainObject } from '../base/plain-data.js';

/** A class may stand in a namespace, which a CommonJS module puts under `default`. */
const DEEPEST = 3;

type Members = Record<string, unknown>;

/** What a module exports, with the names that lead to each: its own exports first, then those nested in them. */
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

/** Follows the names from a module, whether Node gave a CommonJS module's exports by name or under `default`. */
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
