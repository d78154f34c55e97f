import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { DumpTarget } from '../../../transformer/hosts/plugin/dump-protocol.js';
import { recipeOf } from '../../base/dump-header.js';
import { messageOf } from '../../base/errors.js';
import { declarationsNameOf, isSource } from '../../base/module-paths.js';
import { Packages } from '../../definition/packages.js';
import type { Reply } from '../inspect/protocol.js';
import { isInside } from '../output-places.js';
import { Dumper } from './dumper.js';
import { FolderWatcher } from './folder-watcher.js';
import { changesBetween, findInputs, type Snapshot, snapshotOf } from './snapshot.js';

const MANIFEST = /[\\/](tsconfig[^\\/]*\.json|package(-lock)?\.json|pnpm-lock\.yaml)$/;
/** A change interrupts a run that has taken this long, since the application may hang while it is loaded. */
const INTERRUPT_AFTER_MILLISECONDS = 10_000;
/** File times can lag this far behind `Date.now()`. */
const CLOCK_SLACK_MILLISECONDS = 20;

/** Keeps one dump fresh. It dumps only after a file that may affect the wiring changes, and one run at a time. */
export class DumpKeeper {
  readonly #dumper: Dumper;
  readonly #followsHeader: boolean;
  /** The files read by the last successful run and by any failed runs since, inside the project or not. */
  #files = new Set<string>();
  #folders = new Set<string>();
  #compilerInputs: readonly string[] = [];
  #last: { reply: Reply<'dump'>; snapshot: Snapshot; began: number; knowsTypes?: boolean } | undefined;
  /** The dump as the last good run left it. */
  #code: string | undefined;
  #runningSince: number | undefined;
  #isInterrupted = false;
  #queue: Promise<unknown> = Promise.resolve();
  #watcher: FolderWatcher | undefined;
  #report: ((reply: Reply<'dump'>) => void) | undefined;

  constructor(target: DumpTarget) {
    this.#dumper = new Dumper(target);
    this.#followsHeader = target.isRecorded === true;
  }

  get file(): string {
    return this.#dumper.file;
  }

  get code(): string | undefined {
    return this.#code;
  }

  /** The files and folders that a bundler should watch. */
  get watched(): { files: string[]; folders: string[] } {
    const files = [...(this.#last?.snapshot.keys() ?? [])].filter((file) => this.#isInput(file));
    return { files, folders: [...this.#folders] };
  }

  /** Dumps again if an input has changed. Otherwise it returns the last reply, as the same object. */
  refresh(): Promise<Reply<'dump'>> {
    const isLong = Date.now() - (this.#runningSince ?? Infinity) > INTERRUPT_AFTER_MILLISECONDS;
    if (isLong && this.#isStale(this.#takeSnapshot())) {
      this.#isInterrupted = true;
      this.#dumper.interrupt();
    }
    const done = this.#queue.then(() => this.#refresh());
    this.#queue = done.catch(() => {});
    return done;
  }

  /** From now on it refreshes by itself, and reports every run. */
  watch(report: (reply: Reply<'dump'>) => void): void {
    this.#report = report;
    this.#watcher ??= new FolderWatcher(() => void this.refresh());
  }

  close(): void {
    this.#dumper.close();
  }

  async #refresh(): Promise<Reply<'dump'>> {
    this.#learnTypeFiles();
    const snapshot = this.#takeSnapshot();
    if (!this.#isStale(snapshot)) return this.#last!.reply;

    this.#isInterrupted = false;
    const began = (this.#runningSince = Date.now());
    const last = (this.#last = { reply: { problems: [] } as Reply<'dump'>, snapshot, began });
    // The compiler can throw on half-typed code, and the next save may put that right.
    const reply: Reply<'dump'> = await this.#dumper
      .run('refresh')
      .catch((error: unknown) => ({ problems: [{ code: 'app-failed', message: messageOf(error) }] }));
    this.#runningSince = undefined;
    // The failure of an interrupted run is not the application's. An input has changed, so this runs again.
    if (this.#isInterrupted && !reply.result) return this.#refresh();
    last.reply = reply;
    if (reply.result) this.#code = this.#dumper.read();
    const { modules = [], files = [], folders = [] } = reply.inputs ?? {};
    this.#files = new Set([...(reply.result ? [] : this.#files), ...modules, ...files]);
    this.#folders = new Set([...(reply.result ? [] : this.#folders), ...folders]);
    this.#addToSnapshot([...this.#files, ...findInputs(this.#folders).files]);
    for (const file of this.#outputs) snapshot.delete(file);
    for (const [file, time] of snapshotOf(this.#outputs)) snapshot.set(file, time);

    if (this.#report) {
      this.#report(reply);
      this.#dumper.standBy();
      // One more refresh starts watching the files that this run found, and catches changes made during it.
      setImmediate(() => void this.refresh());
    }
    return reply;
  }

  get #outputs(): string[] {
    return [this.file, declarationsNameOf(this.file)];
  }

  /** Finds files of types, which are never loaded and may lie outside the project. A single run skips this cost. */
  #learnTypeFiles(): void {
    if (!this.#last || this.#last.knowsTypes) return;
    this.#last.knowsTypes = true;
    try {
      this.#compilerInputs = this.#dumper.compilerInputs();
    } catch {
      // The run has reported what is wrong with the project, and the last list still serves.
    }
    this.#addToSnapshot(this.#compilerInputs);
  }

  /** Adds newly found files to the last run's snapshot. One changed since the run began is left out, so it is stale. */
  #addToSnapshot(files: readonly string[]): void {
    const { snapshot, began } = this.#last!;
    for (const [file, time] of snapshotOf(files.filter((each) => !snapshot.has(each))))
      if (time < began - CLOCK_SLACK_MILLISECONDS) snapshot.set(file, time);
  }

  #takeSnapshot(): Snapshot {
    const start = this.#dumper.app ? dirname(this.#dumper.app) : process.cwd();
    const { files, folders } = findInputs([new Packages().of(start)?.folder ?? process.cwd(), start, ...this.#folders]);
    const known = [...this.#files, ...this.#compilerInputs, ...this.#outputs];
    this.#watcher?.watchOnly(new Set([...folders, ...known.map((file) => dirname(file))]));
    return snapshotOf(new Set([...files, ...known]));
  }

  #isInput(file: string): boolean {
    if (this.#outputs.includes(file)) return false;
    if (this.#files.has(file) || MANIFEST.test(file) || this.#compilerInputs.includes(file)) return true;
    if (isSource(file) && isSource(this.#dumper.app ?? file)) return true;
    return [...this.#folders].some((folder) => isInside(folder, file));
  }

  /**
   * Whether another tool has written the dump with other flags, as a build does beside a dev server. Writing it back at
   * once would give that tool the wrong wiring, so it stays until an input changes.
   */
  #isTakenOver(): boolean {
    const [ours, theirs] = [this.#code, this.#dumper.read()].map((text) => recipeOf(text ?? ''));
    return !this.#followsHeader && theirs !== undefined && !isDeepStrictEqual(ours, theirs);
  }

  #isStale(now: Snapshot): boolean {
    if (!this.#last) return true;
    const { snapshot, reply } = this.#last;
    // A run that failed may have stopped before it said what it reads.
    return changesBetween(snapshot, now).some(
      (file) => !reply.result || this.#isInput(file) || (this.#outputs.includes(file) && !this.#isTakenOver()),
    );
  }
}
