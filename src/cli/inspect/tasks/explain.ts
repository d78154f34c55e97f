import type { Location } from '../../../base/errors.js';
import { nameOfKey } from '../../../types/show.js';
import { nameOfSite, type Catalog, type Entry } from '../catalog.js';
import { findService } from '../find.js';
import { injectionsOf } from '../injections.js';
import type { Tasks } from '../protocol.js';
import type { Explanation } from '../results.js';
import type { Session } from '../session.js';
import { spellValue } from '../spelling.js';

function madeBy(catalog: Catalog, { spec, node }: Entry): string | undefined {
  const recipe = node?.recipe;
  switch (recipe?.kind) {
    case 'new':
      return `new ${recipe.class.name}()`;
    case 'factory':
      return `${spellValue(recipe.callee, String)}${recipe.method === undefined ? '' : `.${recipe.method}`}()`;
    case 'given':
    case 'value':
      return `the value ${spellValue(recipe.value, catalog.reveal(spec, spec.given?.value))}`;
    case 'synthetic':
      return 'scope.set()';
    default:
      return undefined;
  }
}

function classLocationOf({ build }: Catalog, { spec }: Entry): Location | undefined {
  if (!spec.class || (spec.origin && 'record' in spec.origin)) return undefined;
  const record = build.classes.record(spec.class);
  return record && build.locations.of({ record, module: build.classes.sources.get(spec.class)?.module });
}

function traitsOf({ examined }: Catalog, { spec, node }: Entry): string[] {
  const traits = {
    primary: spec.primary,
    fallback: spec.fallback,
    eager: spec.eager,
    asynchronous: node && examined.analysis.awaited.has(node),
    deprecated: spec.deprecated !== undefined,
    [`priority ${spec.priority}`]: spec.priority,
  };
  return Object.keys(traits).filter((name) => traits[name]);
}

export async function explain(session: Session, { service }: Tasks['explain']['input']): Promise<Explanation> {
  const catalog = await session.catalog();
  const { build } = catalog;
  const entry = findService(catalog, service);
  const { spec, node } = entry;
  const leadsHere = (alias: string): boolean => {
    const choice = build.providers.choose(alias);
    return choice.kind === 'found' && choice.spec === spec;
  };
  const wrappings = [...build.decorations.wrappings];
  // What a removed service was meant for shows in its users, which are removed too.
  const users = (entry.removed ? catalog.entries : catalog.kept).flatMap((user) => catalog.usesOf(user));
  const reveal = catalog.reveal(
    spec,
    spec.calls.map(({ args }) => args),
  );
  return {
    ...catalog.describe(entry),
    classLocation: classLocationOf(catalog, entry),
    madeBy: madeBy(catalog, entry),
    traits: traitsOf(catalog, entry),
    provides: spec.provides.map((key) => nameOfKey(key)),
    aliases: [...build.registry.aliases.keys()].filter(leadsHere).map((key) => nameOfKey(key)),
    decorates: build.decorations.innerOf(spec)?.name,
    decoratedBy: wrappings.filter(([, { target }]) => target === spec).map(([wrapper]) => wrapper.name),
    parameters: injectionsOf(catalog, entry),
    calls:
      node?.calls.map(({ method, args }) => `${method}(${args.map((arg) => spellValue(arg, reveal)).join(', ')})`) ??
      [],
    usedBy: users
      .filter(({ to }) => to === entry)
      .map(({ from, site }) => ({ ...catalog.link(from), through: nameOfSite(site) })),
    changedBy: spec.changedBy,
    problems: catalog.problemsOf(entry),
  };
}
