import { statSync, watch, type FSWatcher } from 'node:fs';

/** Editors save in several steps, and a checkout changes many files. */
const QUIET_MILLISECONDS = 30;

/** Calls back after any change in a set of folders. Files are not watched, since editors replace one to save it. */
export class FolderWatcher {
  /** Keyed by inode, creation time and path, since a folder that is deleted and made again needs a new watcher. */
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #changed: () => void;
  #isWaiting = false;

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  watchOnly(folders: Iterable<string>): void {
    const unwanted = new Map(this.#watchers);
    for (const folder of folders) {
      try {
        const { ino, birthtimeMs } = statSync(folder);
        const id = `${ino} ${birthtimeMs} ${folder}`;
        unwanted.delete(id);
        if (!this.#watchers.has(id)) this.#watchers.set(id, watch(folder, this.#notice).on('error', this.#notice));
      } catch (error) {
        // The watcher of its parent reports a folder that appears later.
        if (!/^(ENOENT|ENOTDIR|EACCES)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
      }
    }
    for (const [id, watcher] of unwanted) {
      watcher.close();
      this.#watchers.delete(id);
    }
  }

  /** The wait is not prolonged by further events, or a busy log file would put it off for ever. */
  readonly #notice = (): void => {
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    setTimeout(() => {
      this.#isWaiting = false;
      this.#changed();
    }, QUIET_MILLISECONDS);
  };
}
