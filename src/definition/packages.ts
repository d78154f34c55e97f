import { dirname, join } from 'node:path';
import { readFileSync } from './built-ins.js';

export interface Package {
  readonly folder: string;
  readonly name: string;
  readonly type?: unknown;
  readonly exports?: unknown;
}

/** Finds the package of a folder: the nearest package.json with a name. */
export class Packages {
  readonly #byFolder = new Map<string, Package | undefined>();

  of(folder: string): Package | undefined {
    if (!this.#byFolder.has(folder)) {
      const parent = dirname(folder);
      this.#byFolder.set(folder, packageIn(folder) ?? (parent === folder ? undefined : this.of(parent)));
    }
    return this.#byFolder.get(folder);
  }
}

/** The package whose root is this very folder. */
export function packageIn(folder: string): Package | undefined {
  try {
    const text = readFileSync(join(folder, 'package.json'), 'utf8').trim();
    const { name, type, exports } = JSON.parse(text) as Partial<Package>;
    return name === undefined ? undefined : { folder, name, type, exports };
  } catch {
    return undefined;
  }
}

/** The specifiers that a package offers without a wildcard, its main entry first. */
export function entriesOf({ name, exports }: Package): string[] {
  const subpaths = Object.keys(Object(exports) as object).filter((key) => key.startsWith('./') && !key.includes('*'));
  return [name, ...subpaths.map((subpath) => name + subpath.slice(1))];
}
