import type { Need } from '../../annotations/record-format.js';
import type { Class } from '../../base/key.js';
import type { Build, Context } from '../../definition/build.js';
import { needsIn, needsOf } from '../../definition/spec.js';
import { headOf, isNamed, parameterKey, parse, withArguments } from '../../types/key.js';

const keysIn = (needs: readonly Need[]): string[] => needs.flatMap((need) => ('key' in need && need.key) || []);

const memos = new WeakMap<object, { readonly classes: WeakSet<object>; readonly types: Map<string, string> }>();

/** The types that classes found so far provide or need, each from its head to its open key: `Repo` to `Repo<$0>`. */
export function knownTypes(
  build: Pick<Build, 'classes' | 'settings'>,
  { registry }: Context,
): ReadonlyMap<string, string> {
  if (!memos.has(build)) memos.set(build, { classes: new WeakSet(), types: new Map() });
  const { classes, types } = memos.get(build)!;
  const add = (keys: readonly string[]): void => {
    for (const key of keys)
      if (isNamed(parse(key)) && !types.has(headOf(key))) types.set(headOf(key), withArguments(key, parameterKey));
  };
  for (const spec of registry.specs.values()) {
    if (classes.has(spec)) continue;
    classes.add(spec);
    add([...spec.provides, ...keysIn(needsOf(spec))]);
  }
  for (const target of [...build.classes.sources.keys(), ...Object.values(build.settings.classNames)]) {
    const record = classes.has(target) ? undefined : build.classes.record(target as Class);
    classes.add(target);
    if (record)
      add([
        record.key,
        ...(record.body.provides ?? []),
        ...keysIn(needsIn([...(record.body.parameters ?? []), ...(record.body.properties ?? [])])),
      ]);
  }
  return types;
}
