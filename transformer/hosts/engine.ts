import type ts from 'typescript';
import type { Syntax } from '../read/compiler.js';
import type { Reader, ReaderSettings } from '../read/reader.js';

/** What the hosts need of a TypeScript installation, whichever its API. Paths are absolute, with forward slashes. */
export interface Engine {
  readonly version: string;
  parseConfig(file: string): ParsedConfig;
  /** A tsconfig's own JSON, without what it extends. */
  readJson(file: string): unknown;
  /** Reads every file afresh. `texts` replace the content of those files on disk. */
  open(config: ParsedConfig, settings: ReaderSettings, texts?: ReadonlyMap<string, string>): Compilation;
  /** Parses a text on its own. The tree lasts for the call of `use`. */
  withTree<Result>(file: string, text: string, use: (is: Syntax, source: ts.SourceFile) => Result): Result;
  /** Converts an ES module, already compiled to JavaScript, to CommonJS. */
  toCommonJs(code: string): { readonly code: string; readonly map: string };
  /** Stores what lets it start faster next time. Call it after it has compiled. */
  keep?(): void;
  close(): void;
}

export interface ParsedConfig {
  readonly fileNames: readonly string[];
  readonly options: ts.CompilerOptions;
  readonly projectReferences?: readonly ts.ProjectReference[];
  readonly errors: readonly Diagnostic[];
}

/** A program as its files were when it was opened. */
export interface Compilation {
  readonly reader: Reader;
  /** Every file that it read, libraries too. */
  files(): readonly string[];
  /** Undefined for a file that is not emitted, such as a declaration file or a library's. */
  source(file: string): ts.SourceFile | undefined;
  /** What `tsc` reports before it emits. */
  check(): Diagnostic[];
  /**
   * Only in a compiler that has a high cost for each round of edits. It compiles the files that are wanted and not yet
   * compiled in one round, and returns them. `faultsIn` and `emitFile` then answer at once.
   */
  prepare?(isWanted: (file: string) => boolean): ts.SourceFile[];
  /** Syntax errors and misuses of Tenon in one file. */
  faultsIn(source: ts.SourceFile): Diagnostic[];
  typeErrorsIn(source: ts.SourceFile): Diagnostic[];
  /** A file's JavaScript and its source map. */
  emitFile(source: ts.SourceFile): Outputs;
  /**
   * Emits the whole program in memory. The diagnostics are misuses of Tenon and errors in declaration output.
   * With `prepare`, it can leave out the JavaScript of files that the caller has.
   */
  emit(isKnown?: (file: string) => boolean): { readonly outputs: Outputs; readonly diagnostics: Diagnostic[] };
  close(): void;
}

/** Text by path. */
export type Outputs = Map<string, string>;

export interface Diagnostic {
  readonly code: number;
  readonly isError: boolean;
  readonly message: string;
  readonly file?: string;
  /** From 1. */
  readonly line?: number;
  /** From 1. */
  readonly column?: number;
  /** As `tsc` prints it, line break included. `pretty` adds colours and the source line. */
  format(pretty?: boolean): string;
}

/** Runs checks in stages as `tsc` does: each runs only when the ones before it found nothing. */
export function firstFindings<T>(...stages: (() => readonly T[])[]): readonly T[] {
  for (const stage of stages) {
    const found = stage();
    if (found.length > 0) return found;
  }
  return [];
}

export const emitsDeclarations = ({ declaration, composite }: ts.CompilerOptions): boolean =>
  !!(declaration || composite);
