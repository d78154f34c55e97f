import { statSync } from 'node:fs';
import { CODE_REVISION } from '../../../src/base/code-revision.js';
import { SetupError } from '../settings.js';
import { errorOf, Dumps } from './dumps.js';
import type { NextOptions } from './options.js';

/** Marks a dump as handled. Next.js reads its config several times, and in workers, which inherit this variable. */
const KEPT = 'TENON_DUMP_KEPT';

/** The files of variables that `next dev` reloads after an edit. */
const ENV_FILES = ['.env', '.env.local', '.env.development', '.env.development.local'];

const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0;

async function keepInDev(dumps: Dumps): Promise<void> {
  const modules = new Set<string>();
  dumps.onRun = (outcome) => {
    if (outcome.fault) console.error(outcome.fault.message);
    else modules.clear();
    for (const module of outcome.modules) modules.add(module);
  };
  // Next.js reloads modules after any edit. `sharedContainer` restarts only when one of these files has changed.
  const revision = (): number =>
    [...modules, ...ENV_FILES].reduce((latest, file) => Math.max(latest, changedAt(file)), 0);
  Object.assign(globalThis, { [CODE_REVISION]: revision });
  await dumps.refreshNamed();
}

/** Turbopack takes no plugin, so the config writes the dump: once for a build, and on each change for `next dev`. */
export async function keepForNext(phase: string, options: NextOptions): Promise<void> {
  if (!options?.dump) {
    throw new SetupError('tenon.next needs the dump to write: tenon.next(config, { dump: "src/container.js" }).');
  }
  const isDev = phase === 'phase-development-server';
  const dumps = new Dumps(options);
  const id = JSON.stringify([process.cwd(), options.dump]);
  if ((!isDev && phase !== 'phase-production-build') || process.env[KEPT]?.includes(id)) return;
  process.env[KEPT] = (process.env[KEPT] ?? '') + id;
  if (isDev) return keepInDev(dumps);
  const outcome = await dumps.refreshNamed().finally(() => dumps.close());
  if (outcome?.fault) throw errorOf(outcome.fault);
}
