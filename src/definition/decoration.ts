import { append } from '../base/plain-data.js';
import type { Types } from '../types/facts.js';
import { headOf, isOpen, isTypeKey, parse, type TypeKey } from '../types/key.js';
import { Fit, matches } from '../types/matches.js';
import { fitOf, isOfType, type Candidate } from './candidates.js';
import type { Classes } from './classes.js';
import { typesOfSpec } from './offers.js';
import type { CandidateFilter, Choice, Providers } from './providers.js';
import type { Registry } from './registry.js';
import { needsOf, type Spec } from './spec.js';
import { checkConstraints, closeSpec, isTemplate, withDefaults } from './templates.js';

/**
 * Who gets a wrapper, by the kind of key that it decorates. `id`: everyone who would get that service. `type`: those
 * who ask for that type, while the service's own class still gives it unwrapped. `alias`: only users of the alias.
 */
type Reach = 'id' | 'type' | 'alias';
const FROM_INSIDE: readonly Reach[] = ['id', 'type', 'alias'];

interface Layer {
  readonly wrapper: Spec;
  readonly key: string;
  /** The wrapped service's own keys that matched `key`. They may differ from it, as through a type alias. */
  readonly through: readonly TypeKey[];
  readonly reach: Reach;
}

/** The type that the consumer of a tag expects, and the members that this type requires. */
type TagConsumer = { readonly wanted?: TypeKey; readonly requires?: readonly string[] };

/** How a service was asked for. With neither a type nor a tag: by its id. */
export interface Lookup {
  readonly type?: string;
  /** The keys that the service provides and that matched `type`. */
  readonly through?: readonly TypeKey[];
  readonly byTag?: TagConsumer;
  readonly aliases?: readonly string[];
}

export interface Wrapping {
  /** The service at the centre of the stack. Undefined where it is missing. */
  readonly target: Spec | undefined;
  readonly key: string;
  readonly choice: Choice;
}

/** A wrapper that is copied for each service that it wraps: it is generic, or its key has a wildcard. */
interface CopiedWrapper {
  readonly wrapper: Spec;
  readonly key: TypeKey;
  readonly hasWildcard: boolean;
  readonly choice: Choice;
}

const isNoWrapper: CandidateFilter = (candidate) => (candidate.spec.decorates ? [] : candidate);

/** Who wraps whom. It changes no definition, so it can be worked out again whenever they change. */
export class Decorations {
  readonly wrappings = new Map<Spec, Wrapping>();
  /** Wrappers that wrap each other in a cycle. */
  readonly circular: Spec[] = [];
  /** Wrappers with `onMissing: 'undefined'` whose service is missing, by that service's key. */
  readonly inPlaceOfMissing = new Map<string, Spec>();
  readonly #types: Types;
  readonly #wrappers: readonly Spec[];
  readonly #layers = new Map<Spec, Layer[]>();
  /** `#layers` and the copied wrappers. Filled on demand, since a service may be a generic instance made later. */
  readonly #allLayers = new Map<Spec, readonly Layer[]>();
  readonly #copiedWrappers = new Map<Spec, CopiedWrapper>();
  readonly #copies = new Map<Spec, Spec[]>();

