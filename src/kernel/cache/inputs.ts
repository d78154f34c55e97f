import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isSource } from '../../base/module-paths.js';
import { storedRecordOf } from '../../base/record-property.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import type { Search } from '../../definition/inputs.js';
import { Packages } from '../../definition/packages.js';
import { exportsOf } from '../../discovery/exports.js';
import { currentHost } from '../../discovery/host.js';
import { findModules } from '../../discovery/module-files.js';
import { importModules } from '../../discovery/modules.js';
import { changedSince, digestOf, isUnchanged, stateOf, type FileState } from './file-state.js';

/** All that a compiled container came from, apart from the kernel's options. */
export interface Inputs {
  readonly files: Readonly<Record<string, FileState>>;
  /** Each with a digest of what it found. */
  readonly searches: readonly (readonly [Search, string])[];
  /** Under a loader, records also depend on type-only files that never load, so the records themselves are compared. */
  readonly records: readonly [modules: readonly string[], digest: string];
  /** The one process that may use this entry. Set if a module changed after it started, so it may run older code. */
  readonly onlyFor?: string;
}

const thisProcess = (): string => `${process.pid} ${performance.timeOrigin}`;

const listingOf = (files: readonly string[], cacheFolder: string): string =>
  digestOf(files.filter((file) => !file.startsWith(cacheFolder + sep)).join('\n'));

async function runSearch(search: Search): Promise<string[]> {
  if (search.for === 'modules') return findModules(search);
  return (await import('../../config/files/search.js')).findConfigFiles(search);
}

async function recordsIn(modules: readonly string[], callers: readonly string[]): Promise<string> {
  const records = (await importModules(modules, callers))
    .flatMap((exports) => [...exportsOf(exports)])
    .flatMap(([value]) => (typeof value === 'function' ? (storedRecordOf(value)?.slice(0, 3) ?? []) : []));
  return digestOf(records.join('\n'));
}

/** `imported` are the modules that the dump imports. */
export async function inputsOf(
  build: Pick<ReadonlyBuild, 'inputs' | 'classes' | 'settings'>,
  imported: readonly string[],
  cacheFolder: string,
  began: number,
): Promise<Inputs | undefined> {
  const { LoadedScripts } = await import('../dump/scripts.js');
  const scripts = new LoadedScripts();
  scripts.close();
  // A hook may call any loaded code, so every loaded file is an input.
  const code = scripts.files.filter((file) => !file.startsWith(cacheFolder + sep));
  const read = [...build.inputs.files].filter((file) => !file.startsWith(cacheFolder + sep));
  const project = currentHost() && new Packages().of(build.settings.root)?.folder;
  const settings = project
    ? readdirSync(project)
        .filter((name) => /^(tsconfig.*|package)\.json$/.test(name))
        .map((name) => join(project, name))
    : [];
  const files = Object.fromEntries([...code, ...read, ...settings].map((file) => [file, stateOf(file)]));
  if (read.some((file) => changedSince(file, began))) return undefined;

  const sources = [...new Set([...build.classes.modules.keys(), ...imported])].filter(isSource);
  return {
    files,
    searches: [...build.inputs.searches].map(([search, found]) => [search, listingOf(found, cacheFolder)]),
    records: [sources, await recordsIn(sources, build.settings.callers)],
    ...(code.some((file) => changedSince(file, performance.timeOrigin)) && { onlyFor: thisProcess() }),
  };
}

export async function areFresh(
  { files, searches, records, onlyFor }: Inputs,
  cacheFolder: string,
  callers: readonly string[],
): Promise<boolean> {
  if (onlyFor !== undefined && onlyFor !== thisProcess()) return false;
  if (!Object.entries(files).every(([file, state]) => isUnchanged(file, state))) return false;
  for (const [search, listing] of searches)
    if (listingOf(await runSearch(search), cacheFolder) !== listing) return false;
  return (await recordsIn(records[0], callers)) === records[1];
}
