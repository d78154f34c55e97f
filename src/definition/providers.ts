import type { Need } from '../annotations/record-format.js';
import { headOf, isOpen, isTypeKey, match, substitute } from '../annotations/type-keys.js';
import type { Key } from '../base/key.js';
import type { Classes } from './classes.js';
import { byDefinitionOrder, type Registry } from './registry.js';
import type { Spec } from './spec.js';

/** A definition that provides a type. A generic one comes with the type arguments that make it fit. */
export interface Candidate {
  readonly spec: Spec;
  readonly typeArguments?: readonly string[];
}

/** Why a candidate won. */
export type Reason = 'exact' | 'alias' | 'primary' | 'only' | 'fallback' | 'generic';

export type Choice =
  | (Candidate & { readonly kind: 'found'; readonly reason: Reason; readonly aliases: readonly string[] })
  | { readonly kind: 'missing'; readonly id: string }
  | { readonly kind: 'ambiguous'; readonly id: string; readonly candidates: readonly Spec[] }
  | { readonly kind: 'circular'; readonly aliases: readonly string[] };

/** Whether a definition may not be chosen for a type. */
export type Barred = (spec: Spec, key: string) => boolean;

const NO_ALIASES: readonly string[] = [];

/** A generic definition that stands for one service per type argument. A named one or a value stays a single service. */
export const isTemplate = (spec: Spec): boolean => !spec.given && !spec.synthetic && isOpen(spec.id);

/** A template whose dependencies differ with its type arguments, so that it cannot be made without them. */
export function needsTypeArguments(spec: Spec): boolean {
  const mentions = (need: Need): boolean =>
    'of' in need ? mentions(need.of) : 'key' in need && isOpen(need.key ?? '');
  return (
    isTemplate(spec) && (spec.factory !== undefined || !!spec.signature?.parameters.some(({ need }) => mentions(need)))
  );
}

/** The rules by which a key picks a definition, before any decoration. */
export class Providers {
  readonly #registry: Registry;
  readonly #classes: Classes;

  constructor(registry: Registry, classes: Classes) {
    this.#registry = registry;
    this.#classes = classes;
  }

  /** Every provider of a type, in definition order. */
  all(key: string, barred?: Barred): Candidate[] {
    const { closed, open } = this.#registry.index;
    const candidates: Candidate[] = [];
    for (const spec of closed.get(key) ?? []) if (!needsTypeArguments(spec)) candidates.push({ spec });
    const generic = open.size > 0 ? open.get(headOf(key)) : undefined;
    for (const { spec, pattern } of generic ?? []) {
      const typeArguments = match(pattern, key);
      if (!typeArguments || (isTemplate(spec) && !isOpen(key) && isOpen(substitute(spec.id, typeArguments)))) continue;
      // An instance that was registered or replaced by hand is not made a second time.
      const instance = isTemplate(spec) ? substitute(spec.id, typeArguments) : undefined;
      const isListed = ({ spec: other }: Candidate): boolean =>
        other === spec || (instance !== undefined && other.replaces && (other.ownType ?? other.id) === instance);
      if (!candidates.some(isListed)) candidates.push({ spec, typeArguments });
    }
    if (generic) candidates.sort((a, b) => byDefinitionOrder(a.spec, b.spec));
    return barred ? candidates.filter(({ spec }) => !barred(spec, key)) : candidates;
  }

  /** The definition that a key stands for. `asker` is never its own candidate. */
  choose(key: Key, asker?: Spec, barred?: Barred): Choice {
    let id = this.#classes.idOf(key);
    let aliases = NO_ALIASES;
    for (let alias = this.#registry.aliases.get(id); alias; alias = this.#registry.aliases.get(id)) {
      if (aliases.includes(id)) return { kind: 'circular', aliases: [...aliases.slice(aliases.indexOf(id)), id] };
      aliases = [...aliases, id];
      id = this.#classes.idOf(alias.target);
    }
    const named = this.#registry.ofOwnType(id);
    const exact = this.#registry.specs.get(id) ?? (named?.factory ? undefined : named);
    if (exact && exact !== asker) {
      return { kind: 'found', spec: exact, reason: aliases.length > 0 ? 'alias' : 'exact', aliases };
    }
    // An alias that leads back to the asker must not hide the other providers.
    const type = exact && aliases.length > 0 ? aliases[0]! : id;
    if (!isTypeKey(type)) return { kind: 'missing', id: type };
    return this.#among(
      this.all(type, barred).filter(({ spec }) => spec !== asker),
      type,
      exact ? NO_ALIASES : aliases,
    );
  }

  #among(candidates: Candidate[], id: string, aliases: readonly string[]): Choice {
    if (candidates.length === 0) return { kind: 'missing', id };
    let best = candidates;
    const prefer = (test: (candidate: Candidate) => unknown): boolean => {
      const kept = best.filter(test);
      const decided = kept.length > 0 && kept.length < best.length;
      if (decided) best = kept;
      return decided;
    };
    prefer(({ spec }) => !spec.fallback);
    prefer(({ typeArguments }) => !typeArguments);
    const primary = prefer(({ spec }) => spec.primary);
    // Among generic classes, the very class that was asked for is as good as an exact registration.
    if (!primary) prefer(({ spec, typeArguments }) => typeArguments && headOf(spec.id) === headOf(id));
    if (best.length > 1) return { kind: 'ambiguous', id, candidates: best.map(({ spec }) => spec) };
    const winner = best[0]!;
    const reason = primary ? 'primary' : winner.typeArguments ? 'generic' : winner.spec.fallback ? 'fallback' : 'only';
    return { kind: 'found', ...winner, reason, aliases };
  }
}
