import type { Types } from '../types/facts.js';
import { hasShape, isView } from '../types/forms.js';
import { headOf, isOpen, parameterIndex, parse, substitute } from '../types/key.js';
import type { Type, TypeKey } from '../types/key.js';
import { Fit, matches, satisfies } from '../types/matches.js';
import { hasOtherSources } from './look-alikes.js';
import { offersNear, typesOfSpec, type Offer } from './offers.js';
import type { Registry } from './registry.js';
import { byDefinitionOrder, type Spec } from './spec.js';
import {
  checkConstraints,
  closeSpec,
  isTemplate,
  needsTypeArguments,
  withDefaults,
  type Constrained,
} from './templates.js';

/** A definition that provides a type. A generic one comes with the type arguments that make it fit. */
export interface Candidate {
  readonly spec: Spec;
  readonly typeArguments?: readonly TypeKey[];
  /** How well it fits. Default: `Fit.exact`. */
  readonly fit?: Fit;
  /** How it provides the type. Default: `declared`. */
  readonly as?: Offer['as'];
  /** The keys that it provides and that matched. */
  readonly through?: readonly TypeKey[];
  /** It is generic, and the type picks no single instance, as with `Handler<any>[]`. */
  readonly isEveryInstance?: boolean;
  /** With `isEveryInstance`: the instance to use if none is in use, which is what a single parameter would get. */
  readonly otherwise?: Candidate;
  /** The constraints on its type arguments that the records can neither prove nor disprove. */
  readonly unchecked?: readonly Constrained[];
}

/** `one` is for a single parameter, `every` for a collection. */
export type Purpose = 'one' | 'every';

export const fitOf = ({ fit }: Candidate): Fit => fit ?? Fit.exact;

/** Whether a service is of a type, by the rules of autowiring. */
export const isOfType = (types: Types, spec: Spec, key: TypeKey): boolean =>
  satisfies(types, typesOfSpec(spec), key, spec.product?.inferred);

const identityOf = ({ spec, typeArguments, as, isEveryInstance }: Candidate): string =>
  `${as === 'elements'} ${isTemplate(spec) && !isEveryInstance ? substitute(spec.id, typeArguments ?? []) : spec.id}`;

/** Each service once, by its best offer, in definition order. */
function distinct(candidates: readonly Candidate[]): Candidate[] {
  if (candidates.length < 2) return [...candidates];
  const rank = (candidate: Candidate): number =>
    fitOf(candidate) * 2 + Number((candidate.as ?? 'declared') !== 'declared');
  const best = new Map<string, Candidate>();
  for (const candidate of candidates) {
    const known = best.get(identityOf(candidate));
    if (!known || rank(candidate) < rank(known)) best.set(identityOf(candidate), candidate);
  }
  return [...best.values()].sort((a, b) => byDefinitionOrder(a.spec, b.spec));
}

/** Answers "who provides this type?". It only lists, and `Providers` chooses. */
export class Candidates {
  constructor(
    private readonly registry: Registry,
    private readonly types: Types,
  ) {}

