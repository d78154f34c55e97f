import type { Condition } from '../annotations/decorators.js';
import type { CallSiteRecords } from '../annotations/record-format.js';
import { TenonError } from '../base/errors.js';
import type { Class, Key } from '../base/key.js';
import { headOf, isOpen, isTypeKey } from '../types/key.js';
import { matches } from '../types/matches.js';
import type { Build, Context } from './build.js';
import { classUsesOf, describeClass, factorySpecs, serviceOptionsOf } from './class-specs.js';
import type { Classes } from './classes.js';
import type { Origin } from './origin.js';
import { SpecDraft, type Spec } from './spec.js';
import { closeSpec } from './templates.js';

/** Outside a pass, a bundle cannot replace what the application has defined. */
export const isOverruled = ({ registry, bundle, hook }: Context, id: string): boolean =>
  bundle !== undefined && hook !== 'pass' && registry.belongsToApplication(id);

/** `register(idOf<Store<Post>>(), Store)` fixes the type arguments of a generic class. */
function typeArgumentsFor(classes: Classes, { provides }: Spec, key: string): readonly string[] | undefined {
  const pattern = isOpen(key) ? undefined : provides.find((type) => isOpen(type) && headOf(type) === headOf(key));
  return pattern === undefined ? undefined : matches(classes.types, pattern, key)?.typeArguments;
}

export interface Registration {
  readonly key: Key;
  readonly implementation?: Class | undefined;
  readonly given?: { readonly value: unknown };
  readonly records?: CallSiteRecords | undefined;
  readonly origin: Origin;
  /** As in a config file: whatever had the id before is gone, with its tags. */
  readonly afresh?: boolean;
}

/** Whether a service's `when` holds. If not, the service is noted, to explain its absence. */
export function exists(
  { conditions, definitions }: Pick<Build, 'conditions' | 'definitions'>,
  spec: Spec,
  when: Condition | undefined,
): boolean {
  if (conditions.holds(when)) return true;
  definitions.noteInactive(spec, when!, conditions);
  return false;
}

type Parts = Pick<Build, 'classes' | 'conditions' | 'definitions' | 'changes'>;

/** What `register` and `value` do. */
export function register(build: Parts, context: Context, registration: Registration): Spec {
  const { classes, changes } = build;
  const { key, implementation, given, records, origin, afresh } = registration;
  const { registry, bundle } = context;
  if (implementation !== undefined && typeof implementation !== 'function') {
    throw new TenonError('invalid-definition', 'register() takes a class after the key. For an instance, use value().');
  }
  [key, implementation].forEach((target, index) => {
    if (typeof target === 'function' && records?.[index]) classes.adopt(target, records[index]);
  });
  const keyId = classes.idOf(key);
  if (keyId === '') throw new TenonError('invalid-definition', 'A service cannot have an empty id. Give it a name.');
  const keyClass = typeof key === 'function' ? key : undefined;
  const previous = [keyId, ...classes.types.synonymsOf(keyId)]
    .map((each) => registry.specs.get(each) ?? registry.ofOwnType(each))
    .find(Boolean);
  const named = keyClass && serviceOptionsOf(classUsesOf(keyClass, classes.record(keyClass))).id;
  const id = previous?.id ?? named ?? keyId;

  let spec = new SpecDraft(id, { origin, bundle });
  const target = given ? undefined : (implementation ?? keyClass);
  const methods = target ? describeClass(spec, classes, target) : [];
  const typeArguments = typeArgumentsFor(classes, spec, keyId);
  const close = (open: SpecDraft): SpecDraft => (typeArguments ? closeSpec(open, typeArguments) : open);
  spec = close(spec);
  spec.keyClass = keyClass;
  spec.given = given;
  if (previous) spec.products = previous.products;
  spec.replaces = !afresh && (given !== undefined || (implementation !== undefined && implementation !== key));
  if (keyClass && keyClass !== target) {
    const ofKeyClass = new SpecDraft(id, spec);
    describeClass(ofKeyClass, classes, keyClass);
    // Where the key's class is defined already, that definition counts, and not its decorators.
    if (!previous || afresh) spec.takeOverFrom(ofKeyClass);
  }
  if (previous && (spec.replaces || previous.id !== keyId) && !afresh) spec.takeOverFrom(previous);
  if (isTypeKey(keyId) && !spec.provides.includes(keyId)) spec.provides = [...spec.provides, keyId];

  // A replacement adds no factories: the replaced class's `@Factory` methods are defined already, and are called on it.
  const factories =
    previous || (spec.replaces && keyClass)
      ? []
      : factorySpecs(spec, methods, (it, when) => exists(build, it, when)).map(close);
  changes.assertOpen();
  for (const each of [spec, ...factories]) if (!isOverruled(context, each.id)) registry.put(each);
  for (const factory of factories) registry.fileUnderOwnType(factory);
  if (keyClass) registry.fileUnderOwnType(spec);
  return spec;
}

/** Removes a definition with those of its `@Factory` methods, or an alias. Returns its id. */
export function unregister({ registry, bundle }: Context, id: string): string {
  const spec = registry.specs.get(id) ?? (registry.aliases.has(id) ? undefined : registry.ofOwnType(id));
  registry.delete(spec?.id ?? id);
  if (spec) registry.noteWithdrawn(spec, bundle);
  for (const product of spec?.products ?? []) {
    // Keep a definition that has since replaced the factory's.
    const factory = registry.specs.get(product)?.factory;
    if (factory?.kind === 'method' && factory.declared) registry.delete(product);
  }
  return spec?.id ?? id;
}
