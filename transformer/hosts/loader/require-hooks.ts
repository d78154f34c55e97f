import Module from 'node:module';
import { isInstalled, isSource, SOURCE_ENDINGS } from '../../../src/base/module-paths.js';
import { once } from '../../read/memo.js';
import { type Conditions, conditionsFromFlags } from '../sources/conditions.js';
import { isPath, resolvePath } from '../sources/resolve.js';
import type { Compiler } from './compiler.js';

interface CommonJsModule {
  readonly id: string;
  readonly filename: string | null;
  _compile(code: string, file: string, format?: string): void;
}

/** The undocumented but long-standing parts of Node that every TypeScript runner hooks into. */
const internals = Module as unknown as {
  _resolveFilename(specifier: string, parent: CommonJsModule | null | undefined, ...rest: unknown[]): string;
  _extensions: Record<string, (module: CommonJsModule, file: string) => void>;
};

/** The export conditions of `require`. Node passes conditions to module hooks only, so they are listed here. */
export const requireConditions = once((): Conditions => [
  'node',
  'require',
  'node-addons',
  'module-sync',
  ...conditionsFromFlags(),
]);

/** Makes `require` and `require.resolve` find sources. */
export function hookRequireResolution(compiler: Compiler): void {
  const next = internals._resolveFilename;
  const redirect = (specifier: string, importer: string): string | undefined => {
    if (!isSource(importer) && (isInstalled(importer) || !isPath(specifier))) return undefined;
    return isPath(specifier)
      ? resolvePath(specifier, importer)
      : compiler.resolve(specifier, importer, requireConditions());
  };
  internals._resolveFilename = (specifier, parent, ...rest) =>
    next.call(Module, (parent?.filename && redirect(specifier, parent.filename)) || specifier, parent, ...rest);
}

/** Makes `require` compile sources, where module hooks do not reach it. */
export function hookRequireLoading(compiler: Compiler): void {
  for (const ending of SOURCE_ENDINGS) {
    internals._extensions[ending] = (module, file) => {
      const loaded = compiler.load(file);
      if (loaded.module === 'commonjs') module._compile(loaded.code, file);
      // Node runs a main ES module through `import`, and takes one that was already imported from its cache.
      else if (module.id === '.' || compiler.firstRoute(file, 'require') === 'import')
        module._compile(loaded.code, file, 'module');
      // Node would resolve any other ES module's imports without the hooks, so it is compiled to CommonJS.
      else module._compile(compiler.load(file, 'commonjs').code, file);
    };
  }
}
