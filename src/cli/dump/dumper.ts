import type { ChildProcess } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { absolute, loadEngine, nearestConfig, projectsOf, SetupError } from '../../../transformer/hosts/build/index.js';
import type { Config } from '../../../transformer/hosts/config.js';
import type { Engine } from '../../../transformer/hosts/engine.js';
import { recordedTarget, type DumpTarget } from '../../../transformer/hosts/plugin/dump-protocol.js';
import { isInstalled, isPlainJavaScript, isSource, sourceNamesOf } from '../../base/module-paths.js';
import { runTask, findApp, Spare } from '../run-task.js';
import type { Reply, Tasks } from '../inspect/protocol.js';
import { isInside, placesOf } from '../output-places.js';
import { settingsFor } from './project.js';

type Mode = Tasks['dump']['input']['mode'];

/** Follows links even in a path that does not exist yet. The dump's relative imports must start from a real path. */
const realPathOf = (path: string): string =>
  existsSync(path) || dirname(path) === path ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path));

/**
 * Writes one dump, any number of times. Node never unloads a module, so each run is a new process. Between runs this
 * keeps the compiler that reads the tsconfig, and a spare process that has already loaded its own.
 */
export class Dumper {
  readonly file: string;
  #target: DumpTarget;
  #engine: Engine | undefined;
  #running: ChildProcess | undefined;
  readonly #spare = new Spare();

  constructor(target: DumpTarget) {
    this.file = realPathOf(resolve(target.file));
    this.#target = target;
  }

  /** The application's module, if it exists. */
  get app(): string | undefined {
    return findApp(this.#target.app);
  }

  /** The dump's text, if it exists. */
  read(): string | undefined {
    try {
      return readFileSync(this.file, 'utf8');
    } catch {
      return undefined;
    }
  }

  async run(mode: Mode): Promise<Reply<'dump'>> {
    // Someone may have dumped with other flags since the last run.
    if (this.#target.isRecorded) this.#target = recordedTarget(this.file, this.read() ?? '') ?? this.#target;
    const reply = await this.#runOn(this.#target.app, mode);
    // If the built application that the header names cannot be loaded, or is not built yet, try its source.
    const source = !reply.result && this.#target.isRecorded && this.#sourceOf(resolve(this.#target.app!));
    return source ? this.#runOn(source, mode) : reply;
  }

  /** Every source and declaration file that the compiler reads for the application, and its tsconfigs. */
  compilerInputs(): string[] {
    const { app } = this;
    return (app && isSource(app) ? this.#configsOf(app) : []).flatMap((config) => {
      const compilation = this.#engine!.open({ ...config, projectReferences: undefined }, config.settings);
      const files = [...compilation.files(), ...config.files];
      compilation.close();
      return files.filter((file) => !isInstalled(file)).map((file) => resolve(file));
    });
  }

  /** Starts the process for the next run ahead of time. */
  standBy(): void {
    const { app } = this;
    if (app) this.#spare.start(app);
  }

  /** Ends the run that is under way, which then fails. */
  interrupt(): void {
    this.#running?.kill('SIGKILL');
  }

  close(): void {
    this.#spare.stop();
    this.#engine?.close();
  }

  #runOn(named: string | undefined, mode: Mode): Promise<Reply<'dump'>> {
    const { entries = [], env } = this.#target;
    const app = findApp(named);
    const settings =
      app && isSource(app)
        ? settingsFor(app, this.file, this.#configsOf(app), this.#engine?.version ?? '')
        : { places: [] };
    return runTask(
      'dump',
      { file: this.file, entries, mode, ...settings },
      { app: named, env },
      () => (this.#running = this.#spare.take()),
    );
  }

  #configsOf(file: string): Config[] {
    const tsconfig = nearestConfig(absolute(dirname(file)));
    if (tsconfig === undefined) return [];
    try {
      return projectsOf((this.#engine ??= loadEngine(dirname(tsconfig))), tsconfig);
    } catch (error) {
      // Loading the application meets the same fault, and reports it.
      if (error instanceof SetupError) return [];
      throw error;
    }
  }

  #sourceOf(built: string): string | undefined {
    if (isSource(built)) return undefined;
    return placesOf(this.#configsOf(built), this.#engine?.version ?? '')
      .filter(({ outDir }) => isInside(outDir, built))
      .map(({ rootDir, outDir }) => join(rootDir, relative(outDir, built)))
      .flatMap((path) => (isPlainJavaScript(path) ? sourceNamesOf(path) : path))
      .find(existsSync);
  }
}
