import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { scannedHeadersIn } from '../../../src/annotations/record-format.js';
import { isSource } from '../../../src/base/module-paths.js';
import { later } from '../later.js';
import { isEngineNotImported } from '../load-engine.js';
import type { ModuleFormat } from '../project/index.js';
import { audit, type Audit } from '../sources/audit.js';
import type { Conditions } from '../sources/conditions.js';
import { withInlineMap } from '../sources/output.js';
import { Sources } from '../sources/sources.js';
import { runsAsCommonJs } from './module-format.js';

const lexer = later<typeof import('cjs-module-lexer')>('cjs-module-lexer');

/** How a module is being loaded. */
export type Route = 'import' | 'require';

/** The loader's view of the project. Arguments and results are plain data, so that it can run in another thread. */
export class LoaderCompiler {
  readonly #sources: Sources;
  readonly #routes = new Map<string, Route>();

  constructor(cwd: string) {
    this.#sources = new Sources({ cwd });
  }

  resolve(specifier: string, importer: string, conditions: Conditions): string | undefined {
    return this.#sources.resolve(specifier, importer, conditions);
  }

  /** The compiled file, with its source map inline. Node and debuggers read the source's text from the disk. */
  load(file: string, module?: ModuleFormat): { code: string; module: ModuleFormat } {
    const { code, map, module: format } = this.#sources.compile(file, module);
    return {
      code: withInlineMap(code, { ...map, sources: [pathToFileURL(file).href], sourcesContent: undefined }),
      module:
        module === undefined && format === 'esm' && runsAsCommonJs(file, code, this.#sources.project.manifestOf)
          ? 'commonjs'
          : format,
    };
  }

  /** Whether an ES module was first imported or required. That route runs it, and the other shares the instance. */
  firstRoute(file: string, asking: Route): Route {
    if (!this.#routes.has(file)) this.#routes.set(file, asking);
    return this.#routes.get(file)!;
  }

  /** All at once, since each call may be a round trip between threads. */
  scanned(files: readonly string[]): string[] {
    return files.map((file) => this.#sources.scanned(file));
  }

  /** The same, with a file that declares services cut down to their headers. */
  headers(files: readonly string[]): string[] {
    const quoted = (header: string): string => `'${header}'`;
    return this.scanned(files).map((code) => scannedHeadersIn(code).map(quoted).join() || code);
  }

  audit(entry: string, keys: readonly string[]): Audit {
    return audit(this.#sources, entry, keys);
  }

  warmUp(entry: string): void {
    this.#sources.project.warmUp(entry);
  }

  save(): void {
    this.#sources.project.save();
  }

  /** Every file that the compiler reads for `entry`, including files of types that are never loaded. */
  inputs(entry: string): string[] {
    return this.#sources.project.inputsOf(entry);
  }

  /** The names that an ES module can import from a CommonJS source. Node would look for them in the TypeScript text. */
  exportNames(entry: string, conditions: Conditions): string[] {
    const names = new Set<string>();
    const files = new Set([entry]);
    for (const file of files) {
      try {
        const code = isSource(file) ? this.#sources.attempt(file, 'commonjs').code : readFileSync(file, 'utf8');
        const { exports, reexports } = lexer().parse(code);
        for (const name of exports) names.add(name);
        for (const each of reexports)
          files.add(this.resolve(each, file, conditions) ?? createRequire(file).resolve(each));
      } catch (error) {
        if (isEngineNotImported(error)) throw error;
        // Like Node, offer no names for what cannot be found or read. Running the file reports it.
      }
    }
    return [...names];
  }
}

export type Compiler = Pick<LoaderCompiler, keyof LoaderCompiler>;
