import { isInstalled, isSource } from '../../../src/base/module-paths.js';
import { type Conditions, isMappedByOwnPackage } from '../sources/conditions.js';
import { isPath, resolveAlias, resolvePath } from '../sources/resolve.js';
import { Sources } from '../sources/sources.js';
import type { PluginOptions } from './options.js';

/** One plugin's project, which is opened on first use, and again if it is used after `close`. */
export class Session {
  /** Where TypeScript is looked for. */
  root = process.cwd();
  /** The bundler's export conditions, for `imports` in package.json. */
  conditions: Conditions = ['node', 'import'];
  readonly #options: PluginOptions;
  #sources: Sources | undefined;

  constructor({ tsconfig, cache }: PluginOptions) {
    this.#options = { tsconfig, cache };
  }

  get sources(): Sources {
    return (this.#sources ??= new Sources({ cwd: this.root, ...this.#options }));
  }

  /** Resolves a source's import as TypeScript does, and maps a path that a dump imports to its source. */
  resolve(specifier: string, importer: string | undefined, conditions = this.conditions): string | undefined {
    if (!importer || importer.startsWith('\0') || specifier.startsWith('\0')) return undefined;
    if (isInstalled(importer) && !isSource(importer)) return undefined;
    if (isPath(specifier)) return resolvePath(specifier, importer);
    return isSource(importer) ? this.sources.resolve(specifier, importer, conditions) : undefined;
  }

  /** For Rollup, where only its resolver plugin knows the conditions. `askBundler` runs that plugin. */
  async resolveWithBundler(
    specifier: string,
    importer: string | undefined,
    askBundler: () => Promise<{ id: string; external?: unknown } | null>,
  ): Promise<string | undefined> {
    const own = this.resolve(specifier, importer);
    if (!importer || !isSource(importer) || isPath(specifier) || !isMappedByOwnPackage(specifier, importer)) return own;
    const alias = resolveAlias(specifier, this.sources.project.configOf(importer));
    if (alias) return alias;
    // The bundler may throw for a target that is not built yet.
    const answer = await askBundler().catch(() => null);
    if (!answer) return own;
    return answer.external ? undefined : this.sources.sourceOf(answer.id, importer);
  }

  refresh(): void {
    this.#sources?.refresh();
  }

  close(): void {
    this.#sources?.project.close();
    this.#sources = undefined;
  }
}
