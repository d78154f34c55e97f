import type { TagAttributes } from '../annotations/decorators.js';
import type { Location } from '../base/errors.js';
import type { Class, Id } from '../base/key.js';
import type { Build, Context } from './build.js';
import { Providers } from './providers.js';
import type { Spec, TagUse } from './spec.js';
import { usesOfTag } from './tags.js';

/** A parameter of a tagged method. */
export interface TaggedParameter {
  readonly name: string;
  /** The key of its type, where that has a name. */
  readonly type: Id | undefined;
  /** Its class, where that comes from a package or the platform: such a class may have no key at run time. */
  readonly class: Class | undefined;
  /**
   * The types of which a value must have one: each member of a union, and for `Readonly<T>` and its like, `T`.
   * Empty where the parameter's type names none.
   */
  readonly alternatives: readonly { readonly type: Id; readonly class: Class | undefined }[];
}

/** One use of a tag. */
export interface TaggedService<Attributes = TagAttributes> {
  readonly id: string;
  readonly attributes: Attributes;
  /** For a tag on a method: its name. */
  readonly method?: string;
  /** For a decorator on a method: the method's parameters. */
  readonly parameters?: readonly TaggedParameter[];
  /** Where the tag was put. */
  readonly location?: Location | undefined;
}

export const INNER_SUFFIX = '.inner';

/** What an id stands for at this point: one definition, none, or the rivals for a type. */
export function findSpec(build: Build, { registry }: Context, id: string): readonly Spec[] {
  if (build.removed.has(id)) return [];
  const isMain = registry === build.registry;
  const direct = registry.specs.get(id) ?? (registry.aliases.has(id) ? undefined : registry.ofOwnType(id));
  if (direct) return build.removed.has(direct.id) ? [] : [direct];
  const wrapper =
    isMain && build.decorated && id.endsWith(INNER_SUFFIX) && registry.specs.get(id.slice(0, -INNER_SUFFIX.length));
  const inner = wrapper ? build.decorations.innerOf(wrapper) : undefined;
  if (inner) return [inner];
  const choice = isMain
    ? build.providers.choose(id, undefined, (it, key) => (it.spec.decorates ? build.decorations.admit(it, key) : it))
    : new Providers(registry, build.classes).choose(id);
  const specs = choice.kind === 'found' ? [choice.spec] : choice.kind === 'ambiguous' ? choice.candidates : [];
  return specs.filter((spec) => !build.removed.has(spec.id));
}

function parametersOf(build: Build, { signature }: TagUse): TaggedParameter[] | undefined {
  return signature?.parameters.map(({ name, need }) => {
    const type = need.kind === 'type' ? need.key : undefined;
    const { linked, types } = build.classes;
    const keys = need.kind === 'value' ? (need.anyOf ?? []) : type === undefined ? [] : [type];
    const alternatives = keys
      .flatMap((key) => types.alternativesOf(key))
      .map((key) => ({ type: key, class: linked.get(key) }));
    const parameter = { name, type, class: type === undefined ? undefined : linked.get(type) };
    // Not enumerable, so that a parameter prints and compares as its name, type and class.
    return Object.defineProperty(parameter, 'alternatives', { value: alternatives }) as TaggedParameter;
  });
}

export function taggedServices(build: Build, { registry }: Context, name: string): TaggedService[] {
  build.readTags.add(name);
  const decorations = registry === build.registry ? build.decorations : undefined;
  const specs = registry.index.ordered.filter((spec) => !build.removed.has(spec.id) && !decorations?.isDropped(spec));
  return usesOfTag(specs, name).map(({ spec, use }) => {
    // A wrapper of an interface need not have the tagged method, so method tags follow only a wrapper of the id.
    const byId = decorations?.outermost(spec, {}) ?? spec;
    const byTag = use.method === undefined ? (decorations?.outermost(spec, { byTag: {} }) ?? spec) : byId;
    // Until the `decorate` pass, the service's own id serves wherever a reference to it reaches the same wrapper.
    // The copy of a generic wrapper has no definition to refer to.
    const { id } = (byTag === byId && !build.decorated) || byTag.template ? spec : byTag;
    const entry = { id, attributes: { ...use.attributes }, ...(use.method !== undefined && { method: use.method }) };
    // Not enumerable, so that an entry prints and compares as its id, attributes and method.
    return Object.defineProperties(entry, {
      parameters: { get: () => parametersOf(build, use) },
      location: { get: () => build.locations.of(use.origin ?? spec.origin) },
    });
  });
}
