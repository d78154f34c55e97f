import {
  createEsbuildPlugin,
  createRollupPlugin,
  createRspackPlugin,
  createVitePlugin,
  createWebpackPlugin,
} from 'unplugin';
import { forEsbuild, forRollup, forWebpack } from './bundlers.js';
import type { PluginOptions } from './options.js';
import { Session } from './session.js';
import { forVite } from './vite.js';

export type { PluginOptions };

// The return types name no bundler's own, so that these declarations compile with only one of them installed.

/** The plugin for Vite and Vitest. */
export function vite(options: PluginOptions = {}): { name: string } {
  return createVitePlugin<undefined, false>(() => forVite(new Session(options)))() as { name: string };
}

/** The plugin for Rollup and tsdown. It compiles every TypeScript file, so no other plugin for those is needed. */
export function rollup(options: PluginOptions = {}): { name: string } {
  return createRollupPlugin<undefined, false>(() => forRollup(new Session(options)))();
}

/** The plugin for esbuild and tsup. */
export function esbuild(options: PluginOptions = {}): { name: string; setup(build: unknown): void | Promise<void> } {
  return createEsbuildPlugin(() => forEsbuild(new Session(options)))();
}

/** The plugin for webpack. It compiles every TypeScript file, so no loader for those is needed. */
export function webpack(options: PluginOptions = {}): { apply(compiler: unknown): void } {
  return createWebpackPlugin(() => forWebpack(new Session(options)))();
}

/** The plugin for Rspack. It compiles every TypeScript file, so no loader for those is needed. */
export function rspack(options: PluginOptions = {}): { apply(compiler: unknown): void } {
  return createRspackPlugin(() => forWebpack(new Session(options)))();
}

/** A plugin for each tool, as in `tenon.vite()`. */
export default { vite, rollup, esbuild, webpack, rspack };
