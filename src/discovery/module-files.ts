import { basename, dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isApplicationCode, isSource, stemOf, withEveryEnding } from '../base/module-paths.js';
import { realpathSync } from '../definition/built-ins.js';
import type { Search } from '../definition/inputs.js';
import { currentHost } from './host.js';
import { filesAt, pathsMatching, statsOf } from './walk.js';

const WILDCARD = /[*?[{(]/;

/** The absolute path for a `file:` URL, or for a path that starts at `from`. */
export const pathOf = (location: string | URL, from = '.'): string =>
  String(location).startsWith('file:') ? fileURLToPath(String(location)) : resolve(from, String(location));

/** Sorts items by path, in the same order on every platform. */
export const sortedByPath = <T>(items: Iterable<readonly [path: string, item: T]>): T[] =>
  [...items].sort(([a], [b]) => (a.replaceAll(sep, '/') < b.replaceAll(sep, '/') ? -1 : 1)).map(([, item]) => item);

/** Sorts files. Of `a.ts` and `a.js` it keeps the source where a host can load sources, and else the output. */
export function oneFilePerModule(files: readonly string[]): string[] {
  const prefersSources = currentHost() !== undefined;
  const byStem = new Map<string, string>();
  for (const file of files) {
    const stem = stemOf(file);
    if (!byStem.has(stem) || isSource(file) === prefersSources) byStem.set(stem, file);
  }
  return sortedByPath(byStem);
}

/** The path before a pattern's first wildcard. A folder that exists, such as `[id]`, is not a wildcard. */
export function baseOf(directory: string, pattern: string): string {
  let base = isAbsolute(pattern) ? parse(pattern).root : directory;
  for (const name of pattern.slice(parse(pattern).root.length).split(/[/\\]/)) {
    if (WILDCARD.test(name) && !statsOf(resolve(base, name))) break;
    base = resolve(base, name);
  }
  return base;
}

async function matches(directory: string, pattern: string): Promise<string[]> {
  // A path that exists is literal, even if it has brackets. This also spares most programs from loading glob.
  const named = [...new Set([pattern, ...withEveryEnding(pattern)])].map((path) => resolve(directory, path));
  const isPath = !WILDCARD.test(pattern) || named.some(statsOf);
  return filesAt(isPath ? named : await pathsMatching(directory, withEveryEnding(pattern)));
}

/** Returns a function that names a module the same through any folder link, and as source or as output. */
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
 * and their output.
 */
export async function findModules({ directory, pattern, exclude }: Search): Promise<string[]> {
  const excluded = new Set<string>();
  const identityOf = moduleIdentities();
  for (const unwanted of exclude) {
    const from = unwanted.startsWith('**') ? baseOf(directory, pattern) : directory;
    const folder = statsOf(from)?.isFile() ? resolve(from, '..') : from;
    for (const file of await matches(folder, unwanted)) excluded.add(identityOf(file));
    // `**/legacy/**` must also apply when the scan starts inside `legacy`.
    if (folder !== directory) for (const file of await matches(directory, unwanted)) excluded.add(identityOf(file));
  }
  const isWanted = (file: string): boolean =>
    isApplicationCode(basename(file)) && !(excluded.size > 0 && excluded.has(identityOf(file)));
  return oneFilePerModule((await matches(directory, pattern)).filter(isWanted));
}
