import type { TagAttributes } from '../annotations/decorators.js';
import type { Location } from '../base/errors.js';
import type { Class, Id } from '../base/key.js';
import type { Build, Context } from './build.js';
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

type Searched = Pick<Build, 'definitions' | 'classes' | 'locations'>;

/** The definitions that an id leads to now: one, none, or several if it is a type with competing providers. */
export function findSpec({ definitions }: Searched, { registry }: Context, id: string): readonly Spec[] {
  const { dropped } = definitions;
  if (dropped.has(id)) return [];
  const isMain = registry === definitions;
  const direct = registry.specs.get(id) ?? (registry.aliases.has(id) ? undefined : registry.ofOwnType(id));
  if (direct) return dropped.has(direct.id) ? [] : [direct];
  const mayBeInner = isMain && definitions.isDecorated && id.endsWith(INNER_SUFFIX);
  const wrapper = mayBeInner && registry.specs.get(id.slice(0, -INNER_SUFFIX.length));
  const inner = wrapper ? definitions.decorations.innerOf(wrapper) : undefined;
  if (inner) return [inner];
  const choice = registry.providers.choose(id, undefined, (it, key) =>
    isMain && it.spec.decorates ? definitions.decorations.admit(it, key) : it,
  );
  const specs = choice.kind === 'found' ? [choice.spec] : choice.kind === 'ambiguous' ? choice.candidates : [];
  return specs.filter((spec) => !dropped.has(spec.id));
}

function parametersOf(build: Searched, { signature }: TagUse): TaggedParameter[] | undefined {
  return signature?.parameters.map(({ name, need }) => {
    const type = need.kind === 'type' ? need.key : undefined;
    const { linked, types } = build.classes;
    const keys = need.kind === 'value' ? (need.anyOf ?? []) : need.kind === 'type' ? [need.within ?? need.key] : [];
    const alternatives = keys
      .flatMap((key) => types.alternativesOf(key))
      .map((key) => ({ type: key, class: linked.get(key) }));
    const parameter = { name, type, class: type === undefined ? undefined : linked.get(type) };
    // Not enumerable, so that a parameter prints and compares as its name, type and class.
    return Object.defineProperty(parameter, 'alternatives', { value: alternatives }) as TaggedParameter;
  });
}

export function taggedServices(build: Searched, { registry }: Context, name: string): TaggedService[] {
  const { definitions } = build;
  definitions.noteTagRead(name);
  const decorations = registry === definitions ? definitions.decorations : undefined;
  const specs = registry.index.ordered.filter((it) => !definitions.dropped.has(it.id) && !decorations?.isDropped(it));
  return usesOfTag(specs, name).map(({ spec, use }) => {
    // A wrapper of an interface need not have the tagged method, so method tags follow only a wrapper of the id.
    const byId = decorations?.outermost(spec, {}) ?? spec;
    const byTag = use.method === undefined ? (decorations?.outermost(spec, { byTag: {} }) ?? spec) : byId;
    // Until the `decorate` pass, the service's own id serves wherever a reference to it reaches the same wrapper.
    // The copy of a generic wrapper has no definition to refer to.
    const { id } = (byTag === byId && !definitions.isDecorated) || byTag.template ? spec : byTag;
    const entry = { id, attributes: { ...use.attributes }, ...(use.method !== undefined && { method: use.method }) };
    // Not enumerable, so that an entry prints and compares as its id, attributes and method.
    return Object.defineProperties(entry, {
      parameters: { get: () => parametersOf(build, use) },
      location: { get: () => build.locations.of(use.origin ?? spec.origin) },
    });
  });
}
