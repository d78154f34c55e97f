import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { absolute, watch, type Watched } from '../../transformer/hosts/build/index.js';
import { type Config, Project } from '../../transformer/hosts/project/index.js';
import { isProjectFault } from '../../transformer/hosts/sources/compile-error.js';
import { listFolders } from '../../transformer/read/disk.js';
import { isSource } from '../base/module-paths.js';
import { Packages } from '../definition/packages.js';
import { isInside } from './output-places.js';

/** How long a program may take to stop before it is killed. */
const STOP_TIMEOUT_MILLISECONDS = 5000;

/** JSON outside `config/` may be data that the program writes, and must not restart it. */
const CONFIG_FILE = /\.ya?ml$|\/config\/.*\.jsonc?$/;

const note = (text: string): void => console.error(`${new Date().toLocaleTimeString()} - ${text}`);

/** A program in a child process, of which one runs at a time. */
class Restartable {
  readonly #args: readonly string[];
  #child: ChildProcess | undefined;
  #stopping: Promise<void> | undefined;

  constructor(args: readonly string[]) {
    this.#args = args;
  }

  start(): void {
    const child = spawn(process.execPath, this.#args, { stdio: 'inherit' });
    this.#child = child.on('exit', (code, signal) => {
      if (this.#child !== child) return;
      this.#child = undefined;
      note(`The program ended with ${signal ?? `exit code ${code}`}. Watching for file changes.`);
    });
  }

  /** Waits for the exit, so that ports are free again. Pass no signal if the program has already received one. */
  async stop(signal?: NodeJS.Signals): Promise<void> {
    const child = this.#child;
    if (!child) return this.#stopping;
    this.#child = undefined;
    const timer = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MILLISECONDS);
    this.#stopping = once(child, 'exit').then(() => clearTimeout(timer));
    if (signal) child.kill(signal);
    return this.#stopping;
  }
}

const pathsBelow = (folder: string, skipped: readonly string[] = []): string[] =>
  [...listFolders([folder], skipped)].flatMap(([each, entries]) => entries.map(({ name }) => `${each}/${name}`));

function configFilesOf({ folder, settings }: Config): string[] {
  const outDirs = settings.outDirs.filter((each) => each !== folder);
  return pathsBelow(folder, outDirs).filter((file) => CONFIG_FILE.test(file.slice(folder.length)));
}

/** The other packages of a workspace whose sources the program imports. A scan may find more files there. */
function sourcePackagesOf({ folder }: Config, inputs: readonly string[]): string[] {
  const packages = new Packages();
  const folders = inputs.filter(isSource).flatMap((file) => packages.of(dirname(file))?.folder ?? []);
  return [...new Set(folders)].filter((each) => !isInside(each, folder)).map((each) => absolute(each));
}

function fileStateOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${file} ${stats?.mtimeMs} ${stats?.size}`;
}

/**
 * Runs a program, and again after each change to its sources, config or variables. `node --watch` follows only the
 * files that were loaded, so it would miss a new service that a scan is to find.
 */
export function runOnChange(file: string, args: readonly string[], envFiles: readonly string[]): void {
  const project = new Project({ cwd: dirname(file) });
  const flags = envFiles.map((each) => `--env-file=${each}`);
  // Without "--", Node would read an --env-file after the script as its own.
  const program = new Restartable([...process.execArgv, '--', process.argv[1]!, 'run', ...flags, file, ...args]);
  let isEnding = false;
  let started: string | undefined;

  const findWatched = (): Watched | undefined => {
    try {
      project.refresh();
      const config = project.configOf(file);
      const read = project.inputsOf(file);
      const folders = sourcePackagesOf(config, read);
      const beside = folders.flatMap((each) => pathsBelow(each)).filter(isSource);
      const inputs = [...read, ...beside, ...configFilesOf(config), ...envFiles.map((each) => absolute(each))];
      return { configs: [config], inputs: new Set(inputs), outputs: new Set(), folders };
    } catch (error) {
      // The program meets the same fault, and reports it.
      if (!isProjectFault(error)) console.error(error);
      return undefined;
    }
  };

  watch(absolute(project.configOf(file).folder, 'tsconfig.json'), async () => {
    const watched = findWatched();
    // A program may write files itself, so only a change to its inputs counts.
    const state = watched && [...watched.inputs].sort().map(fileStateOf).join('\n');
    if (state !== undefined && state === started) return watched;
    if (started !== undefined) note('A file has changed. Starting again.');
    started = state ?? '';
    await program.stop('SIGTERM');
    if (!isEnding) program.start();
    return watched;
  });

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      isEnding = true;
      // A terminal sends Ctrl-C to the program too, which may take a second one as the order to stop at once.
      const isDelivered = signal === 'SIGINT' && process.stdin.isTTY;
      void program.stop(isDelivered ? undefined : signal).then(() => process.kill(process.pid, signal));
    });
  }
}
