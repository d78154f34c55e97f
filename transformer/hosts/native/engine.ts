import type ts from 'typescript';
import { isDeclarations } from '../../../src/base/module-paths.js';
import { mapToOriginal, type SourceMap } from '../../emit/source-maps.js';
import { type EditedText, editText } from '../../emit/text.js';
import { once } from '../../read/memo.js';
import type { FilePlan } from '../../read/plan.js';
import type { Problem } from '../../read/problems.js';
import { Reader } from '../../read/reader.js';
import { findEditCandidates } from '../../read/edit-candidates.js';
import { type Diagnostic, emitsDeclarations, type Engine, firstFindings, type Outputs } from '../engine.js';
import { TO_COMMONJS } from '../options.js';
import { inBatches, NativeCompiler } from './adapter.js';
import type { Emitted, NativeDiagnostic, NativeModules, Program, Snapshot } from './api.js';
import { withOwnProcess } from './compiler-process.js';

const ERROR = 1;
const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+(?=\s*$)/;

function diagnosticOf({ node, code, message }: Problem): NativeDiagnostic {
  const source = node.getSourceFile();
  const [pos, end] = [node.getStart(source), node.end];
  const startPosition = source.getLineAndCharacterOfPosition(pos);
  const endPosition = source.getLineAndCharacterOfPosition(end);
  const starts = source.getLineStarts();
  const sourceLines = Array.from({ length: endPosition.line - startPosition.line + 1 }, (_, index) => {
    const line = startPosition.line + index;
    return { line, text: source.text.slice(starts[line], starts[line + 1]) };
  });
  const { fileName } = source;
  return { fileName, pos, end, startPosition, endPosition, sourceLines, code, category: ERROR, text: message };
}

/** The output of each source file, with source maps that point at the originals. */
function bySource({ outputFiles }: Emitted, edits: ReadonlyMap<string, EditedText>): Map<string, Outputs> {
  const all = new Map<string, Outputs>();
  for (const [file, { text, sourceFileName = '' }] of outputFiles) {
    const outputs = all.get(sourceFileName) ?? new Map<string, string>();
    all.set(sourceFileName, outputs);
    const edited = edits.get(sourceFileName);
    const restore = (json: string): string => JSON.stringify(mapToOriginal(JSON.parse(json) as SourceMap, edited!));
    const restoreInline = (data: string): string =>
      Buffer.from(restore(Buffer.from(data, 'base64').toString())).toString('base64');
    if (!edited) outputs.set(file, text);
    else outputs.set(file, file.endsWith('.map') ? restore(text) : text.replace(INLINE_MAP, restoreInline));
  }
  return all;
}

/** What one round of edits made of a file. */
interface Prepared {
  readonly outputs: Outputs;
  readonly misuses: readonly NativeDiagnostic[];
  readonly others: readonly NativeDiagnostic[];
}

/**
 * TypeScript 7, which takes no transformer. Diagnostics and declarations come from the files as they are, and
 * JavaScript from a second snapshot that holds the edited text.
 */
