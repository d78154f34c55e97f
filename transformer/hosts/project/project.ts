import { existsSync, realpathSync } from 'node:fs';
import { isInstalled } from '../../../src/base/module-paths.js';
import type { SourceMap } from '../../emit/source-maps.js';
import { parentOf, pathInside, slashed } from '../../read/paths.js';
import { cachedConfig } from '../cache/configs.js';
import { CacheFolder } from '../cache/folder.js';
import { absolute, type Config, configAt, nearestConfig } from '../config.js';
import type { Diagnostic, Engine } from '../engine.js';
import { findTypeScript, loadEngine } from '../load-engine.js';
import { manifestOf, type Manifest } from '../manifest.js';
import { readerSettings, type TransformerOptions } from '../settings.js';
import { readText } from '../source-text.js';
import { Program } from './program.js';
import { defaultOptions, emittedFormat, type ModuleFormat, runOptions } from './run-options.js';

export interface ProjectOptions extends TransformerOptions {
  /** Where TypeScript is looked for, and what relative paths start from. Default: the working directory. */
  readonly cwd?: string;
  /** A tsconfig or its folder. Default: for each file the nearest one. */
  readonly tsconfig?: string;
  /** With false, it neither reads nor writes the cache on disk. */
  readonly cache?: boolean;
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

/** "The files list is empty" and "No inputs were found" do not matter here, since files are added on demand. */
const NO_INPUTS = [18002, 18003];
/** The cache is written once nothing has been compiled for this long, and when the process ends. */
const SAVE_AFTER_MILLISECONDS = 500;

const real = (file: string): string => (existsSync(file) ? slashed(realpathSync(file)) : file);

/**
 * Compiles files one at a time, for a loader, a bundler or a test runner. All files of a tsconfig share one program,
 * which is opened on first use. Throws a `SetupError` where TypeScript or the tsconfig is missing.
 */
export class Project {
  readonly #cwd: string;
  readonly typescriptVersion: string;
  readonly #cache: CacheFolder | undefined;
  #started: Engine | undefined;
  #saving: NodeJS.Timeout | undefined;
  readonly #tsconfig: string | undefined;
  readonly #entry: TransformerOptions | undefined;
  readonly #configs = new Map<string | undefined, ListedConfig>();
  /** Keyed by module format and tsconfig. */
  readonly #programs = new Map<string, Program>();
  /** For each program, the files that were requested, whether or not its tsconfig includes them. */
  readonly #extraRoots = new Map<string, Set<string>>();
  readonly #manifests = new Map<string, Manifest>();
  readonly #texts = new Map<string, string>();

