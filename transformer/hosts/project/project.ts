import { existsSync, realpathSync } from 'node:fs';
import type ts from 'typescript';
import { isInstalled, isJavaScript } from '../../../src/base/module-paths.js';
import { chainMaps, type SourceMap } from '../../emit/source-maps.js';
import { parentOf, pathInside, slashed } from '../../read/paths.js';
import { absolute, type Config, configAt, nearestConfig, readConfig } from '../config.js';
import type { Compilation, Diagnostic, Engine } from '../engine.js';
import { loadEngine } from '../load-engine.js';
import { readerSettings, SetupError, type TransformerOptions } from '../settings.js';
import { assertTenonResolves } from '../visibility.js';
import { dependencyFinder } from './dependencies.js';
import { withoutImportMeta } from './import-meta.js';
import { defaultOptions, emittedFormat, type ModuleFormat, runOptions } from './run-options.js';

export interface ProjectOptions extends TransformerOptions {
  /** Where TypeScript is looked for, and what relative paths start from. Default: the working directory. */
  readonly cwd?: string;
  /** A tsconfig or its folder. Default: for each file the nearest one. */
  readonly tsconfig?: string;
}

export interface TransformOptions {
  /** Default: as the tsconfig and package.json say. */
  readonly module?: ModuleFormat;
  /** The text to compile, if it may differ from the file on disk. */
  readonly text?: string;
}

export interface Transformed {
  /** The JavaScript, with no `sourceMappingURL` comment. */
  readonly code: string;
  /** Its one source is the file's absolute path, with the content. */
  readonly map: SourceMap;
  readonly module: ModuleFormat;
  /** Faults of the tsconfig, syntax errors and misuses of Tenon. Types are not checked. */
  readonly diagnostics: readonly Diagnostic[];
  /** The other files whose change may change this result, tsconfigs and package.json files included. */
  dependencies(): string[];
}

type ListedConfig = Config & { readonly listed: ReadonlySet<string> };

interface Session {
  readonly compilation: Compilation;
  readonly dependenciesOf: (source: ts.SourceFile) => string[];
}

/** "The files list is empty" and "No inputs were found" do not matter here, since files are added on demand. */
const NO_INPUTS = [18002, 18003];
const MAP_COMMENT = /\/\/# sourceMappingURL=\S*\s*$/;

const real = (file: string): string => (existsSync(file) ? slashed(realpathSync(file)) : file);

/**
 * Compiles files one at a time, for a loader, a bundler or a test runner. All files of a tsconfig share one program,
 * which is opened on first use. Throws a `SetupError` where TypeScript or the tsconfig is missing.
 */
export class Project {
  readonly #cwd: string;
  readonly #engine: Engine;
  readonly #tsconfig: string | undefined;
  readonly #entry: TransformerOptions | undefined;
  readonly #configs = new Map<string | undefined, ListedConfig>();
  /** Keyed by module format and tsconfig. */
  readonly #sessions = new Map<string, Session>();
  /** For each session, the files that were requested, whether or not its tsconfig includes them. */
  readonly #extraRoots = new Map<string, Set<string>>();
  readonly #texts = new Map<string, string>();

  constructor({ cwd = '.', tsconfig, include }: ProjectOptions = {}) {
    this.#cwd = real(absolute(cwd));
    this.#tsconfig = tsconfig === undefined ? undefined : real(configAt(absolute(this.#cwd, tsconfig)));
    this.#entry = include === undefined ? undefined : { include };
    this.#engine = loadEngine(this.#cwd);
  }

  get typescriptVersion(): string {
    return this.#engine.version;
  }

