import Module from 'node:module';
import { resolve } from 'node:path';
import { statOf } from '../../read/disk.js';
import { ancestorsOf, slashed } from '../../read/paths.js';

/** A variable, so that it reaches the processes and threads that a command starts. */
const SWITCH = 'TENON_NO_CACHE';

export function turnCacheOff(): void {
  process.env[SWITCH] = '1';
}

/** In the nearest `node_modules`. Under Yarn Plug'n'Play there is no cache, since packages are not on disk to be compared. */
export function cachePathFor(folder: string): string | undefined {
  if (process.env[SWITCH] || process.versions.pnp) return undefined;
  const packages = ancestorsOf(slashed(resolve(folder))).map((each) => `${each}/node_modules`);
  const nearest = packages.find((each) => statOf(each)?.isDirectory());
  return nearest && `${nearest}/.cache/tenon-di`;
}

/** Lets Node, from version 22, keep the machine code of the modules that this process loads. It would blur coverage. */
export function keepCompiledModules(folder: string): void {
  const path = process.env.NODE_V8_COVERAGE ? undefined : cachePathFor(folder);
  if (path) (Module as { enableCompileCache?(path: string): unknown }).enableCompileCache?.(`${path}/node`);
}
