import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { isInstalled } from '../../base/module-paths.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import { baseOf } from '../../discovery/module-files.js';
import { LoadedScripts } from '../../kernel/dump/scripts.js';
import type { Inputs } from './protocol.js';

export function inputsOf(build: Pick<ReadonlyBuild, 'inputs'> | undefined): Inputs {
  const scripts = new LoadedScripts();
  scripts.close();
  const files = [...(build?.inputs.files ?? [])];
  const folders = [...(build?.inputs.searches ?? [])].flatMap(([search, found]) => [
    baseOf(search.directory, search.pattern),
    ...(search.for === 'config' ? found.map(dirname) : []),
  ]);
  const own = (paths: readonly string[]): string[] => [...new Set(paths)].filter((path) => !isInstalled(path));
  // The inspector does not list JSON modules. Node keeps them in the `require` cache, even when they are imported.
  const data = Object.keys(createRequire(import.meta.url).cache).filter((file) => file.endsWith('.json'));
  return { modules: own([...scripts.files, ...data]), files: own(files), folders: own(folders) };
}
