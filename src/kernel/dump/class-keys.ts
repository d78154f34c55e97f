// Without the transformer, classes carry no keys. So a dump of sources imports those that need keys, and lists them.
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { recordOf, typesOf, type ClassRecord } from '../../annotations/class-record.js';
import { parseHeader } from '../../annotations/record-format.js';
import { isApplicationCode, isInstalled, isSource } from '../../base/module-paths.js';
import { array, quote } from '../../codegen/literals.js';
import { exportsOf } from '../../discovery/exports.js';
import { importModule } from '../../discovery/modules.js';
import { headOf, isTypeKey } from '../../types/key.js';
import { functionsInReach, type Draft } from './draft.js';
import { SourceClasses } from './source-classes.js';

export interface ClassKeys {
  /** For the runtime's `withKeys`. */
  readonly rows: readonly string[];
  readonly foreign: readonly string[];
  readonly unreachable: readonly string[];
  /** The keys that belong to a class. They need no entry in `ids`. */
  readonly keys: ReadonlySet<string>;
}

const keysInReach = (draft: Draft): Set<string> =>
  new Set([...functionsInReach(draft).keys()].map((target) => draft.checked.classes.idOf(target)));

async function addImport(
  { checked, linker, exportSites }: Draft,
  module: string,
  { header }: ClassRecord,
): Promise<boolean> {
  const exports = await importModule(module, checked.settings.callers).catch(() => ({}));
  for (const [value, path] of exportsOf(exports)) {
    if (typeof value !== 'function' || recordOf(value)?.header !== header) continue;
    linker.imported(value, value.name);
    exportSites.set(value, { module, path });
    return true;
  }
  return false;
}

/**
 * Imports the classes that the container never constructs, but must know: those that `get` serves, such as an abstract
 * class that a service implements, and those of a type whose key a service was given, such as the events of a listener.
 * Returns the ones of the second kind that it could not import.
 */
async function importKeyClasses(draft: Draft): Promise<ClassRecord[]> {
  const { checked, linker, finder, exportSites, options } = draft;
  const known = keysInReach(draft);
  const served = new Set([...checked.graph.table.served.values()].flat());
  const given = new Set([...linker.texts].filter(isTypeKey).map(headOf));
  if (given.size === 0 && [...served].every((key) => typeof key !== 'string' || known.has(key))) return [];

  const files = [...new Set([...(options.project?.files ?? []).map((file) => resolve(file)), ...finder.loadedFiles])];
  const ownSources = files.filter((file) => isSource(file) && isApplicationCode(file) && !isInstalled(file));
  const sources = new SourceClasses(ownSources.sort());
  const imported = new Set([...exportSites.values()].map(({ module }) => module));
  const givenTypesOf = ({ key, body }: ClassRecord): string[] =>
    [key, ...(body.provides ?? [])].filter((type) => given.has(headOf(type)));
  const missed: ClassRecord[] = [];
  for await (const [file, record] of sources.records()) {
    if (known.has(record.key) || (!served.has(record.key) && givenTypesOf(record).length === 0)) continue;
    const canImport = imported.has(file) || (await sources.canBeImported(file));
    if (!canImport || !(await addImport(draft, file, record))) missed.push(record);
  }
  // A class inherits the keys of the nearest base that has some.
  const bases = [...functionsInReach(draft).keys()].map((base) => recordOf(base) && typesOf(base));
  const isCovered = (record: ClassRecord): boolean =>
    givenTypesOf(record).every((type) =>
      bases.some((types) => types?.includes(type) && [record.key, ...(record.body.provides ?? [])].includes(types[0]!)),
    );
  return missed.filter((record) => !isCovered(record));
}

export async function classKeysOf(draft: Draft): Promise<ClassKeys> {
  const unreachable = (await importKeyClasses(draft)).map(({ header }) => {
    const { name, file } = parseHeader(header);
    return `${name} (${file})`;
  });
  const rows = [...functionsInReach(draft)]
    .filter(([target]) => recordOf(target))
    .map(([target, code]) => array([code, ...typesOf(target).map(quote)]));
  const foreign = [...functionsInReach(draft)].flatMap(([target, code]) => {
    const { specifier, path = [] } = draft.exportSites.get(target) ?? {};
    const isCopied = specifier !== undefined && !isBuiltin(specifier) && !recordOf(target);
    return isCopied ? array([code, quote(`${specifier}#${path.join('.')}`)]) : [];
  });
  return { rows, foreign, unreachable, keys: keysInReach(draft) };
}
