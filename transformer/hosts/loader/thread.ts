// Module hooks for the Node versions that run them in a thread of their own. The compiler lives in that thread.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { isSource } from '../../../src/base/module-paths.js';
import { importEngine } from '../load-engine.js';
import { type Channel, serve } from './bridge.js';
import { LoaderCompiler } from './compiler.js';
import { facadeOf, fileOf, redirect, withAttributes } from './module-hooks.js';

export interface ThreadData {
  readonly cwd: string;
  readonly channel: Channel;
}

/** Undefined while TypeScript itself is being imported, which already goes through these hooks. */
let compiler: LoaderCompiler | undefined;
let mainUrl: string | undefined;

export const initialize: InitializeHook<ThreadData> = async ({ cwd, channel }) => {
  await importEngine(cwd);
  compiler = new LoaderCompiler(cwd);
  serve(channel, compiler);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (!compiler) return next(specifier, context);
  const resolved = await next(redirect(compiler, specifier, context), context);
  if (context.parentURL === undefined) mainUrl = resolved.url;
  return withAttributes(resolved, context);
};

export const load: LoadHook = (url, context, next) => {
  const file = fileOf(url);
  if (!compiler || !file || !isSource(file)) return next(url, context);
  const { code, module } = compiler.load(file);
  // A URL with a query or a fragment is a separate instance of the module, so it is never shared with `require`.
  if (module === 'esm' && (/[?#]/.test(url) || compiler.firstRoute(file, 'import') === 'import'))
    return { format: 'module', source: code, shortCircuit: true };
  // Given no source, Node loads the file through `require` and makes it `require.main`.
  if (url === mainUrl) return { format: 'commonjs', shortCircuit: true };
  return { format: 'module', source: facadeOf(compiler, file, module), shortCircuit: true };
};
