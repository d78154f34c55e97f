import type { TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Files, Source } from './files.js';
import type { Span } from './outline.js';

export type Edit = readonly [Span, string];

export const at = (offset: number, text: string): Edit => [[offset, offset], text];
export const lineBreakOf = ({ text }: Source): string => (text.includes('\r\n') ? '\r\n' : '\n');

export const textEditsOf = (source: Source, edits: readonly Edit[]): TextEdit[] =>
  edits.map(([span, newText]) => ({ range: source.rangeOf(span), newText }));

/** Asks the compiler about edits, since a parser cannot tell whether they compile. Its answers last for one report. */
export class Trials {
  /** The codes of the errors, by file and text. */
  readonly #errors = new Map<string, number[]>();

  constructor(private readonly files: Files) {}

  /** Whether the file would have no error that it has not now. */
  passes(source: Source, edits: readonly Edit[]): boolean {
    const after = this.#errorsOf(source.file, TextDocument.applyEdits(source.document, textEditsOf(source, edits)));
    const before = after.length > 0 ? this.#errorsOf(source.file, source.text) : [];
    const count = (codes: number[], code: number): number => codes.filter((each) => each === code).length;
    return after.every((code) => count(after, code) <= count(before, code));
  }

  forget(): void {
    this.#errors.clear();
  }

  #errorsOf(file: string, text: string): number[] {
    const id = `${file}\0${text}`;
    if (!this.#errors.has(id)) {
      const project = this.files.projectOf(file);
      project.refresh();
      this.#errors.set(
        id,
        project.errorsWith(file, text).flatMap(({ code, isError }) => (isError ? code : [])),
      );
    }
    return this.#errors.get(id)!;
  }
}
