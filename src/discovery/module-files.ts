import { basename, join, relative, resolve, sep } from 'node:path';
import type { Search } from '../definition/build.js';
import { readdirSync, realpathSync, statSync } from '../definition/built-ins.js';

const MODULE = /\.[cm]?[jt]sx?$/;
const NOT_APPLICATION_CODE = /\.d(\.[^.]+)?\.[cm]?ts$|\.(test|spec|e2e-spec)\.[cm]?[jt]sx?$/;
const SKIPPED_FOLDER = /^(node_modules|__tests__|__mocks__|\..+)$/;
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

function collect(path: string, files: string[], entered: Set<string>): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) files.push(path);
  // A link may lead back up.
  if (!stats?.isDirectory() || entered.has(realpathSync(path))) return;
  entered.add(realpathSync(path));
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    if (SKIPPED_FOLDER.test(entry.name)) continue;
    if (entry.isFile()) files.push(join(path, entry.name));
    else collect(join(path, entry.name), files, entered);
  }
}

/** The part of a pattern before its first wildcard. */
const baseOf = (directory: string, pattern: string): string =>
  resolve(directory, pattern.replace(/[^/\\]*[*?[{(].*$/s, ''));

async function matches(directory: string, pattern: string): Promise<string[]> {
  const files: string[] = [];
  const entered = new Set<string>();
  // A path that exists is taken as it is, whatever brackets it holds. This also spares most programs loading glob.
  for (const path of new Set([pattern, ...withTwins(pattern)])) collect(resolve(directory, path), files, entered);
  if (files.length > 0 || entered.size > 0 || !/[*?[{(]/.test(pattern)) return files;

  const { glob } = await import('glob');
  const base = baseOf(directory, pattern);
  const isSkipped = (path: { fullpath(): string }): boolean =>
    relative(base, path.fullpath())
      .split(sep)
      .some((name) => name !== '..' && SKIPPED_FOLDER.test(name));
  const options = { cwd: directory, absolute: true, nocase: false, windowsPathsNoEscape: true };
  for (const path of await glob(withTwins(pattern), {
    ...options,
    ignore: { ignored: isSkipped, childrenIgnored: isSkipped },
  })) {
    collect(path, files, entered);
  }
  return files;
}

/**
 * The modules that a directory or glob stands for, in an order that is the same on every file system and for sources
 * and their output. Where a source and its output stand side by side, `preferSources` decides.
 */
export async function findModules({ directory, pattern, exclude }: Search, preferSources: boolean): Promise<string[]> {
  const excluded = new Set<string>();
  for (const unwanted of exclude) {
    const from = unwanted.startsWith('**') ? baseOf(directory, pattern) : directory;
    const folder = statSync(from, { throwIfNoEntry: false })?.isFile() ? resolve(from, '..') : from;
    for (const file of await matches(folder, unwanted)) excluded.add(stemOf(file));
    // `**/legacy/**` also means a scan that starts inside such a folder.
    if (folder !== directory) for (const file of await matches(directory, unwanted)) excluded.add(stemOf(file));
  }
  const byStem = new Map<string, string>();
  for (const file of await matches(directory, pattern)) {
    const stem = stemOf(file);
    if (!isApplicationCode(basename(file)) || excluded.has(stem)) continue;
    if (!byStem.has(stem) || isSource(file) === preferSources) byStem.set(stem, file);
  }
  return sortedByPath(byStem);
}
