import { didYouMean } from '../../base/nearest.js';
import { nameOfKey } from '../../types/show.js';
import type { Catalog, Entry } from './catalog.js';
import { failure } from './failure.js';

const MOST_LISTED = 20;

const namesOf = ({ spec }: Entry): string[] => [spec.name, ...(spec.class ? [spec.class.name] : [])];

/** Whether the text is part of the service's name, class or id, whatever its case. */
export const mentions = (entry: Entry, text: string): boolean =>
  [entry.id, ...namesOf(entry)].some((name) => name.toLowerCase().includes(text.toLowerCase()));

function aliased({ build }: Catalog, text: string): string[] {
  const ids = [...build.definitions.aliases.keys()].filter((id) => id === text || nameOfKey(id) === text);
  const choices = ids.map((id) => build.definitions.providers.choose(id));
  return choices.flatMap((choice) => (choice.kind === 'found' ? choice.spec.id : []));
}

/** The one service that a class name, an id, an alias, a type or a part of a name stands for. */
export function findService(catalog: Catalog, text: string): Entry {
  const lower = text.toLowerCase();
  const targets = aliased(catalog, text);
  const fromBestToWorst: ((entry: Entry) => boolean)[] = [
    ({ id }) => id === text,
    ({ spec }) => spec.name === text,
    ({ id }) => targets.includes(id),
    (entry) => namesOf(entry).includes(text),
    ({ spec }) => spec.provides.some((key) => key === text || nameOfKey(key) === text),
    (entry) => namesOf(entry).some((name) => name.toLowerCase() === lower),
    (entry) => namesOf(entry).some((name) => name.toLowerCase().includes(lower)),
    (entry) => mentions(entry, text),
  ];
  for (const test of fromBestToWorst) {
    const matches = catalog.entries.filter(test);
    const kept = matches.filter(({ removed }) => removed === undefined);
    const isOneId = matches.length > 0 && matches.every(({ id }) => id === matches[0]!.id);
    if (isOneId) return kept[0] ?? matches[0]!;
    if (matches.length > 0) throw ambiguous(catalog, text, matches);
  }
  const hint = didYouMean(text, catalog.entries.flatMap(namesOf)) || ' "tenon list" shows them all.';
  throw failure('service-not-found', `No service matches "${text}".${hint}`);
}

function ambiguous({ build }: Catalog, text: string, matches: readonly Entry[]): Error {
  const shown = matches.slice(0, MOST_LISTED);
  const hasNamesakes = new Set(shown.map(({ spec }) => spec.name)).size < shown.length;
  const names = shown.map(({ id, spec }) => (hasNamesakes ? id : spec.name));
  const width = Math.max(...names.map(({ length }) => length));
  const lines = shown.map(
    ({ spec }, index) => `  ${names[index]!.padEnd(width)}  ${build.locations.text(spec.origin)}`,
  );
  const rest = matches.length > shown.length ? [`  and ${matches.length - shown.length} more`] : [];
  const message = [`${matches.length} services match "${text}":`, ...lines, ...rest, 'Name one of them.'];
  return failure('service-ambiguous', message.join('\n'));
}
