import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { SetupError } from '../../transformer/read/setup-error.js';
import { manifestIn } from '../../transformer/hosts/manifest.js';

export const DEFAULT_APP = 'src/app.ts';

/** Where a project keeps its kernel. */
export interface AppPlace {
  /** An absolute path. The default one may not exist. */
  readonly file: string;
  /** Whether package.json names it. If not, it is the default, which may hold something else. */
  readonly isRecorded: boolean;
}

/**
 * The kernel's module of the package that holds `from`: what `"tenon": { "app": "…" }` in its package.json names, else
 * `src/app.ts`. Throws a `SetupError` for an entry that names no file.
 */
export function appOf(from: string): AppPlace {
  let folder = resolve(from);
  const isProject = (): boolean => [DEFAULT_APP, 'package.json'].some((file) => existsSync(join(folder, file)));
  while (!isProject() && dirname(folder) !== folder) folder = dirname(folder);

  const { tenon } = manifestIn(folder) ?? {};
  if (tenon === undefined) return { file: join(folder, DEFAULT_APP), isRecorded: false };
  const manifest = join(folder, 'package.json');
  const { app } = Object(tenon) as { app?: unknown };
  if (typeof app !== 'string' || app === '') {
    throw new SetupError(`"tenon" in ${manifest} must name the kernel's module, as in { "app": "src/kernel.ts" }.`);
  }
  const file = resolve(folder, app.replaceAll('\\', '/'));
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new SetupError(`There is no file ${app}, which "tenon.app" in ${manifest} names. Correct that entry.`);
  }
  return { file, isRecorded: true };
}
