import type ts from 'typescript';
import { formatOf } from '../../../src/base/module-paths.js';
import { ancestorsOf } from '../../read/paths.js';
import { manifestOf } from '../manifest.js';
import { BUNDLER_RESOLUTION, FORCED_MODULES, isNodeModule, ModuleKind, Target } from '../options.js';

export type ModuleFormat = 'esm' | 'commonjs';

const isFive = (version: string): boolean => version.startsWith('5.');

/** For a file with no tsconfig: the most forgiving resolution, and every package of types that is installed. */
export function defaultOptions(folder: string, version: string): ts.CompilerOptions {
  const typeRoots = ancestorsOf(folder).map((each) => `${each}/node_modules/@types`);
  return {
    module: ModuleKind.Preserve,
    moduleResolution: BUNDLER_RESOLUTION,
    moduleDetection: FORCED_MODULES,
    target: Target.ESNext,
    strict: true,
    allowImportingTsExtensions: true,
    typeRoots,
    types: isFive(version) ? undefined : ['*'],
  };
}

/** The format in which the compiler emits a file. */
export function emittedFormat(
  file: string,
  options: ts.CompilerOptions,
  version: string,
  nearest = manifestOf,
): ModuleFormat {
  const isOld = isFive(version) && (options.target ?? 0) < Target.ES2015;
  const module: number = options.module ?? (isOld ? ModuleKind.CommonJS : ModuleKind.ESNext);
  if (module === ModuleKind.Preserve) return 'esm';
  const format = formatOf(file);
  if (format) return format === 'm' ? 'esm' : 'commonjs';
  if (isNodeModule(module)) return nearest(file).type === 'module' ? 'esm' : 'commonjs';
  return module >= ModuleKind.ES2015 ? 'esm' : 'commonjs';
}

/** The project's options, adjusted to emit one file and run it at once. `asEsm` forces an ES module. */
export function runOptions(
  options: ts.CompilerOptions,
  folder: string,
  version: string,
  asEsm: boolean,
): ts.CompilerOptions {
  const isNode = isNodeModule(options.module);
  // Node runs neither standard decorators nor, before version 24, `using`.
  const isTooNew = (options.target ?? (isFive(version) && !isNode ? 0 : Target.ESNext)) > Target.ES2022;
  return {
    ...options,
    ...(isTooNew && { target: Target.ES2022, lib: options.lib ?? ['lib.esnext.d.ts', 'lib.dom.d.ts'] }),
    // Lowering the target adds helpers that the project's own build does not need, so tslib may not be installed.
    ...(isTooNew && { importHelpers: false, noEmitHelpers: false }),
    ...(asEsm && {
      module: ModuleKind.Preserve,
      moduleResolution: BUNDLER_RESOLUTION,
      moduleDetection: FORCED_MODULES,
    }),
    // Nothing is written there, but without an outDir the compiler refuses to emit a JavaScript file over itself.
    outDir: options.outDir ?? `${folder}/.tenon`,
    outFile: undefined,
    // Otherwise emitting a file would type-check it first.
    noCheck: true,
    noEmit: false,
    emitDeclarationOnly: false,
    declaration: false,
    declarationMap: false,
    declarationDir: undefined,
    isolatedDeclarations: false,
    composite: false,
    incremental: false,
    tsBuildInfoFile: undefined,
    emitBOM: false,
    // Files that the host compiles itself cannot inline a const enum, so the enum must exist at run time.
    preserveConstEnums: true,
    sourceMap: true,
    inlineSourceMap: false,
    inlineSources: false,
    sourceRoot: undefined,
    mapRoot: undefined,
    rewriteRelativeImportExtensions: false,
  };
}
