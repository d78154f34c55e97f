import { listOf } from '../../base/plain-data.js';
import { isTemplate } from '../../definition/providers.js';
import type { KnownReference } from '../../definition/references.js';
import type { Spec } from '../../definition/spec.js';
import { usesOfTag, type TaggedSpec } from '../../definition/tags.js';
import { Node, type Fault, type Site, type Value } from '../graph.js';
import { listServices } from './unresolved.js';
import type { Wiring } from './wiring.js';

type TagReference = Extract<KnownReference, { kind: 'tagged' | 'locator' }>;

/** A longer collection becomes one node for all who ask, which keeps the graph and the code linear. */
const LONGEST_REPEATED = 8;

interface Member {
  /** Before decoration. */
  readonly spec: Spec;
  readonly node: Node;
  readonly key: string;
  readonly priority: number;
}

interface Collection {
  readonly members: readonly Member[];
  readonly specs: ReadonlySet<Spec>;
  shared?: Node;
}

type Shape = 'array' | 'map' | 'locator';

function collectionOf(wiring: Wiring, memoKey: string, list: () => Member[]): Collection {
  if (!wiring.memo.has(memoKey)) {
    const members = list();
    wiring.memo.set(memoKey, { members, specs: new Set(members.map(({ spec }) => spec)) });
  }
  return wiring.memo.get(memoKey) as Collection;
}

function duplicateKey(wiring: Wiring, site: Site, first: Member, second: Member): Fault {
  return {
    code: 'tag-key-duplicate',
    cause: `Two services have the key "${first.key}" and one priority in ${site.label}:${listServices(wiring.build, [first.spec, second.spec])}`,
    fix: 'Give one another key, or a higher priority to make it win.',
    origin: second.spec.origin ?? site.origin,
  };
}

function assemble(wiring: Wiring, site: Site, shape: Shape, members: readonly Member[]): Value {
  const each: Site = { ...site, primitive: undefined, kind: shape === 'locator' ? 'lazy' : site.kind };
  if (shape === 'array') {
    return {
      kind: 'array',
      items: [...new Set(members.map(({ node }) => node))].map((node) => wiring.link(each, node)),
    };
  }
  const winners = new Map<string, Member>();
  for (const member of members) {
    const winner = winners.get(member.key);
    if (!winner) winners.set(member.key, member);
    else if (winner.priority === member.priority && winner.node !== member.node) {
      site.node.faults.push(duplicateKey(wiring, site, winner, member));
    }
  }
  const linked = [...winners].map(([key, { node }]) => [key, wiring.link(each, node), node] as const);
  return shape === 'map'
    ? { kind: 'map', entries: linked.map(([key, value]) => [key, value]) }
    : { kind: 'locator', entries: linked.map(([key, , node]) => [key, node]) };
}

/** `leftOut` is the service that asks: it is no member, and neither is anything that it wraps. */
function collectionValue(
  wiring: Wiring,
  site: Site,
  shape: Shape,
  collection: Collection,
  leftOut: Spec | undefined,
): Value {
  const { members, specs } = collection;
  if (leftOut && (specs.has(leftOut) || leftOut.decorates)) {
    const isOther = ({ spec }: Member): boolean => spec !== leftOut && !wiring.decorations.wraps(leftOut, spec);
    return assemble(wiring, site, shape, members.filter(isOther));
  }
  if (members.length <= LONGEST_REPEATED) return assemble(wiring, site, shape, members);
  if (!collection.shared) {
    const node = (collection.shared = wiring.add(new Node()));
    node.recipe = { kind: 'value', value: assemble(wiring, { ...site, node, kind: 'argument' }, shape, members) };
  }
  return wiring.link({ ...site, wanted: undefined, primitive: undefined }, collection.shared);
}

/** `T[]`. */
export function providersValue(wiring: Wiring, site: Site, type: string, asker: Spec | undefined): Value {
  const { decorations } = wiring;
  const collection = collectionOf(wiring, `all ${type}`, () =>
    wiring.build.providers
      .all(type, decorations.barred)
      .map((candidate) => {
        const own = wiring.nodeOf(candidate);
        const outer = decorations.outermost(candidate.spec, { type });
        const node = outer === candidate.spec ? own : wiring.nodeOf({ spec: outer });
        return { spec: own.spec!, node, key: '', priority: candidate.spec.priority ?? 0 };
      })
      .sort((a, b) => b.priority - a.priority),
  );
  return collectionValue(wiring, site, 'array', collection, asker);
}

/** A generic definition is in a collection once for each of its instances. */
function taggableSpecs(wiring: Wiring): Spec[] {
  if (!wiring.memo.has('taggable')) {
    const specs = wiring.build.registry.index.ordered
      .filter((spec) => spec.tags.length > 0 && !wiring.decorations.isDropped(spec))
      .flatMap((spec) => (isTemplate(spec) ? (wiring.instances.get(spec) ?? []).map((node) => node.spec!) : spec));
    wiring.memo.set('taggable', specs);
  }
  return wiring.memo.get('taggable') as Spec[];
}

function taggedMembers(
  wiring: Wiring,
  tag: string,
  indexBy: string | false | undefined,
  excluded: readonly string[],
): Member[] {
  let uses: TaggedSpec[] = usesOfTag(taggableSpecs(wiring), tag);
  // In an array a service stands once, where its first use of the tag puts it.
  if (indexBy === undefined) uses = uses.filter(({ spec, use }) => spec.tags.find(({ name }) => name === tag) === use);
  return uses
    .filter(({ spec }) => !excluded.some((id) => id === spec.id || id === spec.ownType))
    .map(({ spec, use: { attributes } }) => {
      const key = indexBy && Object.hasOwn(attributes, indexBy) ? attributes[indexBy] : undefined;
      const node = wiring.nodeOf({ spec: wiring.decorations.outermost(spec, { byTag: true }) });
      return { spec, node, key: String(key ?? spec.id), priority: attributes.priority ?? 0 };
    });
}

/** `Tagged`, `Locator` and their references. The value stays empty until the `collect-tags` pass. */
export function taggedValue(wiring: Wiring, site: Site, reference: TagReference, asker: Spec | undefined): Value {
  const { tag, kind, excludeSelf = true, indexBy = kind === 'locator' ? 'key' : undefined } = reference;
  const shape = kind === 'locator' ? 'locator' : indexBy === undefined ? 'array' : 'map';
  const excluded = listOf(reference.exclude).map((key) => wiring.build.classes.idOf(key));
  const value: Value = { kind: 'array', items: [] };
  wiring.build.readTags.add(tag);
  wiring.uncollected.push(() => {
    const memoKey = JSON.stringify([tag, shape, indexBy, excluded, site.wanted?.key]);
    const collection = collectionOf(wiring, memoKey, () => taggedMembers(wiring, tag, indexBy, excluded));
    Object.assign(value, collectionValue(wiring, site, shape, collection, excludeSelf ? asker : undefined));
  });
  return value;
}
