import type { Need } from '../../annotations/record-format.js';
import { headOf } from '../../annotations/type-keys.js';
import { recordOf } from '../../annotations/class-record.js';
import type { Class } from '../../base/key.js';
import type { Build } from '../../definition/build.js';
import type { Signature, Spec } from '../../definition/spec.js';
import { importForeignClass } from '../../discovery/foreign-classes.js';
import type { BuiltInPass } from '../compilation.js';
import { targetOf } from '../wiring/needs.js';

function keyOf(need: Need): string[] {
  const target = targetOf(need);
  return target.kind === 'type' || target.kind === 'all' ? [target.key] : [];
}

const keysIn = ({ parameters }: Signature): string[] => parameters.flatMap(({ need }) => keyOf(need));

/** The keys whose class objects matter, each with the signature that says where to import it. */
function keysToLink(build: Build, specs: readonly Spec[]): Map<string, Signature> {
  const isBare = (target: Class | undefined): boolean => target !== undefined && !recordOf(target);
  // Importing for a parameter pays only if some class that was registered has no key of its own.
  const hasBareClass =
    specs.some((spec) => isBare(spec.class) || isBare(spec.keyClass)) ||
    [...build.registry.aliases.values()].some(({ keyClass }) => isBare(keyClass));
  const wanted = new Map<string, Signature>();
  const want = (signature: Signature, keys: readonly string[]): void => {
    for (const key of keys) if (signature.record.body.foreign?.[headOf(key)]) wanted.set(key, signature);
  };
  for (const { signature, factory, provides, tags } of specs) {
    if (signature?.record.body.foreign)
      want(signature, [...(factory ? provides : []), ...(hasBareClass ? keysIn(signature) : [])]);
    for (const tag of tags) if (tag.signature) want(tag.signature, keysIn(tag.signature));
  }
  return wanted;
}

/** Makes a key and a class object two names for one type. */
function unite(build: Build, key: string, target: Class): void {
  const { registry, classes } = build;
  const id = classes.idOf(target);
  if (id === key) return;
  for (const spec of registry.specs.values()) {
    const [byKey, byClass] = [spec.provides.includes(key), spec.provides.includes(id)];
    if (byKey !== byClass) spec.provides = [...spec.provides, byKey ? id : key];
  }
  const isTaken = registry.specs.has(key) || registry.aliases.has(key);
  const exact = registry.specs.get(id) ?? registry.aliases.get(id);
  if (exact && !isTaken) registry.putAlias(key, { target: id, public: exact.public, bundle: exact.bundle });
  registry.reindex();
}

/** A class that was built without the transformer has no key at run time. This imports it, to know it by its identity. */
export const linkForeignClasses: BuiltInPass = {
  name: 'link-foreign-classes',
  phase: 'beforeOptimization',
  priority: 10_000,
  async run({ build }) {
    const { classes, settings } = build;
    for (const [key, { record, module }] of keysToLink(build, [...build.registry.specs.values()])) {
      for (const target of await importForeignClass(
        record.body.foreign![headOf(key)]!,
        module,
        settings.root,
        classes,
      )) {
        if (recordOf(target)) continue;
        if (!classes.linked.has(key)) classes.linked.set(key, target);
        build.change();
        unite(build, key, target);
      }
    }
    return [];
  },
};
