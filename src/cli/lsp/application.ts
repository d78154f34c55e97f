import type { ChildProcess } from 'node:child_process';
import { basename, relative, resolve } from 'node:path';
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

  get name(): string {
    return basename(this.folder);
  }

  hasReadFrom(folder: string): boolean {
    return [...this.#inputs].some((file) => isInside(folder, file));
  }

  /** A run that failed may have stopped before it learnt what it reads. */
  mayDependOn(file: string): boolean {
    return this.#hasFailed || isInside(this.folder, file) || this.#inputs.has(file);
  }

  /** Calls `onReport` when it has the findings. A run that is interrupted changes it no more. */
  async run({ timeout, environment }: RunSettings, onReport: () => void): Promise<void> {
    this.#isInterrupted = false;
    const take = (report: EditorReport): void => {
      if (this.#isInterrupted) return;
      this.#hasFailed = !report.services;
      this.report = { ...report, services: report.services ?? this.report.services };
      this.#inputs = new Set(report.inputs.map((file) => resolve(file)));
      // The reply with the services repeats the findings of the one before.
      if (report.services) return;
      this.described = running;
      onReport();
    };
    let isLate = false;
    const timer = setTimeout(() => (isLate = this.#running?.kill('SIGKILL') ?? false), timeout);
    const start = (): ChildProcess => (this.#running = this.#spare.take());
    const flags = { app: this.file, env: environment };
    const running = runTask('editor', {}, flags, start, (reply) => reply.result && take(reply.result))
      .catch((error: unknown) => ({ result: undefined, problems: [{ code: 'app-failed', message: messageOf(error) }] }))
      .finally(() => clearTimeout(timer));
    const { result, problems } = await running;
    this.#running = undefined;
    const message = `${relative(this.folder, this.file)} was still loading after ${timeout} ms.\nLet no module wait or loop while it is imported, or raise the server's "timeout".`;
    if (!result) take({ findings: isLate ? [{ code: 'app-failed', message }] : problems, inputs: [] });
  }

  /** Settles when the services of the latest findings are there, or will not come. */
  described: Promise<unknown> = Promise.resolve();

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
