import { isWrapping } from '../../annotations/marker-kinds.js';
import { listOf } from '../../base/plain-data.js';
import type { KnownReference } from '../../definition/references.js';
import type { Spec } from '../../definition/spec.js';
import { usesOfTag } from '../../definition/tags.js';
import { isTemplate } from '../../definition/templates.js';
import type { Fault, Node, Value } from '../graph.js';
import { DraftNode, type DraftPoint } from './draft.js';
import { listServices } from './unresolved.js';
import type { Wiring } from './wiring.js';

type TagReference = Extract<KnownReference, { kind: 'tagged' | 'locator' }>;

/** A longer collection becomes one node for all who ask, which keeps the graph and the code linear. */
const LONGEST_REPEATED = 8;
const NO_ITEMS: Value = { kind: 'array', items: [] };

export interface Member {
  /** The service's own definition. `node` may be that of a wrapper around it. */
  readonly spec: Spec;
  readonly node: Node;
  readonly key: string;
  readonly priority: number;
  /** The service is an array, whose elements join the collection. */
  readonly isSpread?: boolean;
}

interface Collection {
  readonly members: readonly Member[];
  readonly specs: ReadonlySet<Spec>;
  shared?: Node;
  /** A member differs with who asks, so the collection cannot be shared. */
  takesConsumer?: boolean;
}

type Shape = 'array' | 'map' | 'locator';

export const collectionOf = (members: readonly Member[]): Collection => ({
  members,
  specs: new Set(members.map(({ spec }) => spec)),
});

function duplicateKey(wiring: Wiring, point: DraftPoint, first: Member, second: Member): Fault {
  return {
    code: 'tag-key-duplicate',
    cause: `Two services have the key "${first.key}" and one priority in ${point.label}:${listServices(wiring.locations, [first.spec, second.spec])}`,
    fix: 'Give one another key, or a higher priority to make it win.',
    origin: second.spec.origin ?? point.origin,
  };
}

/** One member of an array. */
export function itemOf(wiring: Wiring, point: DraftPoint, { node, isSpread }: Member): Value {
  const wanted = isSpread ? undefined : point.wanted;
  const isWrapped = isWrapping(point.kind);
  if (isWrapped && isSpread) {
    const cause = `${point.label} has a function for each provider, but ${node.name} gives an array of unknown length.`;
    return wiring.fault(point, 'argument-unresolvable', cause, 'Take Lazy<T[]>, or write a factory for each element.');
  }
  // A function cannot be left out once its factory turns out to give nothing.
  const value = wiring.link(
    { ...point, primitive: undefined, absent: isWrapped ? 'refused' : undefined, wanted },
    node,
  );
  if (!isSpread) return value;
  const elements: Value = node.spec!.product?.optional ? { kind: 'either', of: value, otherwise: NO_ITEMS } : value;
  return { kind: 'spread', of: elements };
}

export const arrayOf = (members: readonly Member[], items: readonly Value[]): Value => ({
  kind: 'array',
  items,
  hasHoles: members.some(({ node, isSpread }) => isSpread || node.spec!.product?.optional),
});

function assemble(wiring: Wiring, point: DraftPoint, shape: Shape, members: readonly Member[]): Value {
  if (shape === 'array') {
    const distinct = new Map<Node, Member>();
    for (const member of members) if (!distinct.has(member.node)) distinct.set(member.node, member);
    const items = [...distinct.values()].map((member) => itemOf(wiring, point, member));
    return arrayOf(members, items);
  }
  // If a member's factory returns nothing, an array drops it. A map or a locator has listed its key, so it throws.
  const kind = shape === 'locator' ? 'lazy' : point.kind;
  const each: DraftPoint = { ...point, primitive: undefined, absent: 'refused', kind };
  const winners = new Map<string, Member>();
  for (const member of members) {
    const winner = winners.get(member.key);
    if (!winner) winners.set(member.key, member);
    else if (winner.priority === member.priority && winner.node !== member.node) {
      point.node.faults.push(duplicateKey(wiring, point, winner, member));
    }
  }
  const linked = [...winners].map(([key, { node }]) => [key, wiring.link(each, node)] as const);
  return shape === 'map'
    ? { kind: 'map', entries: linked }
    : { kind: 'locator', entries: linked.map(([key, value]) => [key, (value as Value & { node: Node }).node]) };
}

