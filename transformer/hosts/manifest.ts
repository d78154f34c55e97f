import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SetupError } from '../read/setup-error.js';
import { readText } from './source-text.js';

/** A parsed package.json, whose values are not validated. */
export type Manifest = Readonly<Record<string, unknown>>;

/** The package.json in a folder. Throws a `SetupError` for one that is not JSON. */
export function manifestIn(folder: string): Manifest | undefined {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) return undefined;
  try {
    return Object(JSON.parse(readText(file).trim() || '{}')) as Manifest;
  } catch (error) {
    throw new SetupError(`${file} cannot be read as JSON: ${(error as Error).message}`);
  }
}

/** The nearest package.json above a file, or an empty object. */
export function manifestOf(path: string): Manifest {
  const folder = dirname(path);
  return manifestIn(folder) ?? (folder === path ? {} : manifestOf(folder));
}
