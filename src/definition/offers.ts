import { append } from '../base/plain-data.js';
import type { Types } from '../types/facts.js';
import { headOf, isNamed, parse, type TypeKey } from '../types/key.js';
import type { TypeIndex } from './registry.js';
import type { Spec } from './spec.js';

/** One type that a definition may be chosen for. */
export interface Offer {
  readonly spec: Spec;
  readonly key: TypeKey;
  /**
   * `declared`: the definition is of that type, or says that it extends or implements it. `implied`: that follows from
   * a factory's type, as `A` does from `A & B`. `literal`: as `implied`, but only an identical key matches.
   * `elements`: the definition is an array of that type.
   */
  readonly as: 'declared' | 'implied' | 'literal' | 'elements';
  /** TypeScript inferred the type, so aliases in it may be lost. */
  readonly inferred: boolean;
}

export function offersOf(spec: Spec): Offer[] {
  const { unnamed, implied = [], erased, elements = [], inferred = false } = spec.product ?? {};
  const offer = (as: Offer['as'], keys: readonly (TypeKey | undefined)[]): Offer[] =>
    keys.flatMap((key) => (key === undefined ? [] : { spec, key, as, inferred }));
  return [
    ...offer('declared', [...spec.provides, unnamed]),
    ...offer('implied', implied),
    ...offer('literal', [erased, ...spec.classIds]),
    ...offer('elements', elements),
  ];
}

/** The types that a service itself has, as opposed to its elements. */
export const typesOfSpec = (spec: Spec): readonly TypeKey[] =>
  spec.product ? offersOf(spec).flatMap(({ key, as }) => (as === 'elements' ? [] : key)) : spec.provides;

/** Indexes offers by the name of their type, so that no look-up goes through every definition. */
class Offers {
  readonly #byHead = new Map<string, Offer[]>();
  #indexed = 0;
  readonly version: number;

  constructor(
    private readonly index: TypeIndex,
    private readonly types: Types,
  ) {
    this.version = types.version;
  }

  #headsOf(key: TypeKey): Set<string> {
    const chain = this.types.chainOf(parse(key));
    const erased = chain.flatMap((type) => this.types.of(type.key)?.erased ?? []);
    return new Set([...chain.map(({ head }) => head), ...erased.map(headOf)]);
  }

  #add(spec: Spec): void {
    const isPlain = (key: TypeKey): boolean => !key.includes('<') && !this.types.of(key);
    if (spec.abstract || (!spec.product && spec.classIds.length === 0 && spec.provides.every(isPlain))) return;
    for (const offer of offersOf(spec)) {
      // Most keys are plain names, which `index.closed` lists already.
      if (offer.as === 'declared' && isPlain(offer.key) && isNamed(parse(offer.key))) continue;
      for (const head of this.#headsOf(offer.key)) append(this.#byHead, head, offer);
    }
  }

  near(key: TypeKey): Set<Offer> {
    const { added, closed } = this.index;
    while (this.#indexed < added.length) this.#add(added[this.#indexed++]!);
    const offers = new Set<Offer>();
    for (const head of this.#headsOf(key)) {
      for (const spec of closed.get(head) ?? []) offers.add({ spec, key: head, as: 'declared', inferred: false });
      for (const offer of this.#byHead.get(head) ?? []) offers.add(offer);
    }
    return offers;
  }
}

const byIndex = new WeakMap<TypeIndex, Offers>();

/** Every offer that could match the key, and some that do not. */
export function offersNear(index: TypeIndex, types: Types, key: TypeKey): Set<Offer> {
  if (byIndex.get(index)?.version !== types.version) byIndex.set(index, new Offers(index, types));
  return byIndex.get(index)!.near(key);
}
