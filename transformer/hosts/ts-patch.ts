import type TypeScript from 'typescript';
import type ts from 'typescript';
import { followWatch, keepPendingInBuildInfo, markChangedFiles } from './classic/builder.js';
import { ProgramTransformer } from './classic/transformer.js';
import { layoutOf, pluginEntryOf, readerSettings, type TransformerOptions } from './settings.js';
import { CompileError } from './sources/compile-error.js';
import { assertTenonResolves } from './visibility.js';

export type { TransformerOptions };

/** What ts-patch hands a transformer. */
export interface TransformerExtras {
  readonly ts: typeof TypeScript;
  readonly diagnostics?: readonly ts.Diagnostic[];
  addDiagnostic(diagnostic: ts.Diagnostic): unknown;
  removeDiagnostic?(index: number): unknown;
}

/** A builder emits file by file, and ts-patch asks for a transformer each time. */
const transformers = new WeakMap<ts.Program, ProgramTransformer>();
const started = new WeakSet<ts.Program>();
const reported = new WeakSet<ts.Diagnostic>();

function transformerOf(api: typeof TypeScript, program: ts.Program, options?: TransformerOptions): ProgramTransformer {
  if (!transformers.has(program)) {
    const settings = readerSettings(program.getCompilerOptions(), program.getCurrentDirectory(), options);
    const references = new Set(program.getResolvedProjectReferences());
    for (const each of references) each?.references?.forEach((inner) => references.add(inner));
    const referenced = [...references].flatMap((each) =>
      each ? layoutOf(each.commandLine.options, settings.folder) : [],
    );
    transformers.set(program, new ProgramTransformer(api, program, { ...settings, referenced }));
  }
  return transformers.get(program)!;
}

/** The transformer for ts-patch: `"plugins": [{ "transform": "tenon-di/transformer" }]`. */
export default function tenon(
  program: ts.Program,
  options: TransformerOptions,
  extras: TransformerExtras,
): ts.TransformerFactory<ts.SourceFile> {
  const transformer = transformerOf(extras.ts, program, options);
  if (!started.has(program)) {
    started.add(program);
    keepPendingInBuildInfo(extras.ts, program);
    followWatch(program, transformer, 'watchedProgram');
  }
  // ts-patch adds all earlier diagnostics to each file's result, where a builder would keep them after they are fixed.
  for (let index = (extras.diagnostics?.length ?? 0) - 1; index >= 0; index--) {
    if (reported.has(extras.diagnostics![index]!)) extras.removeDiagnostic?.(index);
  }
  return transformer.factory((source) => {
    const compilerOptions = program.getCompilerOptions();
    // Without `noResolve`, the compiler reports an unresolved import itself.
    if (compilerOptions.noResolve)
      assertTenonResolves(transformer.reader.compiler, source, extras.ts.version, compilerOptions);
    const diagnostics = transformer.diagnosticsOf(source);
    // ts-node never looks at what an emit reports.
    if (diagnostics.length > 0 && Symbol.for('ts-node.register.instance') in process)
      throw new CompileError(extras.ts.formatDiagnostics(diagnostics, extras.ts.createCompilerHost({})).trimEnd());
    for (const diagnostic of diagnostics) {
      reported.add(diagnostic);
      extras.addDiagnostic(diagnostic);
    }
  });
}

/** @internal Called by ts-patch, in watch mode, with each program after the first. */
export function watchedProgram(
  program: ts.Program,
  _host: unknown,
  _entry: unknown,
  extras: TransformerExtras,
): ts.Program {
  markChangedFiles(program, transformerOf(extras.ts, program, pluginEntryOf(program.getCompilerOptions())));
  return program;
}
