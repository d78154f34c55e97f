// Keeps dumps fresh in Rollup, esbuild and webpack. Each watches the wiring's files and reloads the dump on a change.
import { existsSync } from 'node:fs';
import type { UnpluginOptions } from 'unplugin';
import { isInstalled } from '../../../src/base/module-paths.js';
import { NAME } from './bundlers.js';
import type { DumpOutcome } from './dump-protocol.js';
import { DUMP_FILE, errorOf, type Dumps } from './dumps.js';
import { prependHooks } from './hooks.js';
import { addTsupInputs, type EsbuildBuild as TsupBuild } from './tsup.js';

function throwFault(outcome: DumpOutcome | undefined): void {
  if (outcome?.fault) throw errorOf(outcome.fault);
}

export interface RollupContext {
  readonly meta: { readonly watchMode: boolean };
  addWatchFile(file: string): void;
}

/** Registers the files to watch, then throws any fault: the fix will be in one of those files. */
export function applyOutcome(context: RollupContext, outcome: DumpOutcome | undefined): void {
  const watched = outcome && context.meta.watchMode ? [...outcome.files, ...outcome.folders] : [];
  for (const path of watched) context.addWatchFile(path);
  throwFault(outcome);
}

export function addToRollup<Plugin extends object>(plugin: Plugin, dumps: Dumps): Plugin {
  return prependHooks(plugin, {
    async buildStart(this: RollupContext) {
      applyOutcome(this, await dumps.refreshNamed());
    },
    // Not `async`: a user's own loader may call this hook for a source and expect a synchronous result.
    load(this: RollupContext, id: string) {
      if (!DUMP_FILE.test(id)) return undefined;
      return dumps.refresh(id).then((outcome) => {
        applyOutcome(this, outcome);
        return outcome?.code;
      });
    },
    closeBundle(this: RollupContext) {
      if (!this.meta.watchMode) dumps.close();
    },
    closeWatcher: () => dumps.close(),
  });
}

interface EsbuildBuild extends TsupBuild {
  readonly initialOptions: TsupBuild['initialOptions'] & { readonly absWorkingDir?: string };
  onStart(action: () => Promise<object>): void;
  onLoad(filter: object, action: (module: { path: string }) => Promise<object | undefined>): void;
  onDispose(action: () => void): void;
}

export function addToEsbuild(build: EsbuildBuild, dumps: Dumps): void {
  const errorsOf = (outcome: DumpOutcome | undefined): object[] =>
    outcome?.fault ? [{ text: outcome.fault.message }] : [];
  dumps.root = build.initialOptions.absWorkingDir ?? dumps.root;
  build.onStart(async () => ({ errors: errorsOf(await dumps.refreshNamed()) }));
  const inputs = new Set<string>();
  addTsupInputs(build, inputs);
  build.onLoad({ filter: DUMP_FILE, namespace: 'file' }, async ({ path }) => {
    const outcome = await dumps.refresh(path);
    if (!outcome) return undefined;
    for (const file of outcome.files) inputs.add(file);
    return {
      contents: outcome.code,
      errors: errorsOf(outcome),
      watchFiles: [path, ...outcome.files],
      watchDirs: outcome.folders,
    };
  });
  build.onDispose(() => dumps.close());
}

interface WebpackCompiler {
  readonly context: string;
  readonly hooks: {
    readonly beforeCompile: { tapPromise(name: string, action: () => Promise<void>): void };
    readonly shutdown: { tap(name: string, action: () => void): void };
  };
}

/** For webpack and Rspack. A loader makes the wiring's files dependencies of the dump. */
export function dumpsForWebpack(dumps: Dumps): UnpluginOptions {
  const apply = ({ context, hooks }: WebpackCompiler): void => {
    dumps.root = context;
    // Throwing here would end watch mode. The loader reports the fault, so it is printed only if no dump exists.
    hooks.beforeCompile.tapPromise(NAME, async () => {
      const outcome = await dumps.refreshNamed();
      if (outcome?.fault && !existsSync(outcome.file)) console.error(outcome.fault.message);
    });
    hooks.shutdown.tap(NAME, () => dumps.close());
  };
  return {
    name: `${NAME}-dumps`,
    enforce: 'pre',
    transformInclude: (id) => DUMP_FILE.test(id) && !isInstalled(id),
    async transform(_text, id) {
      const outcome = await dumps.refresh(id);
      if (!outcome) return undefined;
      const { loaderContext } = this.getNativeBuildContext!() as {
        loaderContext: { addContextDependency(folder: string): void; cacheable(flag: boolean): void };
      };
      // webpack notes a file's content after the loader has run, and would miss an edit made during the dump.
      loaderContext.cacheable(false);
      for (const file of outcome.files) this.addWatchFile(file);
      for (const folder of outcome.folders) loaderContext.addContextDependency(folder);
      throwFault(outcome);
      return outcome.code;
    },
    webpack: apply,
    rspack: apply,
  };
}
