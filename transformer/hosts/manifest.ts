import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SetupError } from '../read/setup-error.js';
import { readText } from './source-text.js';

/** A package.json. Nothing has checked its values. */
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

/** The package.json that governs a file. It is empty where there is none. */
export function manifestOf(path: string): Manifest {
  const folder = dirname(path);
  return manifestIn(folder) ?? (folder === path ? {} : manifestOf(folder));
}