/** A collection leaves out the service that asks for it, and any service that this one wraps. */
export const othersThan = (wiring: Wiring, asker: Spec, members: readonly Member[]): Member[] =>
  members.filter(({ spec }) => spec !== asker && !wiring.decorations.wraps(asker, spec));

export function collectionValue(
  wiring: Wiring,
  point: DraftPoint,
  shape: Shape,
  collection: Collection,
  leftOut: Spec | undefined,
): Value {
  const { members, specs } = collection;
  if (leftOut && (specs.has(leftOut) || leftOut.decorates)) {
    return assemble(wiring, point, shape, othersThan(wiring, leftOut, members));
  }
  const isOwn = (): boolean =>
    isWrapping(point.kind) ||
    (collection.takesConsumer ??= members.some(({ node }) => wiring.copies.takesConsumer(node.spec)));
  if (members.length <= LONGEST_REPEATED || isOwn()) return assemble(wiring, point, shape, members);
  if (!collection.shared) {
    const node = (collection.shared = wiring.add(new DraftNode()));
    node.recipe = { kind: 'value', value: assemble(wiring, { ...point, node, kind: 'argument' }, shape, members) };
  }
  return wiring.link({ ...point, wanted: undefined, primitive: undefined }, collection.shared);
}

/** A generic definition is in a collection once for each of its instances. */
function taggableSpecs({ definitions, decorations, instances }: Wiring): Spec[] {
  const instancesOf = (spec: Spec): Spec[] => (instances.get(spec) ?? []).map((node) => node.spec!);
  return definitions.index.ordered
    .filter((spec) => spec.tags.length > 0 && !decorations.isDropped(spec))
    .flatMap((spec) => (isTemplate(spec) || decorations.isOnlyCopied(spec) ? instancesOf(spec) : spec));
}

function taggedMembers(
  wiring: Wiring,
  tag: string,
  indexBy: string | false | undefined,
  excluded: readonly string[],
  wanted: DraftPoint['wanted'],
): Member[] {
  const byTag = { wanted: wanted?.key, requires: wanted?.requires };
  const specs = wiring.memo('taggable', () => taggableSpecs(wiring));
  let uses = usesOfTag(specs, tag);
  // A service that has the tag several times appears in an array once, with the priority of its first use.
  if (indexBy === undefined) uses = uses.filter(({ spec, use }) => spec.tags.find(({ name }) => name === tag) === use);
  return uses
    .filter(({ spec }) => !excluded.some((id) => id === spec.id || id === spec.ownType))
    .map(({ spec, use: { attributes } }) => {
      const key = indexBy && Object.hasOwn(attributes, indexBy) ? attributes[indexBy] : undefined;
      const node = wiring.outermost(wiring.nodeOf({ spec }), { byTag });
      return { spec, node, key: String(key ?? spec.id), priority: attributes.priority ?? 0 };
    });
}

/** `Tagged`, `Locator` and their references. The value stays empty until the `collect-tags` pass. */
export function taggedValue(wiring: Wiring, point: DraftPoint, reference: TagReference, asker?: Spec): Value {
  const { tag, kind, excludeSelf = true, indexBy = kind === 'locator' ? 'key' : undefined } = reference;
  const shape = kind === 'locator' ? 'locator' : indexBy === undefined ? 'array' : 'map';
  const excluded = listOf(reference.exclude).map((key) => wiring.classes.idOf(key));
  const value: Value = { kind: 'array', items: [] };
  wiring.readTags.add(tag);
  wiring.uncollected.push(() => {
    const memoKey = JSON.stringify([tag, shape, indexBy, excluded, point.wanted?.key]);
    const members = (): Member[] => taggedMembers(wiring, tag, indexBy, excluded, point.wanted);
    const collection = wiring.memo(memoKey, () => collectionOf(members()));
    Object.assign(value, collectionValue(wiring, point, shape, collection, excludeSelf ? asker : undefined));
  });
  return value;
}
