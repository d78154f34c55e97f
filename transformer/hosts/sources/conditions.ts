import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { moduleResolve } from 'import-meta-resolve';
import { manifestOf } from '../manifest.js';

/** The names by which a host chooses among the targets of `imports` and `exports` in package.json. */
export type Conditions = readonly string[];

/** The conditions that this process was given with `--conditions`, directly or in NODE_OPTIONS. */
export function conditionsFromFlags(): Conditions {
  const fromVariable = (process.env.NODE_OPTIONS ?? '').replaceAll('"', '').split(/\s+/);
  const { conditions = [] } = parseArgs({
    args: [...fromVariable, ...process.execArgv],
    options: { conditions: { type: 'string', short: 'C', multiple: true } },
    strict: false,
  }).values;
  return conditions.map(String);
}

/** Whether the importer's own package.json says what a specifier means: `#name`, or the package's own name. */
export function isMappedByOwnPackage(specifier: string, importer: string): boolean {
  if (specifier.startsWith('#')) return true;
  const { name, exports } = manifestOf(importer);
  return typeof name === 'string' && exports !== undefined && `${specifier}/`.startsWith(`${name}/`);
}

/** The file that package.json names for a specifier. It may not exist, since its source may not have been built. */
export function targetOf(specifier: string, importer: string, conditions: Conditions): string | undefined {
  let url: string | undefined;
  try {
    url = moduleResolve(specifier, pathToFileURL(importer), new Set(conditions)).href;
  } catch (error) {
    // Only the error for a missing file has a `url`. The host runs into any other error itself, and reports it.
    url = (error as { url?: string }).url;
  }
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}
