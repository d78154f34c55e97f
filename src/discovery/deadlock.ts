import { dirname, resolve } from 'node:path';
import { sourceNamesOf, stemOf } from '../base/module-paths.js';
import { readFileSync } from '../definition/built-ins.js';

const CHECK_AFTER_MILLISECONDS = 1000;
const STATIC_IMPORT = /\b(?:from|import)\s*["'](\.{1,2}\/[^"']+)["']/g;

/** `waiting` is the module that awaits the build, and `via` the imported file that leads to it. */
type Culprit = { readonly waiting: string; readonly via: string };

/** An import that can never finish, because it waits for a module that waits for the import. */
export class Deadlock extends Error {
  constructor(readonly culprit: Culprit | undefined) {
    super('The import waits for a module that waits for it.');
  }
}

function read(file: string): string {
  for (const name of [file, ...sourceNamesOf(file)]) {
    try {
      return readFileSync(name, 'utf8').replace(/\b(import|export) type\b[^;]*/g, '');
    } catch {
      // Try the next name: `a.js` may exist only as `a.ts`.
    }
  }
  return '';
}

/** The callers that the files reach through relative imports. A regex is enough, since importing confirms each one. */
function suspects(files: readonly string[], callers: readonly string[]): Culprit[] {
  const stems = new Set(callers.map(stemOf));
  const reached = new Map(files.map((file) => [file, file]));
  for (const [file, via] of reached) {
    for (const [, specifier] of read(file).matchAll(STATIC_IMPORT)) {
      const target = resolve(dirname(file), specifier!);
      if (!reached.has(target)) reached.set(target, via);
    }
  }
  return [...reached].filter(([file]) => stems.has(stemOf(file))).map(([waiting, via]) => ({ waiting, via }));
}

const onIdle = new Set<() => void>();
const wakeAll = (): void => void setImmediate(() => onIdle.forEach((wake) => wake()));

/**
 * Awaits an import of these files, but throws `Deadlock` where Node would exit silently or hang. That happens when the
 * import leads to a module that awaits the build at top level.
 */
export async function unlessDeadlocked<T>(
  work: Promise<T>,
  files: readonly string[],
  callers: readonly string[],
  load: (file: string) => Promise<unknown>,
): Promise<T> {
  let fail!: (error: Deadlock) => void;
  const stuck = new Promise<never>((_resolve, reject) => (fail = reject));
  const firstUnfinished = async (): Promise<Culprit | undefined> => {
    const unfinished = new Set(suspects(files, callers));
    for (const suspect of unfinished) {
      const finish = (): boolean => unfinished.delete(suspect);
      load(suspect.waiting).then(finish, finish);
    }
    if (unfinished.size > 0) await new Promise((done) => setTimeout(done, CHECK_AFTER_MILLISECONDS / 4));
    return [...unfinished][0];
  };
  // An empty event loop proves a deadlock. A server or a timer may keep the loop alive, so also check after a delay.
  const wake = (): void => void firstUnfinished().then((culprit) => fail(new Deadlock(culprit)));
  const test = (): void => void firstUnfinished().then((culprit) => culprit && fail(new Deadlock(culprit)));
  const timer = setTimeout(test, CHECK_AFTER_MILLISECONDS).unref();
  if (onIdle.size === 0) process.on('beforeExit', wakeAll);
  onIdle.add(wake);
  try {
    return await Promise.race([work, stuck]);
  } finally {
    clearTimeout(timer);
    onIdle.delete(wake);
    if (onIdle.size === 0) process.off('beforeExit', wakeAll);
  }
}
