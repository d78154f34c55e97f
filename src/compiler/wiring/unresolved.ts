import { headOf, isOpen, isTypeKey, nameOfKey } from '../../annotations/type-keys.js';
import { didYouMean } from '../../base/nearest.js';
import { append } from '../../base/plain-data.js';
import type { Build } from '../../definition/build.js';
import type { Choice } from '../../definition/providers.js';
import type { Spec } from '../../definition/spec.js';
import type { Site, Value } from '../graph.js';
import type { Wiring } from './wiring.js';

const MOST_LISTED = 10;
/** Looking for a typo compares with every id, so with very many faults only the first get it. */
const MOST_TYPO_SEARCHES = 50;

/** Services with their places, a line each. */
export function listServices(build: Build, specs: readonly Spec[]): string {
  const shown = specs.slice(0, MOST_LISTED);
  const width = Math.max(...shown.map(({ name }) => name.length));
  const lines = shown.map(({ name, origin }) => `\n  ${name.padEnd(width)}  ${build.locations.text(origin)}`.trimEnd());
  return lines.join('') + (specs.length > shown.length ? `\n  and ${specs.length - shown.length} more` : '');
}

const bareNameOf = (key: string): string => nameOfKey(headOf(key));

/** Providers of types that are spelled like this one, but are declared elsewhere or have other type arguments. */
function namesakesOf(wiring: Wiring, key: string): { readonly key: string; readonly spec: Spec }[] {
  type Namesakes = Map<string, { key: string; spec: Spec }[]>;
  let byName = wiring.memo.get('namesakes') as Namesakes | undefined;
  if (!byName) {
    wiring.memo.set('namesakes', (byName = new Map() as Namesakes));
    for (const [type, [spec]] of wiring.build.registry.index.closed)
      append(byName, bareNameOf(type), { key: type, spec: spec! });
  }
  return (byName.get(bareNameOf(key)) ?? [])
    .filter((other) => other.key !== key && !other.key.startsWith('('))
    .slice(0, 3);
}

function adviceForMissing(wiring: Wiring, id: string, asker: Spec | undefined): string {
  const { build } = wiring;
  const inactive = build.inactive.find(({ spec }) => spec.id === id || spec.provides.includes(id));
  if (inactive) {
    const { spec, when } = inactive;
    return `${spec.name} would do, but exists only in ${when}, and this is "${build.settings.environment}". Add one for this environment.`;
  }
  if (!isTypeKey(id)) {
    const searches = ((wiring.memo.get('typo searches') as number | undefined) ?? 0) + 1;
    wiring.memo.set('typo searches', searches);
    const ids = searches > MOST_TYPO_SEARCHES ? [] : [...build.registry.specs.keys(), ...build.registry.aliases.keys()];
    return didYouMean(id, ids).trim() || 'Register a service under that id, or make the reference optional.';
  }
  const name = nameOfKey(id);
  if (isOpen(id))
    return `Nothing fixes the type argument. Register it as idOf<${bareNameOf(id)}<...>>(), or give it no id.`;
  if (asker?.provides.includes(id)) {
    return `A service is never its own candidate. To wrap another ${name}, add one and use @Service({ decorates }).`;
  }
  const namesakes = namesakesOf(wiring, id).map(({ key, spec }) =>
    headOf(key) === headOf(id)
      ? `${spec.name} provides ${nameOfKey(key)}, which has other type arguments.\n`
      : `${spec.name} provides ${key}, which is another type than ${id}.\n`,
  );
  return `${namesakes.join('')}Mark a class that is or implements ${name} with @Service() in a scanned file, or register one.`;
}

/** Says why a key led to no service. */
export function reportUnresolved(
  wiring: Wiring,
  site: Site,
  outcome: Exclude<Choice, { kind: 'found' }>,
  asker: Spec | undefined,
  who = asker?.name ?? site.node.name,
): Value {
  if (outcome.kind === 'circular') {
    return wiring.fault(site, 'service-circular', `${who} needs an alias that leads back to itself for ${site.label}.`);
  }
  const what = wiring.describe(outcome.id);
  if (outcome.kind === 'missing') {
    const cause = isTypeKey(outcome.id)
      ? `${who} needs ${what} for ${site.label}, and no service provides it.`
      : `${who} needs the service ${what} for ${site.label}, and there is none.`;
    return wiring.fault(site, 'service-not-found', cause, adviceForMissing(wiring, outcome.id, asker));
  }
  const { candidates } = outcome;
  const primary = candidates.every((spec) => spec.primary);
  return wiring.fault(
    site,
    'service-ambiguous',
    `${who} needs one ${what} for ${site.label}, and ${candidates.length} services provide it:${listServices(wiring.build, candidates)}`,
    `${primary ? 'Leave only one of them primary' : 'Mark one @Service({ primary: true })'}, or ask for Named<'id', ${what}>.`,
  );
}
