import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const frozenFolder = (fixture: string) => join(import.meta.dirname, '../fixtures', fixture);

/** A frozen library's files as they are when it is installed under that name. */
export function installed(fixture: string, name: string) {
  const folder = frozenFolder(fixture);
  const files = readdirSync(folder, { recursive: true }).filter(
    (file) => !file.startsWith('src') && statSync(join(folder, file)).isFile(),
  );
  return Object.fromEntries(
    files.map((file) => [`node_modules/${name}/${file}`, readFileSync(join(folder, file), 'utf8')]),
  );
}
