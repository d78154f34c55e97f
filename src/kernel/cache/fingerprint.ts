import { listOf } from '../../base/plain-data.js';
import type { Bundle } from '../../definition/bundle.js';
import { environmentOf, joinedHooks, type KernelOptions } from '../options.js';
import { digestOf } from './file-state.js';

function describe(_key: string, value: unknown): unknown {
  return typeof value === 'function' ? (joinedHooks.get(value) ?? Function.prototype.toString.call(value)) : value;
}

/** A schema is left out. If it changes, so does the file that holds it, and the cache compares files. */
function hooksOf({ name, root, requires = [], build, prepend, load, boot, shutdown }: Bundle): unknown {
  return [name, root, build, prepend, load, boot, shutdown, requires.map((required) => required.name)];
}

/** Names the cache's files, so that kernels for different purposes can share a folder. */
export function cacheNameOf(options: KernelOptions, bundles: readonly Bundle[]): string {
  const { root, scan, exclude, config } = options;
  const names = bundles.map(({ name }) => name);
  const purpose = [String(root), environmentOf(options), listOf(scan), exclude, listOf(config), names];
  return digestOf(JSON.stringify(purpose)).slice(0, 12);
}

/** A digest of the options that affect the container. Functions are compared by their source text. */
export function fingerprintOf(options: KernelOptions, bundles: readonly Bundle[]): string {
  const { debug, defaults, classes, reflection, configure, startTimeout, stopTimeout } = options;
  const shaping = [debug, defaults, classes, reflection, configure, startTimeout, stopTimeout, bundles.map(hooksOf)];
  return digestOf(JSON.stringify(shaping, describe));
}
