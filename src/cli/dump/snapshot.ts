import { readdirSync, statSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { mayAffectWiring } from '../../base/module-paths.js';

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // It is a file, or gone.
    return [];
  }
}

/** The files and folders in and below `roots`, without installed packages and hidden folders. */
export function walk(roots: Iterable<string>): { files: string[]; folders: Set<string> } {
  const files: string[] = [];
  const folders = new Set(roots);
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) files.push(path);
      else if (entry.name !== 'node_modules' && !entry.name.startsWith('.')) folders.add(path);
    }
  }
  return { files: files.filter(mayAffectWiring), folders };
}

/** When each file was last written or renamed. */
export type Snapshot = Map<string, number>;

export function snapshotOf(files: Iterable<string>): Snapshot {
  const snapshot: Snapshot = new Map();
  for (const file of files) {
    try {
      snapshot.set(file, statSync(file).ctimeMs);
    } catch {
      // A file that is gone has no entry.
    }
  }
  return snapshot;
}

/** The files that were changed, added or removed. */
export const changesBetween = (before: Snapshot, after: Snapshot): string[] =>
  [...new Set([...before.keys(), ...after.keys()])].filter((file) => before.get(file) !== after.get(file));
