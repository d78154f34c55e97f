import type TypeScript from 'typescript';
import type ts from 'typescript';
import { ProgramTransformer } from './classic/transformer.js';
import { readerSettings, type TransformerOptions } from './settings.js';

export type { TransformerOptions };

/** What ts-patch hands a transformer. */
export interface TransformerExtras {
  readonly ts: typeof TypeScript;
  addDiagnostic(diagnostic: ts.Diagnostic): unknown;
}

/** A builder emits file by file, and ts-patch asks for a transformer each time. */
const transformers = new WeakMap<ts.Program, ProgramTransformer>();

/** The transformer for ts-patch: `"plugins": [{ "transform": "tenon-di/transformer" }]`. */
export default function tenon(
  program: ts.Program,
  options: TransformerOptions,
  extras: TransformerExtras,
): ts.TransformerFactory<ts.SourceFile> {
  const transformer =
    transformers.get(program) ??
    new ProgramTransformer(
      extras.ts,
      program,
      readerSettings(program.getCompilerOptions(), program.getCurrentDirectory(), options),
    );
  transformers.set(program, transformer);
  return transformer.factory((source) =>
    transformer.diagnosticsOf(source).forEach((each) => extras.addDiagnostic(each)),
  );
}
