import { readdirSync, statSync, type Dirent, type Stats } from 'node:fs';

/** Undefined for a path that is missing or cannot be reached, whatever the reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false;

const isSearched = (entry: Dirent): boolean =>
  entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.');

/** Every file below a folder, outside `node_modules` and dot-folders. Throws for a folder that cannot be read. */
export function* filesBelow(folder: string, onEnter?: (folder: string) => unknown): Generator<string> {
  onEnter?.(folder);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (isSearched(entry)) yield* filesBelow(`${folder}/${entry.name}`, onEnter);
    else if (!entry.isDirectory()) yield `${folder}/${entry.name}`;
  }
}

/** Folders and their entries, skipping what `filesBelow` does. For watchers, so an unreadable folder is left out. */
export function listFolders(roots: Iterable<string>, skipped: readonly string[] = []): Map<string, Dirent[]> {
  const listed = new Map<string, Dirent[]>();
  const folders = new Set(roots);
  for (const folder of folders) {
    if (skipped.includes(folder)) continue;
    try {
      listed.set(folder, readdirSync(folder, { withFileTypes: true }));
    } catch {
      continue;
    }
    for (const { name } of listed.get(folder)!.filter(isSearched)) folders.add(`${folder}/${name}`);
  }
  return listed;
}
