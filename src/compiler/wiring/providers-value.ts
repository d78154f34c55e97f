import { isOfType, type Candidate } from '../../definition/candidates.js';
import type { Spec } from '../../definition/spec.js';
import { standsAlone } from '../../definition/templates.js';
import { Fit, satisfies } from '../../types/matches.js';
import { UNDEFINED, type Node, type Value } from '../graph.js';
import { arrayOf, collectionOf, collectionValue, itemOf, othersThan, type Member } from './collections.js';
import type { DraftPoint } from './draft.js';
import { reportUnresolved } from './unresolved.js';
import type { Wiring } from './wiring.js';

function memberOf(wiring: Wiring, { spec, as, through, isEveryInstance }: Candidate, own: Node, type: string): Member {
  const isSpread = as === 'elements';
  const { types } = wiring.classes;
  const matched = isEveryInstance ? own.spec!.provides.filter((key) => satisfies(types, [key], type)) : through;
  const node = wiring.outermost(own, isSpread ? {} : { type, through: matched });
  return { spec: own.spec!, node, key: '', priority: spec.priority ?? 0, isSpread };
}

const byPriority = (members: Member[]): Member[] => members.sort((a, b) => b.priority - a.priority);

/** The instances of a generic service that are of the type and that something else keeps. */
function instancesInUse(wiring: Wiring, candidate: Candidate, type: string, kept: ReadonlySet<Node>): Node[] {
  const { spec, as, otherwise } = candidate;
  const { types } = wiring.classes;
  const isAskedFor = (node: Node): boolean => wiring.askedFor.has(node) || wiring.taken.has(node);
  const inUse = (wiring.instances.get(spec) ?? []).filter((node) => kept.has(node) && isAskedFor(node));
  const instances = inUse.length === 0 && standsAlone(types, spec) ? [wiring.nodeOf({ spec })] : inUse;
  const fitting = instances.filter(({ spec: instance }) =>
    as === 'elements' ? satisfies(types, instance!.product!.elements!, type) : isOfType(types, instance!, type),
  );
  return fitting.length === 0 && otherwise ? [wiring.nodeOf(otherwise)] : fitting;
}

/** A `T[]` with generic members. Which instances are in use is known only in `remove-unused`, so it grows there. */
function openValue(wiring: Wiring, point: DraftPoint, type: string, asker: Spec, candidates: Candidate[]): Value {
  const value: Value = point.hasDefault ? { ...UNDEFINED } : { kind: 'array', items: [] };
  const items = new Map<Node, Value>();
  const update = (kept: ReadonlySet<Node>): boolean => {
    const members = candidates.flatMap((candidate) => {
      if (!candidate.isEveryInstance) return memberOf(wiring, candidate, wiring.nodeOf(candidate), type);
      const nodes = kept.size > 0 ? instancesInUse(wiring, candidate, type, kept) : [];
      return nodes.map((node) => memberOf(wiring, candidate, node, type));
    });
    const others = byPriority(othersThan(wiring, asker, members));
    const before = items.size;
    for (const member of others) if (!items.has(member.node)) items.set(member.node, itemOf(wiring, point, member));
    if (items.size > before)
      Object.assign(value, arrayOf(others, [...new Set(others.map(({ node }) => items.get(node)!))]));
    return items.size > before;
  };
  update(new Set());
  wiring.openCollections.push(update);
  return value;
}

/** The value of a `T[]` parameter: every provider of `T`. */
export function providersValue(wiring: Wiring, point: DraftPoint, type: string, asker: Spec): Value {
  const { all, doubts, isOpen } = wiring.memo(`candidates ${type}`, () => {
    const all = wiring.definitions.providers.all(type, wiring.decorations.admit);
    const doubts = all.filter(({ fit }) => fit === Fit.unknown).map(({ spec }) => spec);
    return { all, doubts, isOpen: all.some((candidate) => candidate.isEveryInstance) };
  });
  if (doubts.length > 0) return reportUnresolved(wiring, point, { kind: 'missing', id: type, doubts }, asker);
  if (isOpen) return openValue(wiring, point, type, asker, all);

  const toMember = (candidate: Candidate): Member => memberOf(wiring, candidate, wiring.nodeOf(candidate), type);
  const collection = wiring.memo(`all ${type}`, () => collectionOf(byPriority(all.map(toMember))));
  const value = collectionValue(wiring, point, 'array', collection, asker);
  return point.hasDefault && value.kind === 'array' && value.items.length === 0 ? UNDEFINED : value;
}
