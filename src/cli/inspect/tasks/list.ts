import { append } from '../../../base/plain-data.js';
import type { Value, Variable } from '../../../compiler/graph.js';
import { displayPath } from '../../../definition/origin.js';
import { usesOfTag } from '../../../definition/tags.js';
import type { Catalog, Entry } from '../catalog.js';
import { mentions } from '../find.js';
import type { ListKind, Tasks } from '../protocol.js';
import type { Listing } from '../results.js';
import type { Session } from '../session.js';
import { processorsOf, formatData } from '../format.js';

const HOOKS = ['build', 'prepend', 'load', 'boot', 'shutdown'] as const;

/** The entries with this tag, in the order in which they would be injected. */
function tagged(entries: readonly Entry[], tag: string): Entry[] {
  const bySpec = new Map(entries.map((entry) => [entry.spec, entry]));
  return [...new Set(usesOfTag(bySpec.keys(), tag).map(({ spec }) => bySpec.get(spec)!))];
}

function tags(catalog: Catalog): Listing['tags'] {
  const byTag = new Map<string, Entry[]>();
  for (const entry of catalog.kept) for (const { name } of entry.spec.tags) append(byTag, name, entry);
  return [...byTag.keys()]
    .sort()
    .map((name) => ({ name, services: tagged(byTag.get(name)!, name).map((entry) => catalog.link(entry)) }));
}

function parameters({ build, disclosure }: Catalog): Listing['parameters'] {
  return [...build.parameters.values.keys()].sort().map((name) => {
    const { value, bundle, origin } = build.parameters.values.get(name)!;
    const reveal = (text: string): string => (origin ? disclosure.mask(text) : text);
    const shown = disclosure.showsParameter(name) ? formatData(value, reveal) : undefined;
    return { name, value: shown, bundle, location: build.locations.of(origin) };
  });
}

function variablesIn(value: Value): Variable[] {
  if (value.kind === 'variable')
    return value.variable.checks ? variablesIn(value.variable.checks.source) : [value.variable];
  if (value.kind === 'record') return value.entries.flatMap(([, item]) => variablesIn(item));
  return 'items' in value ? value.items.flatMap(variablesIn) : [];
}

function variables({ build }: Catalog): Listing['variables'] {
  const { graph } = build;
  const users = new Map<Variable, string[]>();
  for (const { name, variables } of graph.nodes)
    for (const variable of variables) if (name) append(users, variable, name);
  for (const [name, value] of graph.parameters)
    for (const variable of variablesIn(value)) append(users, variable, `param(${name})`);
  const atBoot = graph.variables
    .filter(({ checks }) => !checks)
    .map((variable) => ({
      name: variable.name,
      readAt: 'boot' as const,
      processors: processorsOf(variable),
      required: !variable.optional && !variable.unset && !variable.steps.some(({ kind }) => kind === 'default'),
      usedBy: [...new Set(users.get(variable))],
      location: build.locations.of(variable.origin),
    }));
  const whileBuilding = build.config.variables.map(({ name, path, origin }) => ({
    name,
    readAt: 'build' as const,
    usedBy: [path],
    location: build.locations.of(origin),
  }));
  const deciding = [...new Set(build.conditions.tests.map(([name]) => name))].map((name) => ({
    name,
    readAt: 'build' as const,
    usedBy: ['when'],
  }));
  return [...atBoot, ...whileBuilding, ...deciding].sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
}

function bundles({ build, kept }: Catalog): Listing['bundles'] {
  return [...build.settings.bundles].map(([name, { bundle, directory }]) => ({
    name,
    requires: bundle.requires?.map((required) => required.name) ?? [],
    hooks: HOOKS.filter((hook) => bundle[hook]),
    services: kept.filter(({ spec }) => spec.bundle === name).length,
    root: directory && displayPath(directory),
  }));
}

const passes = ({ build }: Catalog): Listing['passes'] => build.passes;

const LISTS = { tags, parameters, variables, bundles, passes } satisfies Partial<Record<ListKind, unknown>>;

export async function list(session: Session, input: Tasks['list']['input']): Promise<Listing> {
  const { kind, text = '', tag, removed } = input;
  const catalog = await session.catalog();
  if (kind !== 'services')
    return { [kind]: LISTS[kind](catalog)!.filter(({ name }) => name.toLowerCase().includes(text.toLowerCase())) };
  const all = removed ? catalog.entries.filter((entry) => entry.removed) : catalog.kept;
  const entries = tag === undefined ? all : tagged(all, tag);
  return { services: entries.filter((entry) => mentions(entry, text)).map((entry) => catalog.describe(entry)) };
}
