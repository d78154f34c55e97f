import type { Key } from '../base/key.js';
import { contains, headOf, isTypeKey, parse, type TypeKey } from '../types/key.js';
import { Fit } from '../types/matches.js';
import { Candidates, fitOf, type Candidate } from './candidates.js';
import type { Classes } from './classes.js';
import type { Registry } from './registry.js';
import type { Spec } from './spec.js';
import { needsTypeArguments } from './templates.js';

/** Why a candidate won. */
export type Reason =
  'exact' | 'alias' | 'primary' | 'only' | 'fallback' | 'generic' | 'factory' | 'identical' | 'wildcard';

export type Choice =
  /** `aliases` are those that were followed. `viewed` is the key that matched, as `T` does for `Readonly<T>`. */
  | (Candidate & {
      readonly kind: 'found';
      readonly reason: Reason;
      readonly aliases: readonly string[];
      readonly viewed?: TypeKey;
    })
  /** `doubts` is set where a type could not be read. It lists the services that might provide it, if any are known. */
  | { readonly kind: 'missing'; readonly id: string; readonly doubts?: readonly Spec[] }
  | { readonly kind: 'ambiguous'; readonly id: string; readonly candidates: readonly Spec[] }
  | { readonly kind: 'circular'; readonly aliases: readonly string[] };

/** Keeps a candidate for the key, drops it with `[]`, or replaces it, as a wrapper is by its copies. */
export type CandidateFilter = (candidate: Candidate, key: TypeKey) => Candidate | readonly Candidate[];

const NO_ALIASES: readonly string[] = [];

/** The rules by which a key picks a definition, before any decoration. */
export class Providers {
  readonly #candidates: Candidates;

  constructor(
    private readonly registry: Registry,
    private readonly classes: Classes,
  ) {
    this.#candidates = new Candidates(registry, classes.types);
  }

  /** Every member of a collection of the type, in definition order. Some may be in doubt: see `Fit.unknown`. */
  all(key: TypeKey, admit?: CandidateFilter): Candidate[] {
    const candidates = this.#candidates.withViews(key, 'every');
    return admit ? candidates.flatMap((candidate) => admit(candidate, key)) : candidates;
  }

  /** The definitions that an `autoconfigure` rule for the type applies to. A generic one must fit in every instance. */
  definitionsOf(key: TypeKey): Spec[] {
    const isWhole = ({ typeArguments, isEveryInstance, as, fit }: Candidate): boolean =>
      as !== 'elements' && fit !== Fit.unknown && (!typeArguments || !!isEveryInstance || key.includes('$'));
    return [...new Set(this.all(key).flatMap((candidate) => (isWhole(candidate) ? candidate.spec : [])))];
  }

  /** The candidates that a single parameter of the type chooses among. */
  rivals(key: TypeKey, admit?: CandidateFilter): Candidate[] {
    const candidates = this.#candidates.of(key, 'one');
    return admit ? candidates.flatMap((candidate) => admit(candidate, key)) : candidates;
  }

  /** The definition that a key stands for. `asker` is never its own candidate. */
  choose(key: Key, asker?: Spec, admit?: CandidateFilter): Choice {
    let id = this.classes.idOf(key);
    let aliases = NO_ALIASES;
    for (let alias = this.registry.aliases.get(id); alias; alias = this.registry.aliases.get(id)) {
      if (aliases.includes(id)) return { kind: 'circular', aliases: [...aliases.slice(aliases.indexOf(id)), id] };
      aliases = [...aliases, id];
      id = this.classes.idOf(alias.target);
    }
    const named = this.registry.ofOwnType(id);
    const exact = this.registry.specs.get(id) ?? (named?.factory ? undefined : named);
    if (exact && exact !== asker) {
      return { kind: 'found', spec: exact, reason: aliases.length > 0 ? 'alias' : 'exact', aliases };
    }
    // An alias that leads back to the asker must not hide the other providers.
    const type = exact && aliases.length > 0 ? aliases[0]! : id;
    if (!isTypeKey(type) && !type.includes('<')) return { kind: 'missing', id: type };
    return this.#byType(type, exact ? NO_ALIASES : aliases, asker, admit);
  }