  constructor({ cwd = '.', tsconfig, include, cache = true }: ProjectOptions = {}) {
    this.#cwd = real(absolute(cwd));
    this.#tsconfig = tsconfig === undefined ? undefined : real(configAt(absolute(this.#cwd, tsconfig)));
    this.#entry = include === undefined ? undefined : { include };
    const { version, folder } = findTypeScript(this.#cwd);
    this.typescriptVersion = version;
    this.#cache = cache ? CacheFolder.open(this.#cwd, `${version} ${folder}`) : undefined;
  }

  readonly #engine = (): Engine => (this.#started ??= loadEngine(this.#cwd, this.#cache));

  /** The nearest package.json, as it was at the last change. */
  readonly manifestOf = (file: string): Manifest => {
    const folder = parentOf(slashed(file))!;
    if (!this.#manifests.has(folder)) this.#manifests.set(folder, manifestOf(file));
    return this.#manifests.get(folder)!;
  };

  /** The tsconfig that governs a file, with its options as the user gave them. */
  configOf(path: string): Config {
    return this.#configOf(real(absolute(this.#cwd, path)));
  }

  #configOf(file: string): Config {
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
    const config = this.#configOf(file);
    const natural = emittedFormat(file, config.options, this.typescriptVersion, this.manifestOf);
    const asEsm = module === 'esm' && natural !== 'esm';
    const programOf = (): Program => this.#program(config, asEsm);
    const wanted = text?.replace(/^\uFEFF/, '');
    const isNew = !existsSync(file) && !this.#texts.has(file);
    if (wanted !== undefined && (isNew || !programOf().has(file, wanted))) this.#replace(file, wanted);
    const { code, map, faults } = programOf().compile(file, module === 'commonjs' && natural === 'esm');
    const content = wanted ?? this.#texts.get(file) ?? readText(file);
    this.#saveSoon();
    return {
      code,
      get map(): SourceMap {
        return { ...(JSON.parse(map) as SourceMap), sources: [file], sourcesContent: [content] };
      },
      module: module ?? natural,
      diagnostics: [...config.errors.filter((each) => !NO_INPUTS.includes(each.code)), ...faults],
      dependencies: () =>
        [...new Set([...programOf().dependenciesOf(file), ...config.files])].filter((each) => each !== file),
    };
  }

  /** All that the compiler reads for the program of a file, apart from installed packages. */
  inputsOf(path: string): string[] {
    const file = real(absolute(this.#cwd, path));
    const config = this.#configOf(file);
    const read = [...this.#program(config, false).inputsWith(file), ...config.files];
    this.#saveSoon();
    return [...new Set(read)].filter((each) => !isInstalled(each) && existsSync(each));
  }

  /** Starts the compiler and has it parse the program of a file, so that it is quick after the next change. */
  warmUp(path: string): void {
    const file = real(absolute(this.#cwd, path));
    this.#program(this.#configOf(file), false).warmUp(file);
    this.refresh();
  }

  readonly withTree: Engine['withTree'] = (file, text, use) => this.#engine().withTree(file, text, use);

  /** The errors that a file would have with this text, those of types too. */
  errorsWith(path: string, text: string): Diagnostic[] {
    const file = real(absolute(this.#cwd, path));
    const { fileNames, options, settings } = this.#configOf(file);
    const checking = { ...options, noCheck: false, noEmit: true };
    const parsed = { fileNames: [...new Set([...fileNames, file])], options: checking, errors: [] };
    const compilation = this.#engine().open(parsed, settings, new Map([[file, text]]));
    try {
      compilation.prepare?.((each) => each === file);
      const source = compilation.source(file);
      return source ? [...compilation.faultsIn(source), ...compilation.typeErrorsIn(source)] : [];
    } finally {
      compilation.close();
    }
  }

  /** A text that is the file's own means that the file has changed. Only another one keeps the cache out. */
  #replace(file: string, text: string): void {
    this.changed(file, existsSync(file) && readText(file) === text ? undefined : text);
  }

  /** A file was changed, created or deleted. `text` replaces its content until the next call without one. */
  changed(path: string, text?: string): void {
    const file = real(absolute(this.#cwd, path));
    if (text === undefined) this.#texts.delete(file);
    else this.#texts.set(file, text);
    if (text === undefined) this.#configs.clear();
    this.#closePrograms();
  }

  /** Call when any file may have changed. It also drops the texts given to `changed`. */
  refresh(): void {
    this.#texts.clear();
    this.#configs.clear();
    this.#closePrograms();
  }

  /** Writes what has been compiled to the cache. */
  readonly save = (): void => {
    clearTimeout(this.#saving);
    this.#saving = undefined;
    process.off('exit', this.save);
    for (const program of this.#programs.values()) program.save();
    if (this.#programs.size > 0) this.#started?.keep?.();
  };

  /** Ends the process of TypeScript 7. */
  close(): void {
    this.#closePrograms();
    this.#started?.close();
  }

  #saveSoon(): void {
    if (this.#saving) return void this.#saving.refresh();
    if (!this.#cache) return;
    this.#saving = setTimeout(this.save, SAVE_AFTER_MILLISECONDS).unref();
    process.on('exit', this.save);
  }

  #closePrograms(): void {
    this.save();
    for (const program of this.#programs.values()) program.close();
    this.#programs.clear();
    this.#manifests.clear();
  }

  #config(file: string | undefined): ListedConfig {
    if (!this.#configs.has(file)) {
      const config =
        file === undefined ? this.#defaultConfig() : cachedConfig(this.#cache, this.#engine, file, this.#entry);
      this.#configs.set(file, { ...config, listed: new Set(config.fileNames) });
    }
    return this.#configs.get(file)!;
  }

  #defaultConfig(): Config {
    const options = defaultOptions(this.#cwd, this.typescriptVersion);
    const settings = readerSettings(options, this.#cwd, this.#entry);
    const nothing = { files: [], references: [], patterns: [], fileNames: [], errors: [] };
    return { ...nothing, folder: this.#cwd, include: this.#entry?.include, options, settings };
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

  #program(config: Config, asEsm: boolean): Program {
    const id = `${asEsm} ${config.files[0]}`;
    if (!this.#programs.has(id)) {
      if (!this.#extraRoots.has(id)) this.#extraRoots.set(id, new Set());
      const options = runOptions(config.options, config.folder, this.typescriptVersion, asEsm);
      const surroundings = { engine: this.#engine, cache: this.#cache, texts: this.#texts };
      this.#programs.set(id, new Program(surroundings, config, options, this.#extraRoots.get(id)!));
    }
    return this.#programs.get(id)!;
  }
}