  /** The providers of the type. For a view such as `Pick<T, K>`, those of `T` are not included. */
  of(key: TypeKey, purpose: Purpose): Candidate[] {
    const offers = [...offersNear(this.registry.index, this.types, key)];
    const direct = offers.flatMap((offer) => this.#judge(offer, key, purpose) ?? []);
    const { kind, parts = [] } = this.types.compositionOf(parse(key)) ?? {};
    if (kind === 'all')
      direct.push(...this.#ofAll(parts, purpose).filter(({ spec }) => !hasOtherSources(this.types, spec.product, key)));
    if (kind === 'any' && purpose === 'every')
      direct.push(...parts.flatMap((part) => this.withViews(part.key, purpose)));
    if (kind === 'view' && direct.length === 0 && hasShape(parts[0]!))
      direct.push(...this.#ofShape(parts[0]!, key, purpose));
    // An instance that was registered or replaced by hand is not made a second time.
    const replaced = new Set(direct.flatMap(({ spec }) => (spec.replaces ? (spec.ownType ?? spec.id) : [])));
    const isReplaced = ({ spec, typeArguments }: Candidate): boolean =>
      typeArguments !== undefined && isTemplate(spec) && replaced.has(substitute(spec.id, typeArguments));
    return distinct(replaced.size > 0 ? direct.filter((candidate) => !isReplaced(candidate)) : direct);
  }

  /** `T` for a view such as `Pick<T, K>` or `Readonly<T>`, where `T` has a name. Undefined for any other type. */
  viewedBy(key: TypeKey): TypeKey | undefined {
    const composition = this.types.compositionOf(parse(key));
    return composition?.kind === 'view' && !hasShape(composition.parts[0]!) ? composition.parts[0]!.key : undefined;
  }

  /** For `type Replica = Readonly<{ url: string }>`: a factory of that shape, unless it has another name or source. */
  #ofShape(shape: Type, wanted: TypeKey, purpose: Purpose): Candidate[] {
    const isUnnamed = ({ spec, as, through }: Candidate): boolean =>
      as === 'elements' || through?.[0] === spec.product?.unnamed || isView(headOf(spec.ownType ?? ''));
    return this.of(shape.key, purpose)
      .filter((candidate) => isUnnamed(candidate) && !hasOtherSources(this.types, candidate.spec.product, wanted))
      .map((candidate) => ({ ...candidate, fit: Math.max(fitOf(candidate), Fit.identical) as Fit }));
  }

  /** As `of`, but where nothing provides a view such as `Pick<T, K>`, the providers of `T`. */
  withViews(key: TypeKey, purpose: Purpose): Candidate[] {
    const found = this.of(key, purpose);
    const viewed = found.every(({ fit }) => fit === Fit.unknown) ? this.viewedBy(key) : undefined;
    return viewed === undefined ? found : this.withViews(viewed, purpose);
  }

  #judge(offer: Offer, wanted: TypeKey, purpose: Purpose): Candidate | undefined {
    const { spec, key, as, inferred } = offer;
    const { types } = this;
    if ((as === 'elements' && purpose === 'one') || (as === 'literal' && key !== wanted)) return undefined;
    const match = as === 'literal' ? { fit: Fit.exact } : matches(types, key, wanted, inferred);
    if (!match || (match.fit === Fit.identical && hasOtherSources(types, spec.product, wanted))) return undefined;
    const { fit, isWild } = match;
    // A collection takes the instances in use, whatever they have for an argument that the type leaves open.
    const typeArguments =
      match.typeArguments && purpose === 'one' ? withDefaults(types, spec, match.typeArguments) : match.typeArguments;
    const candidate: Candidate = { spec, typeArguments, fit, as, through: [key] };
    if (isTemplate(spec) && !isOpen(wanted)) {
      const isOneInstance = !isOpen(substitute(spec.id, typeArguments ?? []));
      if (purpose === 'every' && (isWild || !isOneInstance)) {
        const alone = isWild || !typeArguments ? undefined : this.#judge(offer, wanted, 'one');
        return { ...candidate, isEveryInstance: true, otherwise: alone };
      }
      if (!isOneInstance && (typeArguments || needsTypeArguments(spec))) return undefined;
    }
    if (!typeArguments) return candidate;
    const unchecked = checkConstraints(types, spec, typeArguments, wanted);
    return unchecked ? { ...candidate, unchecked, through: [substitute(key, typeArguments)] } : undefined;
  }

  /** `A & B` asks for one service that is both. */
  #ofAll(parts: readonly Type[], purpose: Purpose): Candidate[] {
    const { types } = this;
    const lists = parts.map((part) => (parameterIndex(part) === undefined ? this.withViews(part.key, purpose) : []));
    return lists.flat().flatMap((candidate): Candidate | [] => {
      const { spec, typeArguments, isEveryInstance, as } = candidate;
      const isSame = (it: Candidate): boolean => it.spec === spec && (it.as === 'elements') === (as === 'elements');
      const own = lists.map((list) => list.find(isSame));
      const instance =
        isTemplate(spec) && typeArguments && !isEveryInstance ? closeSpec(spec, typeArguments) : undefined;
      const hasAll = instance ? parts.every(({ key }) => isOfType(types, instance, key)) : own.every(Boolean);
      // If one part gives a generic service its type arguments, do not list that service a second time without them.
      if (!hasAll || (!instance && isTemplate(spec) && own.some((it) => it?.typeArguments && !it.isEveryInstance)))
        return [];
      const fit = Math.max(Fit.identical, ...own.map((it) => (it ? fitOf(it) : Fit.exact))) as Fit;
      const through = own.flatMap((it) => it?.through ?? []);
      return { ...candidate, fit, as: as === 'elements' ? as : 'implied', through };
    });
  }
}