  #byType(id: TypeKey, aliases: readonly string[], asker?: Spec, admit?: CandidateFilter): Choice {
    const { types } = this.classes;
    const isOther = ({ spec }: Candidate): boolean => spec !== asker;
    // Fast path: most keys have a provider that declares exactly them, and no looser match could beat it.
    const declaring = (this.registry.index.closed.get(id) ?? []).flatMap((spec) =>
      needsTypeArguments(spec) || spec === asker ? [] : admit ? admit({ spec }, id) : { spec },
    );
    const isDecided = !id.includes('Unreadable<') && declaring.some(({ spec }) => !spec.fallback);
    const all = isDecided ? declaring : this.rivals(id, admit).filter(isOther);
    const sure = all.filter(({ fit }) => fit !== Fit.unknown);

    // For `type A = B` or `Readonly<B>`, try `B` too, so that its aliases and exact registrations count.
    const type = parse(id);
    const synonym = types.resolve(type).key;
    const hasOwnProvider = sure.some((candidate) => fitOf(candidate) === Fit.exact);
    const viewed =
      synonym !== id && !hasOwnProvider ? synonym : sure.length === 0 ? this.#candidates.viewedBy(id) : undefined;
    const further = viewed === undefined ? undefined : this.choose(viewed, asker, admit);
    if (further?.kind === 'found') return { viewed, ...further, aliases: [...aliases, ...further.aliases] };
    if (sure.length > 0) return bestOf(sure, id, aliases);
    if (further && (further.kind !== 'missing' || further.doubts)) return further;
    const isInDoubt = all.length > 0 || types.isUnsettled(types.resolve(type));
    return { kind: 'missing', id, doubts: isInDoubt ? all.map(({ spec }) => spec) : undefined };
  }
}

function bestOf(candidates: readonly Candidate[], id: TypeKey, aliases: readonly string[]): Choice {
  let best = candidates;
  const prefer = (test: (candidate: Candidate) => unknown): boolean => {
    const kept = best.length > 1 ? best.filter(test) : best;
    const decided = kept.length > 0 && kept.length < best.length;
    if (decided) best = kept;
    return decided;
  };
  prefer((candidate) => fitOf(candidate) <= Fit.compatible);
  prefer((candidate) => fitOf(candidate) <= Fit.narrower);
  prefer(({ spec }) => !spec.fallback);
  prefer(({ as = 'declared' }) => as === 'declared');
  prefer(({ typeArguments }) => !typeArguments);
  prefer((candidate) => fitOf(candidate) === Fit.exact);
  prefer((candidate) => fitOf(candidate) <= Fit.identical);
  const primary = prefer(({ spec }) => spec.primary);
  // Asked for `Store<User>`, the generic class `Store` itself beats its generic subclasses.
  if (!primary) prefer(({ spec, typeArguments }) => typeArguments && headOf(spec.id) === headOf(id));
  const factory = prefer(({ spec, through = [id] }) => spec.factory && through.includes(spec.ownType!));
  // Of `Disk & Closeable`, the class itself beats its subclasses.
  prefer(({ spec }) => contains(parse(id), ({ key }) => key === spec.id) && !spec.factory);
  if (best.length > 1) return { kind: 'ambiguous', id, candidates: best.map(({ spec }) => spec) };
  const reason = factory ? 'factory' : primary ? 'primary' : reasonFor(best[0]!);
  return { kind: 'found', ...best[0]!, reason, aliases };
}

function reasonFor(winner: Candidate): Reason {
  if (winner.typeArguments) return 'generic';
  if (fitOf(winner) > Fit.compatible) return 'wildcard';
  return winner.spec.fallback ? 'fallback' : fitOf(winner) > Fit.exact ? 'identical' : 'only';
}
