// Next.js reloads modules after any edit. This tells `sharedContainer` which reloads concern the services.
import { subscribe } from 'node:diagnostics_channel';
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { CodeRevision } from '../../../src/base/code-revision.js';
import { statOf } from '../../read/disk.js';
import { NAME } from './bundlers.js';

/** The files of variables that `next dev` reloads after an edit. */
const ENV_FILES = ['.env', '.env.local', '.env.development', '.env.development.local'];

/** How long Turbopack's watcher is given to hear of an edit. It gathers events for 10 ms, on a thread of its own. */
const NOTICE_MILLISECONDS = 100;

/** What the process holds for the names in those files. Next.js reloads them some time after they change. */
function loadedVariables(): string {
  const text = ENV_FILES.flatMap((file) => (statOf(file)?.isFile() ? readFileSync(file, 'utf8') : [])).join('\n');
  const names = [...new Set(text.match(/[\w.-]+(?=[ \t]*[=:])/g))].sort();
  return JSON.stringify(Object.fromEntries(names.map((name) => [name, process.env[name]])));
}

interface WebpackCompiler {
  readonly modifiedFiles?: ReadonlySet<string>;
  readonly hooks: Record<'watchRun' | 'done', { tap(name: string, action: () => void): void }>;
}

interface Revision extends CodeRevision {
  /** The copy has every edit up to this time. */
  readonly completeAt: number;
  /** A function, so that printing a revision shows no value. */
  readonly hasVariables: (variables: string) => boolean;
}

/**
 * A copy's code is as old as the compile that made it, and a file may be saved again between the two. So a revision is
 * dated by the start of that compile, and not by the files as they are when the copy is loaded.
 */
export class NextRevisions {
  /** The files that the services are made of, for each dump. A run of the dump finds them, some time after an edit. */
  readonly modules = new Map<string, ReadonlySet<string>>();
  /** For each open request, the time up to which Turbopack has every edit. It compiles before it answers. */
  readonly #requests = new Map<ServerResponse, number>();
  /** When webpack heard of each file's last edit. */
  readonly #noticedAt = new Map<string, number>();
  /** When webpack's last finished compile began. */
  #compiledAt: number | undefined;

  constructor() {
    subscribe('http.server.request.start', (message) => {
      const { request, response } = message as { request: IncomingMessage; response: ServerResponse };
      if (this.#compiledAt !== undefined || request.url?.startsWith('/_next/static/')) return;
      this.#requests.set(response, this.#letWatcherCatchUp());
      response.once('close', () => this.#requests.delete(response));
    });
  }

  /** A plugin for the webpack compiler of the Node server. */
  readonly webpack = {
    apply: (compiler: WebpackCompiler): void => {
      let began: number;
      compiler.hooks.watchRun.tap(NAME, () => {
        began = Date.now();
        for (const file of compiler.modifiedFiles ?? []) this.#noticedAt.set(file, began);
      });
      compiler.hooks.done.tap(NAME, () => (this.#compiledAt = began));
    },
  };

  current(): Revision {
    const loadedAt = Date.now();
    const waiting = [...this.#requests].flatMap(([response, time]) => (response.headersSent ? [] : time));
    const variables = loadedVariables();
    return {
      completeAt: this.#compiledAt ?? Math.min(loadedAt, ...waiting),
      hasVariables: (others) => others === variables,
      isNewerThan: (older: Revision) =>
        !older.hasVariables(variables) || this.#editTimes().some((time) => older.completeAt < time && time <= loadedAt),
    };
  }

  /** Holds a request that comes right after an edit, and returns the time up to which its compile has every edit. */
  #letWatcherCatchUp(): number {
    const now = Date.now();
    const latest = this.#editTimes().reduce((last, time) => (time <= now ? Math.max(last, time) : last), 0);
    const wait = latest + NOTICE_MILLISECONDS - now;
    if (wait > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    return Math.max(latest, now - NOTICE_MILLISECONDS);
  }

  #editTimes(): number[] {
    return [...this.modules.values()]
      .flatMap((files) => [...files])
      .flatMap((file) => [Math.floor(statOf(file)?.ctimeMs ?? 0), this.#noticedAt.get(file) ?? 0]);
  }
}
