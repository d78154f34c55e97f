import { pathToFileURL } from 'node:url';
import type { Compiler } from '../../../transformer/hosts/loader/compiler.js';
import { allowStandIns } from '../../../transformer/hosts/loader/stand-ins.js';
import { isSource } from '../../base/module-paths.js';
import { displayPath } from '../../definition/origin.js';
import { currentHost } from '../../discovery/host.js';
import { describeImportFailure, whereImportFailed } from '../../discovery/thrown.js';
import type { Kernel } from '../../kernel/kernel.js';
import { failure, problemsOf } from './failure.js';

const LOADER = 'tenon-di/register';
const KERNEL = 'tenon-di/kernel';

function startLoader(): Promise<unknown> {
  allowStandIns();
  return import(LOADER);
}

/** The loader's compiler, once the loader has started. */
export const loaderHost = (): Compiler | undefined => (currentHost() as { compiler?: Compiler } | undefined)?.compiler;

/** Does ahead of time all that does not depend on what the application's files will say. */
export async function prepareFor(app: string): Promise<void> {
  if (isSource(app)) await startLoader();
  await import(KERNEL);
  if (isSource(app)) loaderHost()?.warmUp(app);
}

function isKernel(value: unknown): value is Kernel {
  const { compile, boot, options } = Object(value) as Partial<Kernel>;
  return typeof compile === 'function' && typeof boot === 'function' && typeof options === 'object';
}

function noKernel(shown: string, exports: Record<string, unknown>): Error {
  const named = Object.keys(exports).find((name) => isKernel(exports[name]));
  const cause =
    'default' in exports ? `The default export of ${shown} is no kernel.` : `${shown} has no default export.`;
  const fix = named
    ? `Add "export default ${named}".`
    : 'Write "export default new Kernel({ … })" there, or name the module that does with --app.';
  return failure('app-not-found', `${cause}\n${fix}`);
}

/** Imports the application's module, through the loader if it is a source file, and returns its kernel. */
export async function loadApp(file: string, environment: string | undefined): Promise<Kernel> {
  const shown = displayPath(file);
  let exports: Record<string, unknown>;
  try {
    if (isSource(file)) await startLoader();
    exports = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
  } catch (error) {
    if (problemsOf(error)) throw error;
    const { location } = await whereImportFailed(error, file);
    throw failure('app-failed', describeImportFailure(file, error), location);
  }
  // The default export of a CommonJS module is its whole `exports`.
  const kernel = [exports.default, (Object(exports.default) as { default?: unknown }).default].find(isKernel);
  if (!kernel) throw noKernel(shown, exports);
  if (typeof kernel.examine !== 'function') {
    throw failure('app-failed', `${shown} uses another version of tenon-di. Run that version's command: npx tenon.`);
  }
  return environment === undefined ? kernel : kernel.with({ environment });
}
