import { WiringError } from '../base/errors.js';
import { listOf } from '../base/plain-data.js';
import type { BuildSettings } from '../definition/build.js';
import type { Bundle } from '../definition/bundle.js';
import { isInEnvironments } from '../definition/conditions.js';
import { resolveRoot, type KernelOptions } from './options.js';

/** Top-level keys of a config file that cannot also name a bundle. */
const RESERVED_NAME = /^(services|parameters|imports|when@.*)$/;

const invalid = (message: string): WiringError => new WiringError([{ code: 'invalid-definition', message }]);

function isActiveIn(environment: string, entry: object): boolean {
  const { when, bundle } = entry as { when?: string | string[]; bundle?: Bundle };
  if (when === undefined) return true;
  if (listOf(when).every((name) => typeof name === 'string')) return isInEnvironments(listOf(when), environment);
  throw invalid(
    `"when" of the bundle "${bundle?.name}" takes environments. For a variable, ask builder.when() in its hooks.`,
  );
}

/** The bundles of an environment, each once and after those that it requires. */
export function activeBundles(listed: KernelOptions['bundles'] = [], environment: string): BuildSettings['bundles'] {
  const active = new Map<string, { bundle: Bundle; directory: string | undefined }>();
  const add = (bundle: Bundle, requiredBy: readonly Bundle[]): void => {
    if (typeof bundle?.name !== 'string' || bundle.name === '' || typeof bundle === 'function') {
      const place = requiredBy.length > 0 ? `"requires" of the bundle "${requiredBy.at(-1)!.name}"` : '"bundles"';
      throw invalid(`${place} holds something that is no bundle. Make one with defineBundle({ name }).`);
    }
    const { name, requires = [], root } = bundle;
    if (RESERVED_NAME.test(name))
      throw invalid(`A bundle cannot be called "${name}": config files use that key. Rename it.`);
    if (requiredBy.includes(bundle)) {
      const cycle = [...requiredBy, bundle].map((it) => it.name).join(' → ');
      throw invalid(`Bundles require each other: ${cycle}. Remove one "requires".`);
    }
    if (active.get(name)?.bundle === bundle) return;
    for (const required of requires) add(required, [...requiredBy, bundle]);
    const directory = root === undefined ? undefined : resolveRoot(root).directory;
    const other = active.get(name);
    if (other) {
      const folders = [other.directory, directory].flatMap((folder) => (folder ? `\n  ${folder}` : []));
      const fix = 'Rename one. If a package is installed twice, run "npm dedupe".';
      throw invalid(`Two bundles are called "${name}".${folders.join('')}\n${fix}`);
    }
    active.set(name, { bundle, directory });
  };
  for (const entry of listed) {
    if (!entry || !('bundle' in Object(entry))) add(entry as Bundle, []);
    else if (isActiveIn(environment, entry)) add((entry as { bundle: Bundle }).bundle, []);
  }
  return active;
}

/** The environments of each bundle that is listed only for some. */
export function conditionalBundles(listed: KernelOptions['bundles'] = []): ReadonlyMap<string, readonly string[]> {
  return new Map(
    listed.flatMap((entry) => ('bundle' in entry && entry.bundle ? [[entry.bundle.name, listOf(entry.when)]] : [])),
  );
}
