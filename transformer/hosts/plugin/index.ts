/**
 * The plugins for bundlers, Vitest and Next.js.
 * @module tenon-di/plugin
 */

import {
  createEsbuildPlugin,
  createRollupPlugin,
  createRspackPlugin,
  createVitePlugin,
  createWebpackPlugin,
} from 'unplugin';
import { forEsbuild, forRollup, forWebpack } from './bundlers.js';
import { addToEsbuild, addToRollup, dumpsForWebpack } from './dump-hooks.js';
import { addToVite } from './dump-vite.js';
import { Dumps } from './dumps.js';
import { keepForNext, withWebpackHook } from './next.js';
import type { BundlerOptions, DumpOptions, NextOptions, PluginOptions } from './options.js';
import { Session } from './session.js';
import { forVite } from './vite.js';

export type { BundlerOptions, DumpOptions, NextOptions, PluginOptions };

// The return types name no bundler's own, so that these declarations compile with only one of them installed.

/** The plugin for Vite and Vitest. */
export function vite(options: BundlerOptions = {}): { name: string } {
  const plugin = createVitePlugin<undefined, false>(() => forVite(new Session(options)))() as { name: string };
  return addToVite(plugin, new Dumps(options));
}

/** The plugin for Rollup and tsdown. It compiles every TypeScript file, so no other plugin for those is needed. */
export function rollup(options: BundlerOptions = {}): { name: string } {
  const plugin = createRollupPlugin<undefined, false>(() => forRollup(new Session(options)))();
  return addToRollup(plugin, new Dumps(options));
}

/** The plugin for esbuild and tsup. */
export function esbuild(options: BundlerOptions = {}): { name: string; setup(build: unknown): void | Promise<void> } {
  const plugin = createEsbuildPlugin(() => forEsbuild(new Session(options)))();
  const dumps = new Dumps(options);
  return {
    ...plugin,
    setup(build) {
      addToEsbuild(build as never, dumps);
      return plugin.setup(build as never);
    },
  };
}

/** The plugin for webpack. It compiles every TypeScript file, so no loader for those is needed. */
export function webpack(options: BundlerOptions = {}): { apply(compiler: unknown): void } {
  const dumps = new Dumps(options);
  return createWebpackPlugin(() => [forWebpack(new Session(options)), dumpsForWebpack(dumps)])();
}

/** The plugin for Rspack. It compiles every TypeScript file, so no loader for those is needed. */
export function rspack(options: BundlerOptions = {}): { apply(compiler: unknown): void } {
  const dumps = new Dumps(options);
  return createRspackPlugin(() => [forWebpack(new Session(options)), dumpsForWebpack(dumps)])();
}

/**
 * Wraps a Next.js config, an object or a function, so that `next dev` and `next build` keep a dump fresh. It adds no
 * transformer, and so serves Turbopack and webpack alike.
 */
export function next<Config extends object, Context>(
  config: Config | ((phase: string, context: Context) => Config | Promise<Config>),
  options: NextOptions,
): (phase: string, context: Context) => Promise<Config> {
  return async (phase, context) => {
    await keepForNext(phase, options);
    return withWebpackHook(typeof config === 'function' ? await config(phase, context) : config);
  };
}

/** A plugin for each tool, as in `tenon.vite()`. */
export default { vite, rollup, esbuild, webpack, rspack, next };
