import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { ForeignClass } from '../annotations/record-format.js';
import type { Class } from '../base/key.js';
import { createRequire, isBuiltin } from '../definition/built-ins.js';
import type { Classes } from '../definition/classes.js';
import { followPath } from './exports.js';
import { importModule } from './modules.js';

function required(specifier: string, parent: string): string | undefined {
  try {
    return createRequire(parent).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** What `import` of the specifier in the file `parent` would load: a file's path, or a built-in module's name. */
export async function resolveModule(specifier: string, parent: string): Promise<string | undefined> {
  if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, 'node:');
  if (TENON_COMMONJS) return required(specifier, parent);
  const { resolve } = await import('import-meta-resolve');
  try {
    return fileURLToPath(resolve(specifier, pathToFileURL(parent).href));
  } catch {
    return required(specifier, parent);
  }
}

/** The modules that a specifier may mean. A dual package's CommonJS build comes first, if it is already loaded. */
export async function modulesFor(specifier: string, parent: string): Promise<Set<string>> {
  const [imported, common] = [await resolveModule(specifier, parent), required(specifier, parent)];
  const isLoaded = common !== undefined && common in createRequire(parent).cache;
  return new Set([...(isLoaded ? [common] : []), ...(imported ? [imported] : [])]);
}

/** Imports a class of another package that a record refers to. Empty if it cannot be found, as in a bundled program. */
export async function importForeignClass(
  [specifier, ...path]: ForeignClass,
  holder: string | undefined,
  root: string,
  classes: Classes,
): Promise<Class[]> {
  const found = new Set<Class>();
  for (const module of specifier === '' ? [''] : await modulesFor(specifier, holder ?? join(root, 'index.js'))) {
    const exports = module === '' ? globalThis : await importModule(module, []).catch(() => undefined);
    const [target, names] = (exports && followPath(exports, path)) ?? [];
    if (!target) continue;
    found.add(target as Class);
    classes.noteSource(target, { module, path: names! });
  }
  return [...found];
}
