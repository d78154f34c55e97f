import { basename, dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import type { Search } from '../definition/build.js';
import { realpathSync } from '../definition/built-ins.js';
import { filesAt, pathsMatching, statsOf } from './walk.js';

const MODULE = /\.[cm]?[jt]sx?$/;
const NOT_APPLICATION_CODE = /\.d(\.[^.]+)?\.[cm]?ts$|\.(test|spec|e2e-spec)\.[cm]?[jt]sx?$/;
const WILDCARD = /[*?[{(]/;
const TWINS: Readonly<Record<string, readonly string[]>> = {
  '': ['ts', 'tsx', 'js', 'jsx'],
  m: ['mts', 'mjs'],
  c: ['cts', 'cjs'],
};

export const isSource = (file: string): boolean => /\.[cm]?tsx?$/.test(file);
export const isApplicationCode = (file: string): boolean => MODULE.test(file) && !NOT_APPLICATION_CODE.test(file);

/** A source file and its build output have one stem. */
export const stemOf = (file: string): string => file.replace(/\.([cm]?)[jt]sx?$/, '.$1');

/** In an order that is the same on every file system. */
export const sortedByPath = <T>(items: Iterable<readonly [path: string, item: T]>): T[] =>
  [...items].sort(([a], [b]) => (a.replaceAll(sep, '/') < b.replaceAll(sep, '/') ? -1 : 1)).map(([, item]) => item);

/** The path or pattern with each ending that its sources and their output may have. */
export function withTwins(pattern: string): string[] {
  const [, stem, endings] = /^(.*)\.\{?((?:[cm]?[jt]sx?,?)+)\}?$/s.exec(pattern) ?? [];
  if (stem === undefined) return [pattern];
  const twins = endings!.split(',').flatMap((ending) => TWINS[/^[cm]?/.exec(ending)![0]]!);
  return [...new Set(twins)].map((ending) => `${stem}.${ending}`);
}

/** The part of a pattern before its first wildcard. A folder that exists is none, whatever brackets its name holds. */
function baseOf(directory: string, pattern: string): string {
  let base = isAbsolute(pattern) ? parse(pattern).root : directory;
  for (const name of pattern.slice(parse(pattern).root.length).split(/[/\\]/)) {
    if (WILDCARD.test(name) && !statsOf(resolve(base, name))) break;
    base = resolve(base, name);
  }
  return base;
}

async function matches(directory: string, pattern: string): Promise<string[]> {
  // A path that exists is taken as it is, whatever brackets it holds. This also spares most programs loading glob.
  const named = [...new Set([pattern, ...withTwins(pattern)])].map((path) => resolve(directory, path));
  const isPath = !WILDCARD.test(pattern) || named.some(statsOf);
  return filesAt(isPath ? named : await pathsMatching(directory, withTwins(pattern)));
}

/** Gives a module one name, whichever link to its folder it was reached by, and whether it is source or output. */
function moduleIdentities(): (file: string) => string {
  const folders = new Map<string, string>();
  return (file) => {
    const folder = dirname(file);
    if (!folders.has(folder)) folders.set(folder, realpathSync(folder));
    return join(folders.get(folder)!, stemOf(basename(file)));
  };
}

/**
 * The modules that a directory or glob stands for, in an order that is the same on every file system and for sources
 * and their output. Where a source and its output stand side by side, `preferSources` decides.
 */
export async function findModules({ directory, pattern, exclude }: Search, preferSources: boolean): Promise<string[]> {
  const excluded = new Set<string>();
  const identityOf = moduleIdentities();
  for (const unwanted of exclude) {
    const from = unwanted.startsWith('**') ? baseOf(directory, pattern) : directory;
    const folder = statsOf(from)?.isFile() ? resolve(from, '..') : from;
    for (const file of await matches(folder, unwanted)) excluded.add(identityOf(file));
    // `**/legacy/**` also means a scan that starts inside such a folder.
    if (folder !== directory) for (const file of await matches(directory, unwanted)) excluded.add(identityOf(file));
  }
  const byStem = new Map<string, string>();
  for (const file of await matches(directory, pattern)) {
    const stem = stemOf(file);
    if (!isApplicationCode(basename(file)) || (excluded.size > 0 && excluded.has(identityOf(file)))) continue;
    if (!byStem.has(stem) || isSource(file) === preferSources) byStem.set(stem, file);
  }
  return sortedByPath(byStem);
}
