import type TypeScript from 'typescript';
import type ts from 'typescript';
import { type Diagnostic, emitsDeclarations, type Engine, firstFindings, type Outputs } from '../engine.js';
import { TO_COMMONJS } from '../options.js';
import { ProgramTransformer } from './transformer.js';

/** The engine for TypeScript 5.9 and 6. */
export function classicEngine(api: typeof TypeScript): Engine {
  const formatHost: ts.FormatDiagnosticsHost = {
    getCurrentDirectory: () => process.cwd(),
    getCanonicalFileName: (name) => (api.sys.useCaseSensitiveFileNames ? name : name.toLowerCase()),
    getNewLine: () => api.sys.newLine,
  };
  /** A file is parsed again only when its text has changed. */
  const parsed = new Map<string, ts.SourceFile>();

  function convert(diagnostic: ts.Diagnostic): Diagnostic {
    const { file, start, code, category, messageText } = diagnostic;
    const position = start === undefined ? undefined : file?.getLineAndCharacterOfPosition(start);
    return {
      code,
      isError: category === api.DiagnosticCategory.Error,
      message: api.flattenDiagnosticMessageText(messageText, '\n'),
      file: file?.fileName,
      line: position && position.line + 1,
      column: position && position.character + 1,
      format: (pretty) =>
        pretty
          ? api.formatDiagnosticsWithColorAndContext([diagnostic], formatHost) + api.sys.newLine
          : api.formatDiagnostic(diagnostic, formatHost),
    };
  }

  function createHost(options: ts.CompilerOptions, texts: ReadonlyMap<string, string>): ts.CompilerHost {
    const host = api.createCompilerHost(options);
    const { readFile, fileExists } = host;
    const { moduleDetection, jsx, strict, alwaysStrict, module } = options;
    const binding = JSON.stringify([moduleDetection, jsx, strict, alwaysStrict, module]);
    host.jsDocParsingMode = api.JSDocParsingMode.ParseForTypeErrors;
    host.fileExists = (file) => texts.has(file) || fileExists(file);
    host.readFile = (file) => texts.get(file) ?? readFile(file);
    host.getSourceFile = (file, settings) => {
      const text = host.readFile(file);
      if (text === undefined) return undefined;
      const { languageVersion, impliedNodeFormat } = settings as ts.CreateSourceFileOptions;
      const id = `${file} ${languageVersion} ${impliedNodeFormat} ${binding}`;
      if (parsed.get(id)?.text !== text) parsed.set(id, api.createSourceFile(file, text, settings));
      return parsed.get(id);
    };
    return host;
  }

  const open: Engine['open'] = (config, settings, texts = new Map()) => {
    const { fileNames: rootNames, projectReferences } = config;
    // `configFile` gives errors in options their line. It is not enumerable, so spreading would lose it.
    const options = Object.defineProperty({ ...config.options, noEmitOnError: false }, 'configFile', {
      value: config.options.configFile,
    });
    const program = api.createProgram({ rootNames, options, projectReferences, host: createHost(options, texts) });
    const transformer = new ProgramTransformer(api, program, settings);

    const emit = (source?: ts.SourceFile): { outputs: Outputs; diagnostics: Diagnostic[] } => {
      const outputs: Outputs = new Map();
      const misuses: ts.Diagnostic[] = [];
      const write: ts.WriteFileCallback = (file, text, withMark) => {
        if (!file.endsWith('.tsbuildinfo') && file !== options.tsBuildInfoFile)
          outputs.set(file, withMark ? `\uFEFF${text}` : text);
      };
      const before = [transformer.factory((each) => misuses.push(...transformer.diagnosticsOf(each)))];
      const { diagnostics } = program.emit(source, write, undefined, false, { before });
      return { outputs, diagnostics: [...diagnostics, ...misuses].map(convert) };
    };
    const isEmitted = (source: ts.SourceFile): boolean =>
      !source.isDeclarationFile && !program.isSourceFileFromExternalLibrary(source);

    return {
      reader: transformer.reader,
      files: () => program.getSourceFiles().map(({ fileName }) => fileName),
      source: (file) => [program.getSourceFile(file)].find((source) => source && isEmitted(source)),
      check: () =>
        firstFindings<ts.Diagnostic>(
          () => program.getSyntacticDiagnostics(),
          () => [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()],
          () => program.getSemanticDiagnostics(),
          () => (options.noEmit && emitsDeclarations(options) ? program.getDeclarationDiagnostics() : []),
        ).map(convert),
      faultsIn: (source) =>
        [...program.getSyntacticDiagnostics(source), ...transformer.diagnosticsOf(source)].map(convert),
      typeErrorsIn: (source) => program.getSemanticDiagnostics(source).map(convert),
      emitFile: (source) => emit(source).outputs,
      emit: () => {
        if (!options.noEmit && !options.emitDeclarationOnly) return emit();
        const misuses = program
          .getSourceFiles()
          .filter(isEmitted)
          .flatMap((source) => transformer.diagnosticsOf(source));
        const { outputs, diagnostics } = emit();
        return { outputs, diagnostics: [...diagnostics, ...misuses.map(convert)] };
      },
      close: () => {},
    };
  };

  return {
    version: api.version,
    open,
    parseConfig: (file) => {
      const fatal: ts.Diagnostic[] = [];
      const host = { ...api.sys, onUnRecoverableConfigFileDiagnostic: (each: ts.Diagnostic) => fatal.push(each) };
      const config = api.getParsedCommandLineOfConfigFile(file, undefined, host);
      const errors = (config ? api.getConfigFileParsingDiagnostics(config) : fatal).map(convert);
      return { fileNames: [], options: {}, ...config, errors };
    },
    readJson: (file): unknown => api.readConfigFile(file, api.sys.readFile).config,
    withTree: (file, text, use) => use(api, api.createSourceFile(file, text, api.ScriptTarget.Latest, true)),
    toCommonJs: (code) => {
      const { outputText, sourceMapText } = api.transpileModule(code, TO_COMMONJS);
      return { code: outputText, map: sourceMapText! };
    },
    close: () => parsed.clear(),
  };
}
