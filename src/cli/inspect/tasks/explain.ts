import type { Location } from '../../../base/errors.js';
import { callsOf } from '../../../compiler/graph.js';
import { nameOfKey } from '../../../types/show.js';
import { nameOfPoint, type Catalog, type Entry } from '../catalog.js';
import { findService } from '../find.js';
import { injectionsOf } from '../injections.js';
import type { Tasks } from '../protocol.js';
import type { Explanation } from '../results.js';
import type { Session } from '../session.js';
import { formatValue } from '../format.js';

function madeBy(catalog: Catalog, { spec, node }: Entry): string | undefined {
  const recipe = node?.recipe;
  switch (recipe?.kind) {
    case 'new':
      return `new ${recipe.class.name}()`;
    case 'factory':
      return `${formatValue(recipe.callee, String)}${recipe.method === undefined ? '' : `.${recipe.method}`}()`;
    case 'given':
    case 'value':
      return `the value ${formatValue(recipe.value, catalog.reveal(spec, spec.given?.value))}`;
    case 'synthetic':
      return 'scope.set()';
    default:
      return undefined;
  }
}

export function classLocationOf({ build }: Catalog, { spec }: Entry): Location | undefined {
  if (!spec.class || (spec.origin && 'record' in spec.origin)) return undefined;
  const record = build.classes.record(spec.class);
  return record && build.locations.of({ record, module: build.classes.sources.get(spec.class)?.module });
}

export function traitsOf({ build }: Catalog, { spec, node }: Entry): string[] {
  const traits = {
    primary: spec.primary,
    fallback: spec.fallback,
    eager: spec.eager,
    asynchronous: node && build.analysis.awaited.has(node),
    [`one for each "${spec.scope}"`]: spec.scope,
    [`stopped by ${spec.stops.map((method) => `${method}()`).join(' and ')}`]: spec.stops.length,
    'never closed': spec.dispose === false,
    deprecated: spec.deprecated !== undefined,
    [`priority ${spec.priority}`]: spec.priority,
  };
  return Object.keys(traits).filter((name) => traits[name]);
}

export async function explain(session: Session, { service }: Tasks['explain']['input']): Promise<Explanation> {
  const catalog = await session.catalog();
  const { definitions } = catalog.build;
  const entry = findService(catalog, service);
  const { spec, node } = entry;
  const leadsHere = (alias: string): boolean => {
    const choice = definitions.providers.choose(alias);
    return choice.kind === 'found' && choice.spec === spec;
  };
  const wrappings = [...definitions.decorations.wrappings];
  // A removed service's users were removed too, so search all entries for them.
  const users = (entry.removed ? catalog.entries : catalog.kept).flatMap((user) => catalog.usesOf(user));
  const [calls, written] = [node ? callsOf(node) : [], spec.calls.map(({ args }) => args)];
  const reveal = catalog.reveal(spec, written);
  return {
    ...catalog.describe(entry),
    classLocation: classLocationOf(catalog, entry),
    madeBy: madeBy(catalog, entry),
    traits: traitsOf(catalog, entry),
    provides: spec.provides.map((key) => nameOfKey(key)),
    aliases: [...definitions.aliases.keys()].filter(leadsHere).map((key) => nameOfKey(key)),
    decorates: definitions.decorations.innerOf(spec)?.name,
    decoratedBy: wrappings.filter(([, { target }]) => target === spec).map(([wrapper]) => wrapper.name),
    parameters: injectionsOf(catalog, entry, 'parameters'),
    properties: injectionsOf(catalog, entry, 'properties'),
    calls: calls.map(({ method, args }) => `${method}(${args.map((it) => formatValue(it, reveal)).join(', ')})`),
    usedBy: users
      .filter(({ to }) => to === entry)
      .map(({ from, point }) => ({ ...catalog.link(from), through: nameOfPoint(point) })),
    changedBy: spec.changedBy,
    problems: catalog.problemsOf(entry),
  };
}
