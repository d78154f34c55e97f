import { readdirSync, statSync, type Stats } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isApplicationCode, isDataFile, withEveryEnding } from '../../base/module-paths.js';
import type { Search } from '../../definition/inputs.js';
import { oneFilePerModule } from '../../discovery/module-files.js';

const WILDCARD = /[*?[{]/;
const GLOB_OPTIONS = { absolute: true, nocase: false, windowsPathsNoEscape: true, ignore: '**/node_modules/**' };

export const isConfigFile = (file: string): boolean => isDataFile(file) || isApplicationCode(basename(file));
export const isGlob = (pattern: string): boolean => WILDCARD.test(pattern);

/** The part of a pattern before its first wildcard. */
export const fixedPartOf = (pattern: string): string =>
  pattern.slice(0, pattern.slice(0, pattern.search(WILDCARD)).search(/[^/\\]*$/));

/** Undefined on any error. The `statsOf` of scans differs: it throws errors such as EACCES. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const isFile = (path: string): boolean => statsOf(path)?.isFile() ?? false;
export const isDirectory = (path: string): boolean => statsOf(path)?.isDirectory() ?? false;

async function matches(directory: string, pattern: string): Promise<string[]> {
  // A path that exists is literal, even if it has brackets, as in `[id].yaml`.
  const named = withEveryEnding(pattern)
    .map((path) => resolve(directory, path))
    .filter(isFile);
  if (named.length > 0 || !isGlob(pattern) || !isDirectory(directory)) return named;
  let paths: string[];
  if (pattern === '*') {
    // The commonest pattern needs no library.
    paths = readdirSync(directory).flatMap((name) => (name.startsWith('.') ? [] : join(directory, name)));
  } else {
    const { glob } = await import('glob');
    const inBothCases = (ending: string): string => `{${ending.toLowerCase()},${ending.toUpperCase()}}`;
    const globs = withEveryEnding(pattern.replace(/\.(yaml|yml|json)$/i, inBothCases));
    paths = await glob(globs, { ...GLOB_OPTIONS, cwd: directory });
  }
  return paths.filter((path) => isConfigFile(path) && isFile(path));
}

/** The config files that match, sorted. A source and its output count once. */
export async function findConfigFiles({
  directory,
  pattern,
}: Pick<Search, 'directory' | 'pattern'>): Promise<string[]> {
  return oneFilePerModule(await matches(directory, pattern));
}
