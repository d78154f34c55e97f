import { readFileSync } from 'node:fs';
import { isInstalled } from '../../src/base/module-paths.js';
import { filesBelow, statOf } from './disk.js';

type Kind = 'file' | 'folder' | '';

/**
 * The reader's way to the disk. It notes all that an output depends on besides the types of what its file imports, for
 * watchers and the cache. What a package holds is left out where it is installed, since it changes as a whole.
 */
export class ReaderInputs {
  readonly files = new Set<string>();
  readonly folders = new Set<string>();
  readonly kinds = new Map<string, Kind>();
  /** The files of which more than the types went into another file's output: a line, or the body of a function. */
  readonly readWhole = new Set<string>();

  kindOf(path: string): Kind {
    if (!this.kinds.has(path)) {
      const stats = statOf(path);
      this.kinds.set(path, stats === undefined ? '' : stats.isDirectory() ? 'folder' : 'file');
    }
    return this.kinds.get(path)!;
  }

  text(file: string): string {
    if (!isInstalled(file) || file.endsWith('/package.json')) this.files.add(file);
    return readFileSync(file, 'utf8');
  }

  /** The files below a folder that may not exist. Dot-files and a link named `node_modules` are no part of a package. */
  filesBelow(folder: string): string[] {
    if (this.kindOf(folder) !== 'folder') return [];
    const entered = (each: string): unknown => isInstalled(`${each}/`) || this.folders.add(each);
    return [...filesBelow(folder, entered)].filter((file) => !/\/(\.[^/]*|node_modules)$/.test(file));
  }
}
