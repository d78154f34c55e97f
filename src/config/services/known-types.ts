import type { Need } from '../../annotations/record-format.js';
import type { Class } from '../../base/key.js';
import type { Build, Context } from '../../definition/build.js';
import { headOf, isNamed, parameterKey, parse, withArguments } from '../../types/key.js';

const keysIn = (need: Need): string[] => ('of' in need ? keysIn(need.of) : 'key' in need && need.key ? [need.key] : []);

const memos = new WeakMap<Build, { readonly classes: WeakSet<object>; readonly types: Map<string, string> }>();

/** The types that the classes found so far provide or need: by its head, each one's key with open type arguments. */
export function knownTypes(build: Build, { registry }: Context): ReadonlyMap<string, string> {
  if (!memos.has(build)) memos.set(build, { classes: new WeakSet(), types: new Map() });
  const { classes, types } = memos.get(build)!;
  const add = (keys: readonly string[]): void => {
    for (const key of keys)
      if (isNamed(parse(key)) && !types.has(headOf(key))) types.set(headOf(key), withArguments(key, parameterKey));
  };
  for (const spec of registry.specs.values()) {
    if (classes.has(spec)) continue;
    classes.add(spec);
    add([...spec.provides, ...(spec.signature?.parameters ?? []).flatMap(({ need }) => keysIn(need))]);
  }
  for (const target of [...build.classes.sources.keys(), ...Object.values(build.settings.classNames)]) {
    const record = classes.has(target) ? undefined : build.classes.record(target as Class);
    classes.add(target);
    if (record)
      add([
        record.key,
        ...(record.body.provides ?? []),
        ...(record.body.parameters ?? []).flatMap(({ need }) => keysIn(need)),
      ]);
  }
  return types;
}
