import { join, normalize } from 'node:path';
import { listFolders, statOf } from '../../../transformer/read/disk.js';
import { mayAffectWiring } from '../../base/module-paths.js';

/** The modules and data files below `roots`, and the folders to watch, outside `node_modules` and dot-folders. */
export function findInputs(roots: Iterable<string>): { files: string[]; folders: Set<string> } {
  const files: string[] = [];
  const folders = new Set(roots);
  for (const [folder, entries] of listFolders(folders)) {
    folders.add(normalize(folder));
    for (const entry of entries) if (!entry.isDirectory()) files.push(join(folder, entry.name));
  }
  return { files: files.filter(mayAffectWiring), folders };
}

/** When each file was last written or renamed. */
export type Snapshot = Map<string, number>;

export function snapshotOf(files: Iterable<string>): Snapshot {
  const snapshot: Snapshot = new Map();
  for (const file of files) {
    const stats = statOf(file);
    if (stats) snapshot.set(file, stats.ctimeMs);
  }
  return snapshot;
}

/** The files that were changed, added or removed. */
export const changesBetween = (before: Snapshot, after: Snapshot): string[] =>
  [...new Set([...before.keys(), ...after.keys()])].filter((file) => before.get(file) !== after.get(file));
