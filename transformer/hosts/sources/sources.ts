import { isBuiltin } from 'node:module';
import { isInstalled, isSource } from '../../../src/base/module-paths.js';
import { mayNeedEdits, type ModuleFormat, Project, type ProjectOptions, type Transformed } from '../project/index.js';
import { readText } from '../source-text.js';
import { CompileError } from './compile-error.js';
import { type Conditions, isMappedByOwnPackage, targetOf } from './conditions.js';
import { isPath, resolveAlias, resolvePath, sourceOfOutput } from './resolve.js';

/** Whether a host has read a UTF-16 file as UTF-8, which turns its byte-order mark into two replacement characters. */
export const isGarbledUtf16 = (text: string): boolean => text.startsWith('\uFFFD\uFFFD');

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
  attempt(file: string, module?: ModuleFormat, given?: string): Transformed {
    const text = given === undefined || isGarbledUtf16(given) ? readText(file) : given;
    const id = `${module} ${file}`;
    if (this.#results.get(id)?.text !== text) {
      const result = this.project.transform(file, { module, text });
      this.#results.set(id, { text, result });
    }
    return this.#results.get(id)!.result;
  }

  /** The compiled text in which a scan looks for records. Errors are thrown only once the file is imported. */
  scanned(file: string, module?: ModuleFormat): string {
    const text = readText(file);
    return mayNeedEdits(text) ? this.attempt(file, module, text).code : '';
  }

  /** The file that TypeScript resolves an import to. Undefined where the host's own resolution should decide. */
  resolve(specifier: string, importer: string, conditions: Conditions): string | undefined {
    if (isPath(specifier)) return resolvePath(specifier, importer);
    if (!isSource(importer) || isBuiltin(specifier)) return undefined;
    const alias = resolveAlias(specifier, this.project.configOf(importer));
    if (alias || !isMappedByOwnPackage(specifier, importer)) return alias;
    const target = targetOf(specifier, importer, conditions);
    return target && this.sourceOf(target, importer);
  }

  /** The source of a file that the importer's package.json names. Another package's files stay as they are. */
  sourceOf(target: string, importer: string): string | undefined {
    if (isInstalled(target) && !isInstalled(importer)) return undefined;
    return sourceOfOutput(target, this.project.configOf(importer));
  }

  /** Anything may have changed on disk. Only files whose text differs are parsed again. */
  refresh(): void {
    this.#results.clear();
    this.project.refresh();
  }
}

/** Whether a module may build a container, and so needs the `tenon-di.host` global that scans use. */
export const mayUseKernel = (text: string): boolean => /tenon-di\/(kernel|testing)|\bKernel\b/.test(text);
