import type TypeScript from 'typescript';
import type ts from 'typescript';
import { editTree } from '../../emit/tree.js';
import { memo } from '../../read/memo.js';
import type { FilePlan } from '../../read/plan.js';
import { Reader, type ReaderSettings } from '../../read/reader.js';
import { classicCompiler, syntaxOf } from './adapter.js';

/** Reads and edits the files of one TypeScript 5.9 or 6 program. Each file is read once. */
export class ProgramTransformer {
  readonly reader: Reader;
  readonly planOf = memo((source: ts.SourceFile): FilePlan | undefined => this.reader.read(source));

  constructor(
    private readonly api: typeof TypeScript,
    program: ts.Program,
    settings: ReaderSettings,
  ) {
    this.reader = new Reader(classicCompiler(api, program), settings);
  }

  diagnosticsOf(file: ts.SourceFile): ts.Diagnostic[] {
    return (this.planOf(file)?.problems ?? []).map(({ node, code, message }) => ({
      category: this.api.DiagnosticCategory.Error,
      code,
      messageText: message,
      file,
      start: node.getStart(file),
      length: node.getWidth(file),
    }));
  }

  /** `onFile` is called for each file that is emitted. */
  factory(onFile?: (source: ts.SourceFile) => void): ts.TransformerFactory<ts.SourceFile> {
    return (context) => (root) => {
      const source = this.api.getOriginalNode(root) as ts.SourceFile;
      const plan = this.planOf(source);
      onFile?.(source);
      return plan ? editTree(syntaxOf(this.api), context, plan, root) : root;
    };
  }
}
