import type { Stats } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Glob } from 'glob';
import { readdirSync, realpathSync, statSync } from '../definition/built-ins.js';

// All scans walk the disk through this file, so that a folder and a glob see the same files.

const SKIPPED = /^(node_modules|__tests__|__mocks__|\..+)$/;

/** Follows links. Undefined for a missing path, a broken or circular link, or a path below a file. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (['ELOOP', 'ENOTDIR', 'ENAMETOOLONG'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

interface Entry {
  readonly name: string;
  readonly path: string;
  /** False for a link, even one that points to a file. */
  readonly isFile: boolean;
}

const entriesOf = (folder: string): Entry[] =>
  readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !SKIPPED.test(name))
    .map((entry) => ({ name: entry.name, path: join(folder, entry.name), isFile: entry.isFile() }));

/** Marks a folder as visited. False if it already was, as when a link points to a parent. */
function enter(folder: string, entered: Set<string>): boolean {
  const real = realpathSync(folder);
  return !entered.has(real) && Boolean(entered.add(real));
}

/** The files among the paths, and all below those that are folders. */
export function filesAt(paths: Iterable<string>): string[] {
  const files: string[] = [];
  const entered = new Set<string>();
  const visit = (path: string): void => {
    const stats = statsOf(path);
    if (stats?.isFile()) files.push(path);
    if (!stats?.isDirectory() || !enter(path, entered)) return;
    for (const entry of entriesOf(path)) {
      if (entry.isFile) files.push(entry.path);
      else visit(entry.path);
    }
  };
  for (const path of paths) visit(path);
  return files;
}

/** A parsed glob from one of its segments on. */
type Segments = Glob<object>['patterns'][number];

function* foldersFrom(folder: string, entered = new Set<string>()): Generator<string> {
  if (!statsOf(folder)?.isDirectory() || !enter(folder, entered)) return;
  yield folder;
  for (const { path, isFile } of entriesOf(folder)) if (!isFile) yield* foldersFrom(path, entered);
}

/** `isFixed` is true before the first wildcard. There a pattern may name a skipped folder, such as `node_modules`. */
function* follow(path: string, segments: Segments | null, isFixed: boolean): Generator<string> {
  if (!segments) return yield path;
  if (!statsOf(path)?.isDirectory()) return;
  const [segment, rest] = [segments.pattern(), segments.rest()];
  if (typeof segment === 'symbol') {
    for (const folder of rest ? foldersFrom(path) : [path]) yield* follow(folder, rest, false);
    return;
  }
  // A name that exists is literal: `[id]` then means that folder, not the letter i or d.
  const written = segments.globString().split('/', 1)[0]!;
  const name = written !== segment && !/[*?]/.test(written) && statsOf(join(path, written)) ? written : segment;
  if (typeof name !== 'string') {
    for (const entry of entriesOf(path)) if (name.test(entry.name)) yield* follow(entry.path, rest, false);
  } else if (isFixed || name === '.' || name === '..' || !SKIPPED.test(name)) {
    yield* follow(resolve(path, name), rest, isFixed);
  }
}

/** The files and folders that globs match. The library only parses them, since its own walk stops at links. */
export async function pathsMatching(directory: string, globs: string[]): Promise<string[]> {
  const { Glob } = await import('glob');
  const { patterns } = new Glob(globs, { cwd: directory, nocase: false, windowsPathsNoEscape: true });
  return patterns.flatMap((pattern) => [
    ...(pattern.root() ? follow(pattern.root(), pattern.rest(), true) : follow(directory, pattern, true)),
  ]);
}