  constructor(registry: Registry, classes: Classes) {
    const { providers } = registry;
    this.#types = classes.types;
    const wrappers = registry.index.ordered.filter((spec) => spec.decorates?.key !== undefined && !spec.abstract);
    this.#wrappers = wrappers.sort((a, b) => b.decorates!.priority - a.decorates!.priority);
    for (const wrapper of wrappers) this.#place(wrapper, classes.idOf(wrapper.decorates!.key), providers, classes);
    for (const wrapper of wrappers) if (this.#stackUnder(wrapper).includes(wrapper)) this.circular.push(wrapper);
    for (const wrapper of this.circular) this.#layers.delete(wrapper);
    if (this.#copiedWrappers.size > 0)
      for (const spec of registry.index.ordered) if (!isTemplate(spec)) this.#layersOf(spec);
  }

  #place(wrapper: Spec, key: string, providers: Providers, classes: Classes): void {
    let choice = targetOf(wrapper, key, providers, classes);
    const hasWildcard = isTypeKey(key) && (isOpen(key) || this.#types.hasWildcard(parse(key)));
    const candidates = hasWildcard ? providers.all(key, isNoWrapper) : [];
    const targets = candidates.filter(({ as, fit }) => as !== 'elements' && fit !== Fit.unknown);
    const isSpecific = choice.kind === 'found' && !isTemplate(choice.spec);
    const isExactTie =
      choice.kind === 'ambiguous' && targets.every((target) => fitOf(target) === Fit.exact && !target.typeArguments);
    if ((targets.length > 0 && !isExactTie) || (isTemplate(wrapper) && choice.kind === 'found')) {
      this.#copiedWrappers.set(wrapper, { wrapper, key, hasWildcard, choice });
      // A wrapper that is not generic also stays a service under its own id, around the first of its targets.
      const first = targets.find(({ spec }) => !isTemplate(spec));
      if (isTemplate(wrapper) || (!isSpecific && !first)) return;
      if (!isSpecific) choice = { kind: 'found', ...first!, reason: 'wildcard', aliases: [] };
    }
    const target = choice.kind === 'found' ? choice.spec : this.inPlaceOfMissing.get(key);
    this.wrappings.set(wrapper, { target, key, choice });
    if (target) {
      const exact = choice.kind !== 'found' || choice.reason === 'exact';
      const through = (choice.kind === 'found' && choice.through) || [key];
      append(this.#layers, target, { wrapper, key, through, reach: exact ? 'id' : isTypeKey(key) ? 'type' : 'alias' });
    } else if (choice.kind === 'missing' && wrapper.decorates!.onMissing === 'undefined') {
      this.inPlaceOfMissing.set(key, wrapper);
    }
  }

  /** The wrappers around a service, innermost first. */
  #layersOf(spec: Spec): readonly Layer[] {
    if (this.#wrappers.length === 0) return [];
    let layers = this.#allLayers.get(spec);
    if (!layers) {
      const fits = ({ through, reach }: Layer): boolean =>
        reach !== 'type' || through.some((key) => spec.provides.includes(key));
      const own = this.#layers.get(spec) ?? (spec.template && this.#layers.get(spec.template)?.filter(fits)) ?? [];
      const copied = spec.decorates ? [] : [...this.#copiedWrappers.values()];
      const copies = copied.flatMap((each) => this.#wrap(each, spec, own));
      const order = ({ wrapper }: Layer): number => this.#wrappers.indexOf(wrapper.template ?? wrapper);
      layers = [...own, ...copies].sort(
        (a, b) => FROM_INSIDE.indexOf(a.reach) - FROM_INSIDE.indexOf(b.reach) || order(a) - order(b),
      );
      this.#allLayers.set(spec, layers);
    }
    return layers;
  }

  /** A copy of the wrapper for each instantiation that the service provides. */
  #wrap({ wrapper, key, hasWildcard, choice }: CopiedWrapper, target: Spec, placed: readonly Layer[]): Layer[] {
    const isChosen = choice.kind === 'found' && choice.spec === (target.template ?? target);
    if (target.abstract || isTemplate(target) || (!hasWildcard && !isChosen)) return [];
    const offered = isTypeKey(key) ? typesOfSpec(target) : [];
    const matching = offered.filter(
      (type) => (matches(this.#types, type, key, target.product?.inferred)?.fit ?? Fit.none) < Fit.unknown,
    );
    return (isChosen && matching.length === 0 ? [key] : matching).flatMap((type): Layer | [] => {
      const isPlaced = placed.some((layer) => layer.wrapper === wrapper && layer.through.includes(type));
      // Where several services provide exactly the key, only the chosen one is wrapped, such as the `primary`.
      const isPassedOver = type === key && choice.kind === 'found' && !isChosen;
      const copy = isPlaced || isPassedOver ? undefined : this.#copy(wrapper, target, type);
      if (!copy) return [];
      const isById = type === target.id || type === target.template?.id || !isTypeKey(key);
      const found: Choice = { kind: 'found', spec: target, reason: isById ? 'exact' : 'only', aliases: [] };
      this.wrappings.set(copy, { target, key: type, choice: found });
      return { wrapper: copy, key: type, through: [type], reach: isById ? 'id' : 'type' };
    });
  }

  #copy(wrapper: Spec, target: Spec, type: TypeKey): Spec | undefined {
    const asked = needsOf(wrapper).flatMap((need) => (need.kind === 'type' ? need.key : []));
    const patterns = [...wrapper.provides, ...asked].filter(isOpen);
    const offered = isTypeKey(type) ? [type] : target.provides;
    const related = patterns.flatMap((pattern) =>
      offered.filter((key) => headOf(key) === headOf(pattern)).map((key) => [pattern, key] as const),
    );
    const typeArguments = related
      .map(([pattern, key]) => matches(this.#types, pattern, key)?.typeArguments)
      .find(Boolean);
    const isUnfit = typeArguments ? !checkConstraints(this.#types, wrapper, typeArguments, type) : related.length > 0;
    if (isUnfit) return undefined;
    const copy = closeSpec(wrapper, withDefaults(this.#types, wrapper, typeArguments ?? []));
    const others = this.#copies.get(wrapper) ?? [];
    if (copy.id === wrapper.id || others.some(({ id }) => id === copy.id)) copy.id += ` (${others.length + 2})`;
    copy.template = wrapper;
    append(this.#copies, wrapper, copy);
    return copy;
  }

  #stackUnder(wrapper: Spec): Spec[] {
    const under = new Set<Spec>();
    for (let at = this.wrappings.get(wrapper)?.target; at && !under.has(at); at = this.wrappings.get(at)?.target) {
      under.add(at);
    }
    return [...under];
  }

  /** Whether the first wraps the second, directly or not. */
  wraps(wrapper: Spec, spec: Spec): boolean {
    return this.wrappings.has(wrapper) && this.#stackUnder(wrapper).includes(spec);
  }

  /** A wrapper that is copied for each service that it wraps. */
  isCopied(spec: Spec): boolean {
    return this.#copiedWrappers.has(spec);
  }

  /** A wrapper that exists only as its copies. */
  isOnlyCopied(spec: Spec): boolean {
    return this.#copiedWrappers.has(spec) && !this.wrappings.has(spec);
  }

  /** A wrapper with `onMissing: 'ignore'` whose service is missing. */
  isDropped(spec: Spec): boolean {
    const wrapping = spec.decorates && this.wrappings.get(spec);
    if (!wrapping || wrapping.target) return false;
    return wrapping.choice.kind === 'missing' && spec.decorates!.onMissing === 'ignore';
  }

  /** Drops a wrapper as a candidate for a type that the wrapped service provides, or both would compete for it. */
  readonly admit: CandidateFilter = (candidate, key) => {
    const { spec } = candidate;
    if (!spec.decorates) return candidate;
    if (!this.isOnlyCopied(spec)) return this.#isBarred(spec, key) ? [] : candidate;
    return (this.#copies.get(spec) ?? [])
      .filter((copy) => isOfType(this.#types, copy, key) && !this.#isBarred(copy, key))
      .map((copy): Candidate => ({ spec: copy, fit: candidate.fit }));
  };

  #isBarred(spec: Spec, key: TypeKey): boolean {
    const wrapping = this.wrappings.get(spec);
    if (!wrapping) return false;
    if (this.isDropped(spec) || (wrapping.key === key && !this.inPlaceOfMissing.has(key))) return true;
    // A wrapper of every `Handler<any>` does not itself provide a `Handler<X>` for which there is no handler.
    if (this.#copiedWrappers.has(spec.template ?? spec) && headOf(key) === headOf(wrapping.key)) return true;
    return this.#stackUnder(spec).some((inner) => isOfType(this.#types, inner, key));
  }

  /** What someone who asks for the service gets. With `below`, what that wrapper gets. */
  outermost(spec: Spec, lookup: Lookup, below?: Spec): Spec {
    let result = spec;
    for (const layer of this.#layersOf(spec)) {
      if (layer.wrapper === below) break;
      if (intercepts(this.#types, layer, spec, lookup)) result = this.outermost(layer.wrapper, {});
    }
    return result;
  }

  /** What the wrapper wraps directly. `centre` is its target, once a generic one has its type arguments. */
  innerOf(wrapper: Spec, centre = this.wrappings.get(wrapper)?.target): Spec | undefined {
    const { key, choice } = this.wrappings.get(wrapper) ?? {};
    const { aliases = [], through = undefined } = choice?.kind === 'found' ? choice : {};
    const byId = choice?.kind !== 'found' || choice.reason === 'exact' || !isTypeKey(key!);
    return centre && this.outermost(centre, { type: byId ? undefined : key, through, aliases }, wrapper);
  }
}

/** The service to wrap. Other wrappers would make the choice ambiguous, so they count only if nothing else fits. */
function targetOf(wrapper: Spec, key: string, providers: Providers, classes: Classes): Choice {
  const choice = providers.choose(key, wrapper, isNoWrapper);
  const wrapsAnother: CandidateFilter = (candidate) => {
    const { decorates } = candidate.spec;
    const wrapped = decorates?.key === undefined ? undefined : classes.idOf(decorates.key);
    if (wrapped === undefined || headOf(wrapped) !== headOf(key)) return candidate;
    return wrapped === key || fitOf(candidate) > Fit.exact || candidate.typeArguments ? [] : candidate;
  };
  return choice.kind === 'missing' ? providers.choose(key, wrapper, wrapsAnother) : choice;
}

function intercepts(types: Types, { wrapper, key, through, reach }: Layer, inner: Spec, lookup: Lookup): boolean {
  const { type, byTag, aliases } = lookup;
  if (aliases?.includes(key) || (key === type && (lookup.through ?? through).some((each) => through.includes(each))))
    return true;
  if (reach === 'alias') return false;
  if (byTag) return takesOverTag(types, wrapper, inner, byTag);
  if (type === undefined) return reach === 'id';
  const asked = lookup.through ?? [type];
  const isOfAskedType = isOfType(types, wrapper, type);
  // A wrapper need not declare the type that it wraps.
  const declaresNone = !wrapper.provides.some((each) => headOf(each) === headOf(key));
  if (asked.every((each) => through.includes(each))) return isOfAskedType || declaresNone;
  // A service may be both `Handler<A>` and `Handler<B>`. The copy that wraps the one leaves the other to its own copy.
  if (asked.some((each) => headOf(each) === headOf(key)) && !asked.some((each) => through.includes(each))) {
    return wrapper.provides.includes(type) && !types.hasWildcard(parse(type));
  }
  if (reach === 'id') return key === inner.ownType || isOfAskedType;
  // Asking for the wrapped class itself skips the wrapper. Asking for a view such as `Readonly<T>` does not.
  return isOfAskedType && (type !== inner.ownType || types.compositionOf(parse(type))?.kind === 'view');
}

/** Whether a tag's consumer gets the wrapper. It gets the wrapped service if the wrapper lacks the type it wants. */
function takesOverTag(types: Types, wrapper: Spec, inner: Spec, { wanted, requires }: TagConsumer): boolean {
  if (wanted === undefined || isOfType(types, wrapper, wanted)) return true;
  const isOtherInstantiation = wrapper.provides.some((each) => headOf(each) === headOf(wanted));
  if (isOtherInstantiation || (!wrapper.members && isOfType(types, inner, wanted))) return false;
  return !wrapper.members || (requires ?? []).every((name) => wrapper.members!.includes(name));
}
