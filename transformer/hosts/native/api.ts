import type ts from 'typescript';
import type { Checker, Syntax } from '../../read/compiler.js';

/** The part of TypeScript 7's API that Tenon uses. It is declared here because Tenon itself is built with version 6. */
export interface NativeModules {
  readonly api: Pick<Syntax, 'TypeFlags' | 'SymbolFlags' | 'SignatureKind'> & {
    readonly API: new (options: { cwd: string }) => Api;
    readonly EmitOnly: { readonly OnlyJs: number; readonly OnlyDts: number };
    flattenDiagnosticMessage(diagnostic: NativeDiagnostic, newLine: string): string;
    formatDiagnostics(diagnostics: NativeDiagnostic[], host: Api): string;
    formatDiagnosticsWithColorAndContext(diagnostics: NativeDiagnostic[], host: Api): string;
  };
  readonly ast: Omit<Syntax, 'TypeFlags' | 'SymbolFlags' | 'SignatureKind'>;
  readonly fs: { createFileSystemLayer(files: (readonly [string, string])[]): unknown };
}

/** A call that has not been sent yet. */
export type Pending<Result> = Generator<unknown, Result>;
/** `gen` prepares the same call for a batch. */
export type Remote<Args extends unknown[], Result> = ((...args: Args) => Result) & {
  gen(...args: Args): Pending<Result>;
};

export interface Api {
  batch<Result>(...calls: Pending<Result>[]): Result[];
  parseConfigFile(file: string): {
    fileNames: string[];
    options: ts.CompilerOptions;
    projectReferences?: ts.ProjectReference[];
    errors: NativeDiagnostic[];
  };
  readConfigFile(file: string): { config: unknown };
  createSnapshot(changes: object): Snapshot;
  createSourceFile(file: string, text: string): { sourceFile: ts.SourceFile; dispose(): void };
  createSourceFileFromFile(file: string): { sourceFile: ts.SourceFile; dispose(): void };
  transpileModule(code: string, options: object): { outputText: string; sourceMapText?: string };
  getNewLine(): string;
  close(): void;
}

export interface Snapshot {
  readonly operation: { readonly createdPrograms: readonly Program[] };
  update(changes: object): Snapshot;
  getProgram(id: unknown): Program;
  getConfiguredProject(tsconfig: string): { readonly program: Program } | undefined;
  dispose(): void;
}

export interface Emitted {
  readonly diagnostics: readonly NativeDiagnostic[];
  readonly outputFiles: ReadonlyMap<string, { readonly text: string; readonly sourceFileName?: string }>;
}

export interface Program extends Record<
  `get${'Syntactic' | 'Program' | 'Global' | 'Semantic' | 'Declaration'}Diagnostics`,
  (files?: string[]) => NativeDiagnostic[]
> {
  readonly id: unknown;
  getProject(): { readonly checker: NativeChecker };
  getSourceFileNames(): string[];
  getSourceFile: Remote<[file: string], ts.SourceFile | undefined>;
  getSourceFileMetadata: Remote<[file: string], { isFromExternalLibrary: boolean } | undefined>;
  emitToString(only: number): Emitted;
  getJavaScriptEmit(files: string[]): Emitted;
}

export interface NativeChecker extends Checker {
  getSymbolAtLocation(nodes: ts.Node[]): (NativeSymbol | undefined)[];
  getSymbolOfDeclaration(node: ts.Node): ts.Symbol;
  getAliasedSymbol: Remote<[NativeSymbol], NativeSymbol>;
}

export interface Handle {
  resolve(): ts.Node | undefined;
}

export interface NativeSymbol {
  readonly flags: number;
  readonly declarations: readonly Handle[];
}

export interface NativeType {
  getAliasSymbol(): ts.Symbol | undefined;
  getAliasTypeArguments(): ts.Type[];
  getTypes(): ts.Type[];
  getTarget(): Pick<ts.TupleType, 'elementFlags' | 'readonly'>;
  isMappedType(): boolean;
  isTypeReference(): boolean;
  isClassOrInterface(): boolean;
}

export interface NativeDiagnostic {
  readonly fileName?: string;
  readonly pos: number;
  readonly end: number;
  readonly startPosition?: ts.LineAndCharacter;
  readonly endPosition?: ts.LineAndCharacter;
  readonly sourceLines?: readonly { readonly line: number; readonly text: string }[];
  readonly code: number;
  readonly category: number;
  readonly text: string;
}
