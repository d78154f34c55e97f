import { fork, type ChildProcess } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, readSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { DUMP_HEADER, isDump, isUnverified } from '../../../src/base/dump-header.js';
import { isInstalled } from '../../../src/base/module-paths.js';
import { distFile } from '../dist-file.js';
import { SetupError } from '../settings.js';
import { recordedTarget, unrecordedWarning } from './dump-protocol.js';
import type { DumpMessage, DumpOutcome, DumpRequest, DumpTarget } from './dump-protocol.js';
import type { BundlerOptions } from './options.js';

export const DUMP_FILE = /\.m?js$/;

function startsAsDump(file: string): boolean {
  if (!DUMP_FILE.test(file) || isInstalled(file) || file.includes('\0') || !existsSync(file)) return false;
  const start = Buffer.alloc(DUMP_HEADER.length);
  const descriptor = openSync(file, 'r');
  try {
    readSync(descriptor, start);
  } finally {
    closeSync(descriptor);
  }
  return isDump(start.toString());
}

/** A wiring fault as an error whose location bundlers can show. It has no stack, which would show only the plugin. */
export function errorOf({ message, location }: NonNullable<DumpOutcome['fault']>): Error {
  const place = location && { id: location.file, loc: { ...location, column: 0 } };
  return Object.assign(new Error(message), { stack: '' }, place);
}

/** One plugin's dumps: the one that its options name, and each that the bundle imports. */
export class Dumps {
  /** What the options' paths start from. */
  root = process.cwd();
  /** If set, dumps are also refreshed between builds, and this is called after every run. */
  onRun: ((outcome: DumpOutcome) => void) | undefined;
  /** The last outcome of each dump, by its real path. */
  readonly outcomes = new Map<string, DumpOutcome>();
  readonly #option: BundlerOptions['dump'];
  readonly #targets = new Map<string, DumpTarget>();
  readonly #waiting = new Map<number, { resolve(outcome: DumpOutcome): void; reject(error: Error): void }>();
  #server: ChildProcess | undefined;
  #nextId = 0;
  #isClosing = false;

  constructor({ dump }: BundlerOptions) {
    this.#option = typeof dump === 'string' ? { out: dump } : dump;
    if (dump !== undefined && dump !== false && !DUMP_FILE.test(String(Object(this.#option).out))) {
      throw new SetupError('The option "dump" of tenon-di/plugin must name a .js or .mjs file, or be false.');
    }
  }

  /** Writes the dump that the options name, which need not exist yet. */
  async refreshNamed(): Promise<DumpOutcome | undefined> {
    if (typeof this.#option !== 'object') return undefined;
    const { out, app, env, entries } = this.#option;
    return this.#request({ file: resolve(this.root, out), app: app && resolve(this.root, app), env, entries });
  }

  /** Brings a dump that the bundle imports up to date. Undefined for any other file. */
  async refresh(path: string): Promise<DumpOutcome | undefined> {
    if (this.#option === false || !(this.#targets.has(path) || startsAsDump(path))) return undefined;
    const file = existsSync(path) ? realpathSync(path) : path;
    const known = this.#targets.get(file);
    if (known) return this.#request(known);
    const text = readFileSync(file, 'utf8');
    const target = recordedTarget(file, text);
    if (target) return this.#request(target);
    if (isUnverified(text)) process.emitWarning(unrecordedWarning(file), { type: 'TenonWarning' });
    return undefined;
  }

  /** Waits for pending requests, since one plugin may serve several builds at once, as for two formats in tsup. */
  close(): void {
    this.#isClosing = this.#waiting.size > 0;
    if (this.#isClosing) return;
    if (this.#server?.connected) this.#server.disconnect();
    this.#server = undefined;
  }

  async #request(target: DumpTarget): Promise<DumpOutcome> {
    const server = (this.#server ??= this.#start());
    const request: DumpRequest = { id: this.#nextId++, target, watch: this.onRun !== undefined };
    // The channel keeps the bundler's process alive only during a request, since not every bundler calls `close`.
    server.channel?.ref();
    try {
      const outcome = await new Promise<DumpOutcome>((resolve, reject) => {
        this.#waiting.set(request.id, { resolve, reject });
        server.send(request, (error) => error && reject(error));
      });
      this.#targets.set(outcome.file, target);
      return outcome;
    } finally {
      this.#waiting.delete(request.id);
      if (this.#waiting.size === 0) server.channel?.unref();
      if (this.#isClosing) this.close();
    }
  }

  #start(): ChildProcess {
    const server = fork(distFile('esm/dump-server.js'), {
      cwd: this.root,
      execArgv: [],
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
      // Dumping needs Node's inspector, so it runs in Node even under Bun or Deno.
      ...(('bun' in process.versions || 'deno' in process.versions) && { execPath: 'node' }),
    });
    const ended = (cause?: unknown): void => {
      if (this.#server !== server) return;
      this.#server = undefined;
      const error = new Error('The process that writes the dump has ended. See what it printed.', { cause });
      for (const { reject } of this.#waiting.values()) reject(error);
    };
    server.unref();
    return server
      .on('error', ended)
      .on('disconnect', ended)
      .on('message', ({ id, outcome }: DumpMessage) => {
        this.outcomes.set(outcome.file, outcome);
        if (id === undefined) this.onRun?.(outcome);
        else this.#waiting.get(id)?.resolve(outcome);
      });
  }
}
