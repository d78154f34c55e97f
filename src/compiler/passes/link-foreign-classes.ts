import { recordOf } from '../../annotations/class-record.js';
import type { Need } from '../../annotations/record-format.js';
import type { Class } from '../../base/key.js';
import { typesOfSpec } from '../../definition/offers.js';
import { needsIn, type Signature, type Spec } from '../../definition/spec.js';
import { importForeignClass } from '../../discovery/foreign-classes.js';
import type { Types } from '../../types/facts.js';
import { headOf, isOpen, parse } from '../../types/key.js';
import type { Compilation } from '../compilation.js';

const DEEPEST_PART = 4;

/** The key, the keys that it is an alias of, and those of its parts, such as `A` and `B` in `A & B`. */
function keysWithin(types: Types, key: string, depth = 0): string[] {
  const parts = depth < DEEPEST_PART ? (types.compositionOf(parse(key))?.parts ?? []) : [];
  return [
    ...types.chainOf(parse(key)).map((type) => type.key),
    ...parts.flatMap((part) => keysWithin(types, part.key, depth + 1)),
  ];
}

function keysOf(need: Need): readonly string[] {
  return need.kind === 'type' || need.kind === 'all' ? [need.key] : need.kind === 'value' ? (need.anyOf ?? []) : [];
}

const keysIn = (signature: Signature): string[] => needsIn(signature.parameters).flatMap(keysOf);

/** The keys whose classes must be imported, each with the signature whose record says from where. */
function keysToLink({ definitions, classes }: Compilation, specs: readonly Spec[]): Map<string, Signature> {
  const hasNoRecord = (target: Class | undefined): boolean => target !== undefined && !recordOf(target);
  // A parameter's class is worth importing only if some registered class has no record, and so might be that class.
  const anyLacksRecord =
    specs.some((spec) => hasNoRecord(spec.class) || hasNoRecord(spec.keyClass)) ||
    [...definitions.aliases.values()].some(({ keyClass }) => hasNoRecord(keyClass));
  const wanted = new Map<string, Signature>();
  const want = (signature: Signature, keys: readonly string[]): void => {
    for (const key of keys.flatMap((each) => keysWithin(classes.types, each)))
      if (signature.record.body.foreign?.[headOf(key)]) wanted.set(key, signature);
  };
  for (const spec of specs) {
    const { signature, factory, tags } = spec;
    if (signature?.record.body.foreign)
      want(signature, [...(factory ? typesOfSpec(spec) : []), ...(anyLacksRecord ? keysIn(signature) : [])]);
    for (const each of anyLacksRecord ? spec.properties : []) want(each, keysIn(each));
    for (const tag of tags) if (tag.signature) want(tag.signature, keysIn(tag.signature));
  }
  return wanted;
}

/**
 * Makes a type's key and its class's id find the same services. A generic class has one object for all type arguments,
 * so its id must not connect two instantiations: a `Repository<User>` is no `Repository<Post>`.
 */
function equate(compilation: Compilation, key: string, target: Class, declared: Map<Spec, readonly string[]>): void {
  const { definitions, classes } = compilation;
  const id = classes.idOf(target);
  if (id === key) return;
  const isGeneric = parse(key).args.length > 0;
  for (const spec of definitions.specs.values()) {
    const own = declared.get(spec)!;
    if (own.includes(key) && !spec.provides.includes(id)) {
      if (isGeneric || !spec.provides.includes(key))
        definitions.edit(spec, { classIds: [...new Set([...spec.classIds, id])] });
      else definitions.edit(spec, { provides: [...spec.provides, id] });
    }
    // A class without a record has unknown type arguments, so it may serve any. One with a record goes by its own key.
    const hasNoArguments = !isGeneric || (!isOpen(id) && !own.some((type) => headOf(type) === headOf(key)));
    if (hasNoArguments && spec.provides.includes(id) && !spec.provides.includes(key))
      definitions.edit(spec, { provides: [...spec.provides, key] });
  }
  const isTaken = definitions.specs.has(key) || definitions.aliases.has(key);
  const exact = definitions.specs.get(id) ?? definitions.aliases.get(id);
  const isProvided =
    isGeneric && ((isOpen(id) && definitions.specs.has(id)) || [...declared.values()].some((own) => own.includes(key)));
  if (exact && !isTaken && !isProvided)
    definitions.putAlias(key, { target: id, public: exact.public, bundle: exact.bundle });
}

/** A class built without the transformer has no key at run time. This imports it, to recognise it by identity. */
export async function linkForeignClasses(compilation: Compilation): Promise<void> {
  const { definitions, classes, settings } = compilation;
  const specs = [...definitions.specs.values()];
  const keys = keysToLink(compilation, specs);
  const declared = new Map(keys.size > 0 ? specs.map((spec) => [spec, typesOfSpec(spec)]) : []);
  for (const [key, { record, module }] of keys) {
    for (const target of await importForeignClass(record.body.foreign![headOf(key)]!, module, settings.root, classes)) {
      if (recordOf(target)) continue;
      classes.link(key, target);
      equate(compilation, key, target, declared);
    }
  }
}
