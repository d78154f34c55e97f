import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import type TypeScript from 'typescript';
import { statOf } from '../../read/disk.js';
import type { CacheFolder } from '../cache/folder.js';

export interface Loaded {
  readonly api: typeof TypeScript;
  /** Stores the bytecode of all that has run so far, unless it came from the cache. */
  keep?(): void;
}

/**
 * Loads TypeScript 5.9 or 6 from the bytecode of an earlier run. Node's own cache has only version 22 and later, and
 * lacks the functions that are compiled at their first call, which are most of the cost.
 */
export function loadClassic(folder: string, cache: CacheFolder | undefined): Loaded {
  const require = createRequire(`${folder}/package.json`);
  const file = require.resolve(folder);
  if (!cache || require.cache[file] || process.versions.bun || process.versions.deno)
    return { api: require(file) as typeof TypeScript };
  const { size, mtimeMs, ctimeMs } = statOf(file)!;
  // V8 itself refuses the bytecode of another version or of other flags, but compares only the length of the text.
  const id = ['bytecode', size, mtimeMs, ctimeMs, process.version, process.arch];
  const cachedData = cache.readBytes(id);
  const code = `(function (exports, require, module, __filename, __dirname) {${readFileSync(file, 'utf8')}\n})`;
  const script = new Script(code, { filename: file, cachedData });
  const module = { exports: {} };
  (script.runInThisContext() as (...args: unknown[]) => void)(
    module.exports,
    createRequire(file),
    module,
    file,
    dirname(file),
  );
  let isKept = cachedData !== undefined && !script.cachedDataRejected;
  const keep = (): void => {
    if (!isKept) cache.writeBytes(id, script.createCachedData());
    isKept = true;
  };
  return { api: module.exports as typeof TypeScript, keep };
}
