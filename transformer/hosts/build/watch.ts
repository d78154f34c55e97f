import { type FSWatcher, rmSync, watch as watchFolder } from 'node:fs';
import { isInstalled, isModule } from '../../../src/base/module-paths.js';
import { listFolders } from '../../read/disk.js';
import { parentOf, pathInside } from '../../read/paths.js';
import type { BuildResult } from './build.js';

/** Editors save in several steps, and a checkout changes many files. */
const QUIET_MILLISECONDS = 60;
/** Config files, manifests, and names with no ending, which may be new folders. */
const CONFIG_OR_FOLDER = /\.ya?ml$|\/config\/.*\.jsonc?$|\/(tsconfig[^/]*|package(-lock)?)\.json$|\/[^./]+$/;

export type Watched = Pick<BuildResult, 'configs' | 'inputs' | 'outputs'> & {
  /** More folders in which a new file matters. */
  readonly folders?: readonly string[];
};

/**
 * Calls `rebuild` now and after every change to what the last build read, until the process ends. `rebuild` returns
 * undefined when the set-up is broken. Folders are watched, since editors replace a file to save it.
 */
export function watch(tsconfig: string, rebuild: () => Promise<Watched | undefined>): void {
  const watchers = new Map<string, FSWatcher>();
  const written = new Set<string>();
  let last: Watched | undefined;
  let timer: NodeJS.Timeout | undefined;
  let running = Promise.resolve();

  const outDirs = (): string[] =>
    last?.configs.flatMap(({ settings }) => settings.outDirs.filter((each) => each !== settings.folder)) ?? [];

  function matters(path: string): boolean {
    if (written.has(path)) return false;
    if (last?.inputs.has(path)) return true;
    if (outDirs().some((folder) => path === folder || pathInside(folder, path))) return false;
    return isModule(path) || CONFIG_OR_FOLDER.test(path) || (!last && path.endsWith('.json'));
  }

  function noticed(path: string): void {
    // A folder that is deleted and made again needs a new watcher.
    watchers.get(path)?.close();
    if (!watchers.delete(path) && !matters(path)) return;
    clearTimeout(timer);
    timer = setTimeout(() => (running = running.then(run)), QUIET_MILLISECONDS);
  }

  function listen(): void {
    const roots = [parentOf(tsconfig)!, ...(last?.configs ?? []).map(({ folder }) => folder), ...(last?.folders ?? [])];
    const read = [...(last?.inputs ?? [])].filter((file) => !isInstalled(file));
    const folders = new Set(listFolders(roots, outDirs()).keys());
    for (const file of read) folders.add(parentOf(file)!);
    for (const [folder, watcher] of watchers) {
      if (folders.has(folder)) continue;
      watcher.close();
      watchers.delete(folder);
    }
    for (const folder of folders) {
      if (watchers.has(folder)) continue;
      try {
        const watcher = watchFolder(folder, (_, name) => noticed(name === null ? folder : `${folder}/${name}`));
        watcher.on('error', () => noticed(folder));
        watchers.set(folder, watcher);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      }
    }
  }

  async function run(): Promise<void> {
    // Listen before the build too, so that a change made while it runs is not lost.
    listen();
    const result = await rebuild();
    if (!result) return;
    last = result;
    listen();
    for (const file of result.outputs) written.add(file);
  }

  running = run();
}

/** Deletes output that an earlier build in this process wrote and the latest did not, as after a source is deleted. */
export function outputCleaner(): (result: BuildResult) => void {
  const written = new Set<string>();
  return ({ outputs, diagnostics }) => {
    if (!diagnostics.some(({ isError }) => isError)) {
      for (const file of written) if (!outputs.has(file)) rmSync(file, { force: true });
      written.clear();
    }
    for (const file of outputs) written.add(file);
  };
}
