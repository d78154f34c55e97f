import { resolve as resolveAsNode } from 'import-meta-resolve';
import { isInstalled, isPath, isSource, resolvePath } from '../sources/resolve.js';
import { Sources } from '../sources/sources.js';
import type { PluginOptions } from './options.js';

/** One plugin's hold on the project, which is opened on first use and again after it was closed. */
export class Session {
  /** Where TypeScript is looked for. */
  root = process.cwd();
  readonly #tsconfig: string | undefined;
  #sources: Sources | undefined;

  constructor({ tsconfig }: PluginOptions) {
    this.#tsconfig = tsconfig;
  }

  get sources(): Sources {
    return (this.#sources ??= new Sources({ cwd: this.root, tsconfig: this.#tsconfig }));
  }

  /** Finds what a source imports as TypeScript does, and the source behind a path that a dump imports. */
  resolve(specifier: string, importer: string | undefined): string | undefined {
    if (!importer || importer.startsWith('\0') || specifier.startsWith('\0')) return undefined;
    if (isInstalled(importer) && !isSource(importer)) return undefined;
    if (isPath(specifier)) return resolvePath(specifier, importer);
    return isSource(importer) ? this.sources.resolve(specifier, importer, resolveAsNode) : undefined;
  }

  refresh(): void {
    this.#sources?.refresh();
  }

  close(): void {
    this.#sources?.project.close();
    this.#sources = undefined;
  }
}
