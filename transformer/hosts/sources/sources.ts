import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { mayNeedEdits, type ModuleFormat, Project, type ProjectOptions, type Transformed } from '../project/index.js';
import { CompileError } from './compile-error.js';
import { isPath, isSource, resolveAlias, resolvePath, sourceOfOutput } from './resolve.js';

/** Finds what Node would load for a specifier, whether or not that file exists. */
export type NodeResolver = (specifier: string, parentUrl: string) => string;

/** A project as the hosts that run or bundle sources see it. A file is compiled once for each state of the project. */
export class Sources {
  readonly project: Project;
  readonly #results = new Map<string, { readonly text: string; readonly result: Transformed }>();

  constructor(options: ProjectOptions) {
    this.project = new Project(options);
  }

  /** Throws a `CompileError` for a syntax error, a misuse of Tenon or a fault in the tsconfig. */
  compile(file: string, module?: ModuleFormat, text?: string): Transformed {
    const result = this.attempt(file, module, text);
    const errors = result.diagnostics.filter(({ isError }) => isError);
    if (errors.length > 0) throw new CompileError(errors.map((each) => each.format().trimEnd()).join('\n'));
    return result;
  }

  /** Compiles in spite of errors. */
  attempt(file: string, module?: ModuleFormat, text = readFileSync(file, 'utf8')): Transformed {
    const id = `${module} ${file}`;
    if (this.#results.get(id)?.text !== text) {
      const result = this.project.transform(file, { module, text });
      this.#results.set(id, { text, result });
    }
    return this.#results.get(id)!.result;
  }

  /** What a scan reads. A file with errors passes here, and fails if it is imported. */
  scanned(file: string, module?: ModuleFormat): string {
    const text = readFileSync(file, 'utf8');
    return mayNeedEdits(text) ? this.attempt(file, module, text).code : '';
  }

  /** The file that an import means to TypeScript. Nothing where the host's own resolution should decide. */
  resolve(specifier: string, importer: string, asNode?: NodeResolver): string | undefined {
    if (isPath(specifier)) return resolvePath(specifier, importer);
    if (!isSource(importer) || isBuiltin(specifier)) return undefined;
    const config = this.project.configOf(importer);
    const alias = resolveAlias(specifier, config);
    if (alias || !asNode || !specifier.startsWith('#')) return alias;
    try {
      return sourceOfOutput(fileURLToPath(asNode(specifier, pathToFileURL(importer).href)), config);
    } catch {
      // The host reports it in its own words.
      return undefined;
    }
  }

  /** Anything may have changed on disk. Only files whose text differs are parsed again. */
  refresh(): void {
    this.#results.clear();
    this.project.refresh();
  }
}

/** Whether a module may build a container, and so needs a host in its realm. */
export const mayUseKernel = (text: string): boolean => /tenon-di\/(kernel|testing)|\bKernel\b/.test(text);
