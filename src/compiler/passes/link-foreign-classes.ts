import { recordOf } from '../../annotations/class-record.js';
import type { Need } from '../../annotations/record-format.js';
import type { Class } from '../../base/key.js';
import { typesOfSpec } from '../../definition/offers.js';
import { needsOf, type Signature, type Spec } from '../../definition/spec.js';
import { importForeignClass } from '../../discovery/foreign-classes.js';
import type { Types } from '../../types/facts.js';
import { headOf, isOpen, parse } from '../../types/key.js';
import type { Compilation } from '../compilation.js';

const DEEPEST_PART = 4;

/** A key, the names that it stands for, and the types that it is made of. */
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

const keysIn = (signature: Signature): string[] => needsOf({ signature }).flatMap(keysOf);

/** The keys whose class objects matter, each with the signature that says where to import it. */
function keysToLink({ definitions, classes }: Compilation, specs: readonly Spec[]): Map<string, Signature> {
  const hasNoRecord = (target: Class | undefined): boolean => target !== undefined && !recordOf(target);
  // Importing for a parameter pays only if some class that was registered has no key of its own.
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
    for (const tag of tags) if (tag.signature) want(tag.signature, keysIn(tag.signature));
  }
  return wanted;
}

/**
 * Makes a key and a class object two names for one type. A generic class has one object for all its instantiations, so
 * the object never leads from one of them to another: `Repository<User>` is no `Repository<Post>`.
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
    // Nothing says which instantiation a class without a record is. One with a record is matched by its own key.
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

/** A class that was built without the transformer has no key at run time. This imports it, to know it by its identity. */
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
