import Module, { type LoadFnOutput, type ResolveFnOutput, type ResolveHookContext } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isSource } from '../../../src/base/module-paths.js';
import { keepCompiledModules } from '../cache/place.js';
import { distFile } from '../dist-file.js';
import { SetupError } from '../settings.js';
import { remoteCompiler } from './bridge.js';
import { type Bun, hookIntoBun } from './bun.js';
import { type Compiler, LoaderCompiler } from './compiler.js';
import { fileOf, redirect, withAttributes } from './module-hooks.js';
import { hookRequireLoading, hookRequireResolution } from './require-hooks.js';
import type { ThreadData } from './thread.js';

const HOST = Symbol.for('tenon-di.host');

interface SynchronousHooks {
  resolve(
    specifier: string,
    context: ResolveHookContext,
    next: (specifier: string, context: ResolveHookContext) => ResolveFnOutput,
  ): ResolveFnOutput;
  load(url: string, context: object, next: (url: string, context: object) => LoadFnOutput): LoadFnOutput;
}

/**
 * Before Node 24.12 and 25.2, `registerHooks` gives an imported CommonJS module an incomplete `require`. This goes by
 * the version, since detecting the bug would take an asynchronous import.
 */
function hasWorkingSyncHooks(): boolean {
  if (!('registerHooks' in Module)) return false;
  if (!('register' in Module)) return true;
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  return major > 25 || (major === 25 && minor >= 2) || (major === 24 && minor >= 12);
}

function hookInThisThread(cwd: string): Compiler {
  const compiler = new LoaderCompiler(cwd);
  (Module as unknown as { registerHooks(hooks: SynchronousHooks): void }).registerHooks({
    resolve(specifier, context, next) {
      if ([...context.conditions].includes('require')) return next(specifier, context);
      return withAttributes(next(redirect(compiler, specifier, context), context), context);
    },
    load(url, context, next) {
      const file = fileOf(url);
      if (!file || !isSource(file)) return next(url, context);
      const { code, module } = compiler.load(file);
      return { format: module === 'esm' ? 'module' : 'commonjs', source: code, shortCircuit: true };
    },
  });
  return compiler;
}

function hookInOwnThread(cwd: string): Compiler {
  const { compiler, channel } = remoteCompiler();
  const hooks = pathToFileURL(distFile('esm/loader-thread.js'));
  Module.register<ThreadData>(hooks, { data: { cwd, channel }, transferList: [channel.port] });
  hookRequireLoading(compiler);
  // That thread hears nothing of the end of the process.
  process.on('exit', compiler.save);
  return compiler;
}

/** `node --watch` restarts for the files that were loaded, and a file that holds only types never is. */
function reportInputs(compiler: Compiler): void {
  const entry = process.argv[1];
  if (!process.env.WATCH_REPORT_DEPENDENCIES || !entry || !isSource(entry)) return;
  process.send?.({ 'watch:require': compiler.inputs(entry) });
}

function hookIntoNode(cwd: string): object {
  if (!['register', 'registerHooks'].some((name) => name in Module))
    throw new SetupError(
      'This runtime has no module hooks, so it cannot run sources. Run a container made by "tenon dump".',
    );
  const compiler = hasWorkingSyncHooks() ? hookInThisThread(cwd) : hookInOwnThread(cwd);
  hookRequireResolution(compiler);
  process.setSourceMapsEnabled(true);
  reportInputs(compiler);
  return {
    transformed: (files: string[]) => compiler.scanned(files),
    headers: (files: string[]) => compiler.headers(files),
    compiler,
  };
}

/**
 * Makes `import`, `require` and scans in this thread run TypeScript sources through the transformer. TypeScript is
 * looked up from `cwd`, and a missing one throws an error that passes `isProjectFault`. A second call does nothing.
 */
export function enableLoader(cwd: string = process.cwd()): void {
  if (HOST in globalThis) return;
  const { Bun: bun } = globalThis as { Bun?: Bun };
  keepCompiledModules(cwd);
  const scanned = bun?.plugin && hookIntoBun(bun, cwd);
  const host = scanned ? { transformed: (files: string[]) => files.map(scanned) } : hookIntoNode(cwd);
  Object.assign(globalThis, { [HOST]: host });
}
