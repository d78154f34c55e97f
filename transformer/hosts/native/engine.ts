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

/** The output of edited files, with source maps that point at the originals. */
function withOriginalMaps({ outputFiles }: Emitted, edits: ReadonlyMap<string, EditedText>): Outputs {
  const outputs: Outputs = new Map();
  for (const [file, { text, sourceFileName = '' }] of outputFiles) {
    const edited = edits.get(sourceFileName);
    const restore = (json: string): string => JSON.stringify(mapToOriginal(JSON.parse(json) as SourceMap, edited!));
    const restoreInline = (data: string): string =>
      Buffer.from(restore(Buffer.from(data, 'base64').toString())).toString('base64');
    if (!edited) outputs.set(file, text);
    else outputs.set(file, file.endsWith('.map') ? restore(text) : text.replace(INLINE_MAP, restoreInline));
  }
  return outputs;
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

    const sources = once(() => {
      const names = files().filter((file) => !isDeclarations(file) && !file.endsWith('.json'));
      const roots = new Set(rootFiles);
      const imported = names.filter((file) => !roots.has(file));
      const metadata = inBatches(api, imported, (file) => program.getSourceFileMetadata.gen(file));
      const external = new Set(imported.filter((_, index) => metadata[index]?.isFromExternalLibrary));
      const own = names.filter((file) => !external.has(file));
      const trees = inBatches(api, own, (file) => program.getSourceFile.gen(file));
      return new Map(own.map((file, index) => [file, trees[index]!]));
    });

    // Every file is read even when only one is wanted, since each further snapshot of edits would need a new checker.
    const plans = once(() => {
      const candidates = new Map([...sources().values()].map((source) => [source, findEditCandidates(syntax, source)]));
      compiler.prefetch(candidates);
      const read = [...candidates].flatMap(([source, found]) => reader.read(source, found) ?? []);
      return new Map<ts.SourceFile, FilePlan>(read.map((plan) => [plan.source, plan]));
    });

    const edited = once(() => {
      const edits = new Map([...plans()].map(([source, plan]) => [source.fileName, editText(syntax, plan, options)]));
      if (edits.size === 0) return { edits, program };
      const fileSystem = modules.fs.createFileSystemLayer([...edits].map(([file, { text }]) => [file, text]));
      snapshots.push(snapshot.update({ fileSystem, ensurePrograms: true }));
      return { edits, program: snapshots.at(-1)!.getProgram(program.id) };
    });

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
      source: (file) => sources().get(file),
      check: () =>
        firstFindings(
          () => program.getSyntacticDiagnostics(),
          programFaults,
          () => program.getSemanticDiagnostics(),
          () => (options.noEmit && emitsDeclarations(options) ? program.getDeclarationDiagnostics() : []),
        ).map(convert),
      faultsIn: (source) => {
        const misuses = (plans().get(source)?.problems ?? []).map(diagnosticOf);
        return [...program.getSyntacticDiagnostics(source.fileName), ...misuses].map(convert);
      },
      emitFile: (source) => withOriginalMaps(edited().program.getJavaScriptEmit([source.fileName]), edited().edits),
      emit: () => {
        const diagnostics = [...plans().values()].flatMap(({ problems }) => problems.map(diagnosticOf));
        const outputs: Outputs = new Map();
        const take = (emitted: Emitted, edits: ReadonlyMap<string, EditedText>): void => {
          for (const [file, text] of withOriginalMaps(emitted, edits)) outputs.set(file, text);
          diagnostics.push(...emitted.diagnostics);
        };
        if (!options.noEmit && emitsDeclarations(options)) take(program.emitToString(EmitOnly.OnlyDts), new Map());
        if (!options.noEmit && !options.emitDeclarationOnly)
          take(edited().program.emitToString(EmitOnly.OnlyJs), edited().edits);
        return { outputs, diagnostics: diagnostics.map(convert) };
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
    toCommonJs: (code) => {
      const { outputText, sourceMapText } = api.transpileModule(code, TO_COMMONJS);
      return { code: outputText, map: sourceMapText! };
    },
    close: () => api.close(),
  };
}