export function nativeEngine(modules: NativeModules, version: string): Engine {
  const { API, EmitOnly, TypeFlags, SymbolFlags, SignatureKind, ...helpers } = modules.api;
  const syntax = { ...modules.ast, TypeFlags, SymbolFlags, SignatureKind };
  const api = withOwnProcess(() => new API({ cwd: process.cwd() }));

  function convert(diagnostic: NativeDiagnostic): Diagnostic {
    const { fileName, startPosition: position, code, category } = diagnostic;
    return {
      code,
      isError: category === ERROR,
      message: helpers.flattenDiagnosticMessage(diagnostic, '\n'),
      file: fileName,
      line: position && position.line + 1,
      column: position && position.character + 1,
      format: (pretty) =>
        pretty
          ? helpers.formatDiagnosticsWithColorAndContext([diagnostic], api) + api.getNewLine()
          : helpers.formatDiagnostics([diagnostic], api),
    };
  }

  const open: Engine['open'] = (config, settings, texts = new Map()) => {
    const { fileNames: rootFiles, options, projectReferences } = config;
    const snapshot = api.createSnapshot({
      createPrograms: [
        { rootFiles, compilerOptions: { ...options, noEmitOnError: false }, options: { projectReferences } },
      ],
      fileSystem: texts.size > 0 ? modules.fs.createFileSystemLayer([...texts]) : undefined,
      fileNotifications: { invalidateAll: true },
    });
    const snapshots: Snapshot[] = [snapshot];
    const program = snapshot.operation.createdPrograms[0]!;
    const compiler = new NativeCompiler(syntax, api, program);
    const reader = new Reader(compiler, settings);
    const files = once(() => program.getSourceFileNames());

    const emitted = once(() => {
      const names = files().filter((file) => !isDeclarations(file));
      const roots = new Set(rootFiles);
      const imported = names.filter((file) => !roots.has(file));
      const metadata = inBatches(api, imported, (file) => program.getSourceFileMetadata.gen(file));
      const external = new Set(imported.filter((_, index) => metadata[index]?.isFromExternalLibrary));
      return new Set(names.filter((file) => !external.has(file)));
    });
    // One request each: a batch would wrap the trees in base64, which takes longer.
    const sourceOf = (file: string): ts.SourceFile | undefined =>
      emitted().has(file) && !file.endsWith('.json') ? program.getSourceFile(file) : undefined;

    const prepared = new Map<string, Prepared>();
    function prepare(isWanted: (file: string) => boolean): ts.SourceFile[] {
      const names = [...emitted()].filter((file) => !prepared.has(file) && isWanted(file));
      if (names.length === 0) return [];
      const sources = names.flatMap((file) => sourceOf(file) ?? []);
      const candidates = new Map(sources.map((source) => [source, findEditCandidates(syntax, source)]));
      compiler.prefetch(candidates);
      const read = [...candidates].flatMap(([source, found]) => reader.read(source, found) ?? []);
      const plans = new Map(read.map((plan) => [plan.source.fileName, plan]));
      const { outputs, diagnostics } = emitEdited(names, plans);
      const others = [...program.getSyntacticDiagnostics(names), ...diagnostics];
      for (const file of names) {
        prepared.set(file, {
          outputs: outputs.get(file) ?? new Map(),
          misuses: (plans.get(file)?.problems ?? []).map(diagnosticOf),
          others: others.filter(({ fileName = file }) => fileName === file),
        });
      }
      return sources;
    }

    /** Each snapshot of edits needs a checker of its own, which is why files are compiled in rounds. */
    function emitEdited(
      names: string[],
      plans: ReadonlyMap<string, FilePlan>,
    ): { outputs: Map<string, Outputs>; diagnostics: readonly NativeDiagnostic[] } {
      if (options.noEmit || options.emitDeclarationOnly) return { outputs: new Map(), diagnostics: [] };
      const edits = new Map([...plans].map(([file, plan]) => [file, editText(syntax, plan, options)]));
      const fileSystem = modules.fs.createFileSystemLayer([...edits].map(([file, { text }]) => [file, text]));
      if (edits.size > 0) snapshots.push(snapshot.update({ fileSystem, ensurePrograms: true }));
      const edited = edits.size > 0 ? snapshots.at(-1)!.getProgram(program.id) : program;
      const result =
        names.length === emitted().size ? edited.emitToString(EmitOnly.OnlyJs) : edited.getJavaScriptEmit(names);
      return { outputs: bySource(result, edits), diagnostics: result.diagnostics };
    }

    function preparedFor({ fileName }: ts.SourceFile): Prepared {
      if (!prepared.has(fileName)) prepare(() => true);
      return prepared.get(fileName)!;
    }

    /** Errors in options have a line only in a program opened from its tsconfig, so one is opened if there are any. */
    const programFaults = (): NativeDiagnostic[] => {
      const faultsOf = (each: Program): NativeDiagnostic[] => [
        ...each.getProgramDiagnostics(),
        ...each.getGlobalDiagnostics(),
      ];
      const found = faultsOf(program);
      const tsconfig = options.configFilePath;
      if (found.length === 0 || typeof tsconfig !== 'string') return found;
      snapshots.push(snapshot.update({ openProjects: [tsconfig] }));
      return faultsOf(snapshots.at(-1)!.getConfiguredProject(tsconfig)?.program ?? program);
    };

    return {
      reader,
      files,
      source: sourceOf,
      prepare,
      check: () =>
        firstFindings(
          () => program.getSyntacticDiagnostics(),
          programFaults,
          () => program.getSemanticDiagnostics(),
          () => (options.noEmit && emitsDeclarations(options) ? program.getDeclarationDiagnostics() : []),
        ).map(convert),
      faultsIn: (source) => [...preparedFor(source).others, ...preparedFor(source).misuses].map(convert),
      typeErrorsIn: ({ fileName }) => program.getSemanticDiagnostics([fileName]).map(convert),
      emitFile: (source) => preparedFor(source).outputs,
      emit: (isKnown) => {
        prepare((file) => !isKnown?.(file));
        const all = [...prepared.values()];
        const declared =
          !options.noEmit && emitsDeclarations(options) ? program.emitToString(EmitOnly.OnlyDts) : undefined;
        const parts = [...(declared ? bySource(declared, new Map()).values() : []), ...all.map((it) => it.outputs)];
        const diagnostics = [...all.flatMap((it) => [...it.misuses, ...it.others]), ...(declared?.diagnostics ?? [])];
        return { outputs: new Map(parts.flatMap((each) => [...each])), diagnostics: diagnostics.map(convert) };
      },
      close: () => {
        compiler.close();
        for (const each of snapshots.splice(0).reverse()) each.dispose();
      },
    };
  };

  return {
    version,
    open,
    parseConfig: (file) => {
      const config = api.parseConfigFile(file);
      return { ...config, errors: config.errors.map(convert) };
    },
    readJson: (file) => api.readConfigFile(file).config,
    withTree: (file, text, use) => {
      const lease = api.createSourceFile(file, text);
      try {
        return use(syntax, lease.sourceFile);
      } finally {
        lease.dispose();
      }
    },
    toCommonJs: (code) => {
      const { outputText, sourceMapText } = api.transpileModule(code, TO_COMMONJS);
      return { code: outputText, map: sourceMapText! };
    },
    close: () => api.close(),
  };
}
