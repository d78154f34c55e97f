import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import type { Readable } from 'node:stream';
import { distFile } from '../../transformer/hosts/dist-file.js';
import { isFile } from '../../transformer/read/disk.js';
import { SetupError } from '../../transformer/read/setup-error.js';
import type { AppFlags } from './inspect-flags.js';
import { REPLY_DESCRIPTOR, STAND_BY, type Reply, type TaskName, type Tasks } from './inspect/protocol.js';
import { appOf, DEFAULT_APP } from './recorded-app.js';

/** The kernel's module: the one named, else that of the current package. `fault` says why there is none. */
function locateApp(named: string | undefined): { app: string; fault?: never } | { app?: never; fault: string } {
  try {
    const file = named ?? appOf('.').file;
    if (isFile(file)) return { app: realpathSync(file) };
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    return { fault: error.message };
  }
  const fix =
    'Name the module whose default export is the kernel with --app, or as "tenon": { "app": "…" } in package.json.';
  return { fault: `There is no file ${named ?? DEFAULT_APP}.\n${fix}` };
}

export const findApp = (named: string | undefined): string | undefined => locateApp(named).app;

/** Node's exit code for a top-level `await` that can never finish. */
const UNSETTLED = 13;

/** Starts the process for one task. With `aheadFor`, it prepares for that application while it waits for the task. */
function startInspector({ cwd, aheadFor }: { cwd?: string; aheadFor?: string } = {}): ChildProcess {
  const args = [...process.execArgv, '--enable-source-maps', distFile('esm/inspect/main.js')];
  return spawn(process.execPath, aheadFor === undefined ? args : [...args, STAND_BY, aheadFor], {
    cwd,
    stdio: ['pipe', process.stderr.fd, process.stderr.fd, 'pipe'],
  });
}

/** A process that is started before its task is known. */
export class Spare {
  #child: ChildProcess | undefined;

  constructor(private readonly cwd?: string) {}

  /** It loads the compiler too if the application is a source. */
  start(aheadFor: string): void {
    this.#child ??= startInspector({ cwd: this.cwd, aheadFor }).on('error', () => {});
  }

  /** The spare process if it is still there, or else a new one. */
  readonly take = (): ChildProcess => {
    const ready = this.#child;
    this.#child = undefined;
    return ready?.exitCode === null && ready.signalCode === null ? ready : startInspector({ cwd: this.cwd });
  };

  stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }
}

/** Runs a task on the application in a process of its own. What the application prints goes to standard error. */
export async function runTask<Name extends TaskName>(
  task: Name,
  input: Tasks[Name]['input'],
  flags: AppFlags,
  inspector: () => ChildProcess = startInspector,
  onReply?: (reply: Reply<Name>) => void,
): Promise<Reply<Name>> {
  const { app, fault } = locateApp(flags.app);
  if (app === undefined) return { problems: [{ code: 'app-not-found', message: fault }] };
  const child = inspector();
  let reply: Reply<Name> | undefined;
  let unread = '';
  (child.stdio[REPLY_DESCRIPTOR] as Readable).setEncoding('utf8').on('data', (chunk: string) => {
    const lines = chunk.split('\n');
    lines[0] = unread + lines[0]!;
    unread = lines.pop()!;
    for (const line of lines) {
      reply = JSON.parse(line) as Reply<Name>;
      onReply?.(reply);
    }
  });
  child.stdin!.on('error', () => {}).end(JSON.stringify({ task, input, app, environment: flags.env }));
  const passOn = (signal: NodeJS.Signals): void => {
    child.kill('SIGKILL');
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', passOn).once('SIGTERM', passOn);
  const [code, signal] = (await once(child, 'close')) as [number | null, string | null];
  process.off('SIGINT', passOn).off('SIGTERM', passOn);
  if (reply && code === 0) return reply;

  const cause =
    code === UNSETTLED
      ? 'waits for a promise that never settles'
      : `ended the process (${signal ?? `exit code ${code}`})`;
  const message = `${relative('.', app)} ${cause} while it was loaded.\nLet it only export the kernel, and start the program in another file.`;
  return { problems: [{ code: 'app-failed', message }] };
}

/** Runs the `check` task. A failure to load the application is reported as a failed check. */
export async function checkWiring(flags: AppFlags, inspector?: () => ChildProcess): Promise<Tasks['check']['result']> {
  const { result, problems } = await runTask('check', {}, flags, inspector);
  return result ?? { ok: false, problems, warnings: [] };
}
