import { existsSync } from 'node:fs';
import { normalize } from 'node:path';
import type { UnpluginOptions } from 'unplugin';
import { isSource, TYPESCRIPT_ENDING } from '../../../src/base/module-paths.js';
import { mayNeedEdits, type Transformed } from '../project/index.js';
import { isGarbledUtf16 } from '../sources/sources.js';
import { rolldownConditions, type RolldownOptions, webpackConditions, type WebpackOptions } from './conditions.js';
import type { Session } from './session.js';
import { type EsbuildBuild, addTsupInputs } from './tsup.js';

export const NAME = 'tenon';

const isOurs = (id: string): boolean => isSource(id) && !id.startsWith('\0');

/** Registers the files to watch before it throws a compile error, since the fix may be in one of them. */
function compile(session: Session, file: string, text: string | undefined, watch: (file: string) => void): Transformed {
  for (const each of session.sources.attempt(file, 'esm', text).dependencies()) watch(normalize(each));
  return session.sources.compile(file, 'esm', text);
}

const codeAndMap = ({ code, map }: Transformed): { code: string; map: string } => ({ code, map: JSON.stringify(map) });

interface Resolving {
  resolve(specifier: string, importer: string | undefined, options: object): Promise<{ id: string } | null>;
}

/** Rollup knows no TypeScript, so every source is compiled. That happens in `load`, which its cache never skips. */
export function forRollup(session: Session): UnpluginOptions {
  return {
    name: NAME,
    buildStart: () => session.refresh(),
    rollup: {
      options: (options: object) => void (session.conditions = rolldownConditions(options as RolldownOptions)),
      resolveId(this: Resolving, specifier: string, importer: string | undefined) {
        return session.resolveWithBundler(specifier, importer, () =>
          this.resolve(specifier, importer, { skipSelf: true }),
        );
      },
      load(this: { meta: { watchMode: boolean }; addWatchFile(file: string): void }, id: string) {
        if (!isOurs(id) || !existsSync(id)) return undefined;
        if (!this.meta.watchMode) return codeAndMap(session.sources.compile(id, 'esm'));
        return codeAndMap(compile(session, id, undefined, (file) => this.addWatchFile(file)));
      },
      closeBundle(this: { meta: { watchMode: boolean } }) {
        if (!this.meta.watchMode) session.close();
      },
      closeWatcher: () => session.close(),
    },
  };
}

/** esbuild caches nothing between builds. Files that need no edit are left to its own TypeScript support. */
export function forEsbuild(session: Session): UnpluginOptions {
  const watched = new Set<string>();
  return {
    name: NAME,
    buildStart() {
      watched.clear();
      session.refresh();
    },
    transform: {
      filter: { id: TYPESCRIPT_ENDING },
      handler(text, id) {
        if (!isOurs(id) || !(mayNeedEdits(text) || isGarbledUtf16(text))) return undefined;
        const { code, map } = compile(session, id, text, (file) => {
          if (!watched.has(file)) this.addWatchFile(file);
          watched.add(file);
        });
        return { code, map: { ...map } as never };
      },
    },
    esbuild: {
      onLoadFilter: TYPESCRIPT_ENDING,
      config: ({ absWorkingDir }: { absWorkingDir?: string }) => void (session.root = absWorkingDir ?? session.root),
      setup(build: EsbuildBuild & { onDispose(action: () => void): void }) {
        addTsupInputs(build, watched);
        build.onDispose(() => session.close());
      },
    },
  };
}

interface Hook {
  tap(name: string, action: () => void): void;
}

interface WebpackCompiler {
  readonly context: string;
  readonly options: WebpackOptions;
  readonly hooks: Record<'thisCompilation' | 'shutdown', Hook>;
}

/** Every source is compiled for webpack too. It caches a module until a file registered for that module changes. */
export function forWebpack(session: Session): UnpluginOptions {
  const setUp = ({ context, hooks, options }: WebpackCompiler): void => {
    session.root = context;
    hooks.thisCompilation.tap(NAME, () => {
      session.conditions = webpackConditions(options);
      session.refresh();
    });
    hooks.shutdown.tap(NAME, () => session.close());
  };
  return {
    name: NAME,
    enforce: 'pre',
    resolveId(specifier, importer) {
      // webpack calls this again with the path that it returned, so that call must give no answer.
      const file = session.resolve(specifier, importer);
      return file === specifier ? undefined : file;
    },
    transform: {
      filter: { id: TYPESCRIPT_ENDING },
      handler(text, id) {
        if (!isOurs(id)) return undefined;
        const { code, map } = compile(session, id, text, (file) => this.addWatchFile(file));
        return { code, map: { ...map } as never };
      },
    },
    webpack: setUp,
    rspack: setUp,
  };
}
