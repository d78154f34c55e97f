import { CODE_REVISION } from '../../../src/base/code-revision.js';
import { SetupError } from '../settings.js';
import { errorOf, Dumps } from './dumps.js';
import { NextRevisions } from './next-revisions.js';
import type { NextOptions } from './options.js';

/** Marks a dump as handled. Next.js reads its config several times, and in workers, which inherit this variable. */
const KEPT = 'TENON_DUMP_KEPT';

/** Set in the process that keeps a dump for `next dev`. */
let revisions: NextRevisions | undefined;

async function keepInDev(dumps: Dumps): Promise<void> {
  const known = (revisions ??= new NextRevisions());
  dumps.onRun = ({ file, fault, modules }) => {
    if (fault) console.error(fault.message);
    // A run that failed may have stopped before it loaded every module.
    known.modules.set(file, new Set([...((fault && known.modules.get(file)) ?? []), ...modules]));
  };
  Object.assign(globalThis, { [CODE_REVISION]: () => known.current() });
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

type WebpackHook = (config: { plugins: unknown[] }, context: { nextRuntime?: string }) => unknown;

/** Follows the compiles of `next dev --webpack`. Turbopack refuses a config that has only a `webpack` hook. */
export function withWebpackHook<Config extends object>(config: Config): Config {
  if (!revisions || process.env.TURBOPACK) return config;
  const plugin = revisions.webpack;
  const own = (config as { webpack?: WebpackHook | null }).webpack;
  const webpack: WebpackHook = (settings, context) => {
    if (context.nextRuntime === 'nodejs') settings.plugins.push(plugin);
    return own ? own(settings, context) : settings;
  };
  return { ...config, webpack };
}