  /** The tsconfig that governs a file, with its options as the user gave them. */
  configOf(path: string): Config {
    const file = real(absolute(this.#cwd, path));
    const given = this.#tsconfig;
    const listing = given === undefined ? undefined : this.#configThatLists(given, file);
    if (listing) return listing;
    const nearest = given && pathInside(parentOf(given)!, file) ? given : (nearestConfig(parentOf(file)!) ?? given);
    if (nearest === undefined) return this.#config(undefined);
    // A tsconfig with only references has no useful options, so an unlisted file uses the first project with files.
    const related = this.#withReferences(nearest);
    return this.#configThatLists(nearest, file) ?? related.find(({ listed }) => listed.size > 0) ?? related[0]!;
  }

  transform(path: string, { module, text }: TransformOptions = {}): Transformed {
    const file = real(absolute(this.#cwd, path));
    const config = this.configOf(file);
    const natural = emittedFormat(file, config.options, this.#engine.version);
    const asEsm = module === 'esm' && natural !== 'esm';
    const wanted = text?.replace(/^\uFEFF/, '');
    if (wanted !== undefined && !existsSync(file) && !this.#texts.has(file)) this.changed(file, wanted);
    let { session, source } = this.#find(config, asEsm, file);
    if (wanted !== undefined && wanted !== source.text) {
      this.changed(file, wanted);
      ({ session, source } = this.#find(config, asEsm, file));
    }
    assertTenonResolves(session.compilation.reader.compiler, source, this.#engine.version, config.options);

    const outputs = [...session.compilation.emitFile(source)];
    const output = (isMap: boolean): string | undefined =>
      outputs.find(([name]) => name.endsWith('.map') === isMap)?.[1];
    if (outputs.length === 0) throw new SetupError(`TypeScript emits no JavaScript for ${file}.`);
    let code = output(false)!.replace(MAP_COMMENT, '');
    const emittedMap = JSON.parse(output(true)!) as SourceMap;
    let map: SourceMap = { ...emittedMap, sources: [file], sourcesContent: [source.text] };
    if (module === 'commonjs' && natural === 'esm') {
      const converted = this.#engine.toCommonJs(code);
      code = withoutImportMeta(converted.code.replace(MAP_COMMENT, ''), file);
      map = chainMaps(map, JSON.parse(converted.map) as SourceMap);
    }
    return {
      code,
      map,
      module: module ?? natural,
      diagnostics: [
        ...config.errors.filter((each) => !NO_INPUTS.includes(each.code)),
        ...session.compilation.faultsIn(source),
      ],
      dependencies: () => {
        const now = this.#find(config, asEsm, file);
        const files = new Set([...now.session.dependenciesOf(now.source), ...config.files]);
        return [...files].filter((each) => each !== file);
      },
    };
  }

  /** All that the compiler reads for the program of a file, apart from installed packages. */
  inputsOf(path: string): string[] {
    const file = real(absolute(this.#cwd, path));
    const config = this.configOf(file);
    const { compilation } = this.#find(config, false, file).session;
    const read = [...compilation.files(), ...compilation.reader.filesRead, ...config.files];
    return read.filter((each) => !isInstalled(each) && existsSync(each));
  }

  /** A file was changed, created or deleted. `text` replaces its content until the next call without one. */
  changed(path: string, text?: string): void {
    const file = real(absolute(this.#cwd, path));
    if (text === undefined) this.#texts.delete(file);
    else this.#texts.set(file, text);
    if (text === undefined) this.#configs.clear();
    this.#closeSessions();
  }

  /** Call when any file may have changed. It also drops the texts given to `changed`. */
  refresh(): void {
    this.#texts.clear();
    this.#configs.clear();
    this.#closeSessions();
  }

  /** Ends the process of TypeScript 7. */
  close(): void {
    this.#closeSessions();
    this.#engine.close();
  }

  #closeSessions(): void {
    for (const { compilation } of this.#sessions.values()) compilation.close();
    this.#sessions.clear();
  }

  #config(file: string | undefined): ListedConfig {
    if (!this.#configs.has(file)) {
      const config = file === undefined ? this.#defaultConfig() : readConfig(this.#engine, file, this.#entry);
      this.#configs.set(file, { ...config, listed: new Set(config.fileNames) });
    }
    return this.#configs.get(file)!;
  }

  #defaultConfig(): Config {
    const options = defaultOptions(this.#cwd, this.#engine.version);
    const settings = readerSettings(options, this.#cwd, this.#entry);
    return { folder: this.#cwd, files: [], references: [], fileNames: [], errors: [], options, settings };
  }

  #withReferences(root: string): ListedConfig[] {
    const files = new Set([root]);
    for (const file of files) for (const each of this.#config(file).references) if (existsSync(each)) files.add(each);
    return [...files].map((file) => this.#config(file));
  }

  #configThatLists(root: string, file: string): Config | undefined {
    const own = this.#config(root);
    return own.listed.has(file) ? own : this.#withReferences(root).find(({ listed }) => listed.has(file));
  }

  #find(config: Config, asEsm: boolean, file: string): { session: Session; source: ts.SourceFile } {
    const id = `${asEsm} ${config.files[0]}`;
    const known = this.#sessions.get(id);
    const found = known?.compilation.source(file);
    if (known && found) return { session: known, source: found };
    if (!existsSync(file) && !this.#texts.has(file)) throw new SetupError(`There is no file ${file}.`);

    const extra = (this.#extraRoots.get(id) ?? new Set()).add(file);
    this.#extraRoots.set(id, extra);
    const options = runOptions(config.options, config.folder, this.#engine.version, asEsm);
    const fileNames = [...new Set([...config.fileNames, ...extra])];
    if ([...extra].some(isJavaScript)) options.allowJs = true;
    // With no project references, an import of another project's source needs no build of that project.
    const compilation = this.#engine.open({ fileNames, options, errors: [] }, config.settings, this.#texts);
    known?.compilation.close();
    const session = { compilation, dependenciesOf: dependencyFinder(compilation) };
    this.#sessions.set(id, session);
    const source = compilation.source(file);
    if (!source) throw new SetupError(`TypeScript emits no JavaScript for ${file}.`);
    return { session, source };
  }
}
