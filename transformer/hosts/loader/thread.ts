// Module hooks for the Node versions that run them in a thread of their own. The compiler lives in that thread.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { isSource } from '../../../src/base/module-paths.js';
import { withImportedEngine } from '../load-engine.js';
import { type Channel, serve } from './bridge.js';
import { LoaderCompiler } from './compiler.js';
import { facadeOf, fileOf, redirect, withAttributes } from './module-hooks.js';

export interface ThreadData {
  readonly cwd: string;
  readonly channel: Channel;
}

let compiler: LoaderCompiler;
let mainUrl: string | undefined;
/** Runs what may start the compiler. */
let compiling: <Result>(action: () => Result) => Promise<Result>;

export const initialize: InitializeHook<ThreadData> = ({ cwd, channel }) => {
  compiler = new LoaderCompiler(cwd);
  compiling = (action) => withImportedEngine(cwd, action);
  serve(channel, compiler, compiling);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(await compiling(() => redirect(compiler, specifier, context)), context);
  if (context.parentURL === undefined) mainUrl = resolved.url;
  return withAttributes(resolved, context);
};

export const load: LoadHook = async (url, context, next) => {
  const file = fileOf(url);
  if (!file || !isSource(file)) return next(url, context);
  const { code, module } = await compiling(() => compiler.load(file));
  // A URL with a query or a fragment is a separate instance of the module, so it is never shared with `require`.
  if (module === 'esm' && (/[?#]/.test(url) || compiler.firstRoute(file, 'import') === 'import'))
    return { format: 'module', source: code, shortCircuit: true };
  // Given no source, Node loads the file through `require` and makes it `require.main`.
  if (url === mainUrl) return { format: 'commonjs', shortCircuit: true };
  return { format: 'module', source: await compiling(() => facadeOf(compiler, file, module)), shortCircuit: true };
};
