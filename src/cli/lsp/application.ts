import type { ChildProcess } from 'node:child_process';
import { relative, resolve } from 'node:path';
import { messageOf } from '../../base/errors.js';
import type { EditorReport } from '../inspect/editor-report.js';
import { isInside } from '../output-places.js';
import { runTask, Spare } from '../run-task.js';

export interface RunSettings {
  /** Milliseconds. */
  readonly timeout: number;
  readonly environment: string | undefined;
}

/** One kernel of the workspace. Each run is a new process, since Node never unloads a module. */
export class Application {
  /** After a run that found no graph, it still has the services of the last one that did. */
  report: EditorReport = { findings: [], inputs: [] };
  #inputs = new Set<string>();
  #running: ChildProcess | undefined;
  readonly #spare: Spare;
  #isInterrupted = false;
  #hasFailed = true;

  constructor(
    /** The folder of its package. */
    readonly folder: string,
    /** The module whose default export is the kernel. */
    readonly file: string,
  ) {
    this.#spare = new Spare(folder);
  }

  /** A run that failed may have stopped before it learnt what it reads. */
  mayDependOn(file: string): boolean {
    return this.#hasFailed || isInside(this.folder, file) || this.#inputs.has(file);
  }

  /** False if it was interrupted, and the report is as it was. */
  async run({ timeout, environment }: RunSettings): Promise<boolean> {
    this.#isInterrupted = false;
    let isLate = false;
    const timer = setTimeout(() => (isLate = this.#running?.kill('SIGKILL') ?? false), timeout);
    const { result, problems } = await runTask(
      'editor',
      {},
      { app: this.file, env: environment },
      () => (this.#running = this.#spare.take()),
    )
      .catch((error: unknown) => ({ result: undefined, problems: [{ code: 'app-failed', message: messageOf(error) }] }))
      .finally(() => clearTimeout(timer));
    this.#running = undefined;
    if (this.#isInterrupted) return false;

    const message = `${relative(this.folder, this.file)} was still loading after ${timeout} ms.\nLet no module wait or loop while it is imported, or raise the server's "timeout".`;
    const findings = result?.findings ?? (isLate ? [{ code: 'app-failed', message }] : problems);
    this.#hasFailed = !result?.services;
    this.report = { findings, services: result?.services ?? this.report.services, inputs: result?.inputs ?? [] };
    this.#inputs = new Set(this.report.inputs.map((file) => resolve(file)));
    return true;
  }

  /** Ends the run that is under way, whose files have changed again. */
  interrupt(): void {
    this.#isInterrupted = true;
    this.#running?.kill('SIGKILL');
  }

  /** Starts the process for the next run ahead of time. */
  standBy(): void {
    this.#spare.start(this.file);
  }

  standDown(): void {
    this.#spare.stop();
  }
}
