import { existsSync } from 'node:fs';
import type ts from 'typescript';
import { isJavaScript } from '../../../src/base/module-paths.js';
import { chainMaps, type SourceMap } from '../../emit/source-maps.js';
import { digestOf, type CacheFolder } from '../cache/folder.js';
import { ProgramCache } from '../cache/program-cache.js';
import type { Config } from '../config.js';
import type { Compilation, Diagnostic, Engine } from '../engine.js';
import { SetupError } from '../settings.js';
import { assertTenonResolves, tenonResolves } from '../visibility.js';
import { withoutImportMeta } from './import-meta.js';

/** The map is JSON, and lacks the source's text. */
interface Emitted {
  readonly code: string;
  readonly map: string;
}

export type Compiled = Emitted & { readonly faults: readonly Diagnostic[] };

/** What all programs of a project share. */
export interface Surroundings {
  readonly engine: () => Engine;
  readonly cache: CacheFolder | undefined;
  /** Texts that replace the files on disk. */
  readonly texts: ReadonlyMap<string, string>;
}

const MAP_COMMENT = /\/\/# sourceMappingURL=\S*\s*$/;
const AS_COMMONJS = 'commonjs';

/** The files of one tsconfig under one set of options, as they are now. The compiler starts for what the cache lacks. */
export class Program {
  readonly #cache: ProgramCache<Emitted>;
  #compilation: Compilation | undefined;

  /** `extraRoots` are the files that were asked for and that the program would lack. It adds to them. */
  constructor(
    private readonly project: Surroundings,
    private readonly config: Config,
    private readonly options: ts.CompilerOptions,
    private readonly extraRoots: Set<string>,
  ) {
    this.#cache = new ProgramCache(project.texts.size === 0 ? project.cache : undefined, config, options);
    for (const file of this.#cache.extraRoots) extraRoots.add(file);
  }

  /** Whether the program has the file with this text. */
  has(file: string, text: string): boolean {
    return this.#cache.factsOf(file)?.text === digestOf(text) || this.#sourceOf(file).text === text;
  }

  compile(file: string, toCommonJs: boolean): Compiled {
    const cached = this.#cache.get(file, toCommonJs ? AS_COMMONJS : undefined);
    if (cached) return { ...cached, faults: [] };
    if (!toCommonJs) return this.#compile(file);
    const { code, map, faults } = this.compile(file, false);
    const converted = this.project.engine().toCommonJs(code);
    const emitted = {
      code: withoutImportMeta(converted.code.replace(MAP_COMMENT, ''), file),
      map: JSON.stringify(chainMaps(JSON.parse(map) as SourceMap, JSON.parse(converted.map) as SourceMap)),
    };
    if (faults.length === 0) this.#cache.set(file, emitted, AS_COMMONJS);
    return { ...emitted, faults };
  }

  /** Opening the compiler shows what the cache may keep, so a file that no change reaches is not compiled. */
  #compile(file: string): Compiled {
    const source = this.#sourceOf(file);
    const cached = this.#cache.get(file);
    if (cached) return { ...cached, faults: [] };
    const compilation = this.#compilation!;
    const { compiler } = compilation.reader;
    assertTenonResolves(compiler, source, this.project.engine().version, this.config.options);
    const batch = compilation.prepare?.((each) => each === file || !this.#cache.get(each)) ?? [];
    for (const each of batch) if (each !== source && tenonResolves(compiler, each)) this.#emit(each);
    const compiled = this.#emit(source);
    if (!compiled) throw new SetupError(`TypeScript emits no JavaScript for ${file}.`);
    return compiled;
  }

  #emit(source: ts.SourceFile): Compiled | undefined {
    const outputs = [...this.#compilation!.emitFile(source)];
    const [code, map] = [false, true].map((isMap) => outputs.find(([name]) => name.endsWith('.map') === isMap)?.[1]);
    if (code === undefined) return undefined;
    const emitted = { code: code.replace(MAP_COMMENT, ''), map: map! };
    const faults = this.#compilation!.faultsIn(source);
    if (faults.length === 0) this.#cache.set(source.fileName, emitted);
    return { ...emitted, faults };
  }

  dependenciesOf(file: string): string[] {
    if (!this.#cache.factsOf(file)) this.#sourceOf(file);
    return this.#cache.dependenciesOf(file);
  }

  inputsWith(file: string): string[] {
    if (!this.#cache.factsOf(file)) this.#sourceOf(file);
    return this.#cache.inputs();
  }

  /** Has the compiler read the program, even if the cache would do. */
  warmUp(file: string): void {
    this.#sourceOf(file);
  }

  save(): void {
    this.#cache.save();
  }

  close(): void {
    this.save();
    this.#compilation?.close();
  }

  #sourceOf(file: string): ts.SourceFile {
    const found = this.#compilation?.source(file);
    if (found) return found;
    const { config, extraRoots, project } = this;
    const exists = (each: string): boolean => project.texts.has(each) || existsSync(each);
    if (!exists(file)) throw new SetupError(`There is no file ${file}.`);
    const listed = new Set(config.fileNames);
    const extra = [...extraRoots.add(file)].filter((each) => !listed.has(each) && exists(each));
    const options = { ...this.options, ...(extra.some(isJavaScript) && { allowJs: true }) };
    const engine = project.engine();
    // With no project references, an import of another project's source needs no build of that project.
    const parsed = { fileNames: [...listed, ...extra], options, errors: [] };
    const opened = this.#cache.update(() => engine.open(parsed, config.settings, project.texts), extra);
    this.#compilation?.close();
    this.#compilation = opened;
    const source = opened.source(file);
    if (!source) throw new SetupError(`TypeScript emits no JavaScript for ${file}.`);
    return source;
  }
}
