import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import { isApplicationCode, isInstalled, stemOf } from '../../base/module-paths.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import type { Source } from '../../definition/classes.js';
import { entriesOf, Packages } from '../../definition/packages.js';
import { exportsOf } from '../../discovery/exports.js';
import { resolveModule } from '../../discovery/foreign-classes.js';
import { importModule } from '../../discovery/modules.js';
import { LoadedScripts } from './scripts.js';

/** Where a value is exported. `specifier` is set if the module is a package's entry, such as `pkg/sub`. */
export interface ExportSite extends Source {
  readonly specifier?: string;
}

function indexExports(index: Map<unknown, Source>, module: string, exports: object): Map<unknown, Source> {
  for (const [value, path] of exportsOf(exports)) {
    const isShorter = path.length < (index.get(value)?.path.length ?? Infinity);
    if (isShorter && (Object(value) === value || typeof value === 'symbol')) index.set(value, { module, path });
  }
  return index;
}

/** Finds a module that exports a value, for a dump at `file` to import. It imports only what is loaded already. */
export class ExportFinder {
  readonly #packages = new Packages();
  readonly #indexes = new Map<string, Promise<ReadonlyMap<unknown, Source>>>();
  readonly #entries = new Map<string, Promise<string | undefined>>();
  #scanned: Map<unknown, Source> | undefined;
  #loaded: LoadedScripts | undefined;

  constructor(
    private readonly build: Pick<ReadonlyBuild, 'classes' | 'settings'>,
    private readonly file: string,
  ) {}

  get #scripts(): LoadedScripts {
    return (this.#loaded ??= new LoadedScripts());
  }

  get loadedFiles(): readonly string[] {
    return this.#scripts.files;
  }

  close(): void {
    this.#loaded?.close();
  }

  /** Looks only among the exports of the modules that scans and config files loaded. */
  known(value: unknown): Source | undefined {
    const { sources, modules } = this.build.classes;
    const source = sources.get(value as object);
    if (source) return source;
    if (!this.#scanned) {
      this.#scanned = new Map();
      for (const [module, exports] of modules) indexExports(this.#scanned, module, exports);
    }
    return this.#scanned.get(value);
  }

  /** The inspector locates only functions. For an object, pass as `related` a function from the same module. */
  async find(value: unknown, related: unknown = value): Promise<ExportSite | undefined> {
    const known = this.known(value);
    const declaredIn = known?.module ?? (typeof related === 'function' ? this.#scripts.moduleOf(related) : undefined);
    const found =
      (declaredIn && isAbsolute(declaredIn) ? await this.#throughPackage(value, declaredIn) : undefined) ?? known;
    if (found || typeof related !== 'function') return found;
    const global =
      Object.getOwnPropertyDescriptor(globalThis, related.name) &&
      (globalThis as Record<string, unknown>)[related.name];
    if (global === value) return { module: '', path: [related.name] };
    for (const module of [
      ...(declaredIn && isAbsolute(declaredIn) ? [declaredIn] : this.#builtInsFor(declaredIn)),
      ...this.#scripts.files.filter((file) => !isInstalled(file) && isApplicationCode(file)),
    ]) {
      const source = (await this.#exportsOf(module)).get(value);
      if (source) return source;
    }
    return undefined;
  }

  /** The built-ins to search, likeliest first. Node declares its classes natively or in unstable internal files. */
  #builtInsFor(declaredIn: string | undefined): string[] {
    const likely = declaredIn
      ? [declaredIn, `node:${/^node:(?:internal\/)?([a-z_\d]+?)s?(?:\/|$)/.exec(declaredIn)?.[1]}`]
      : [];
    return [...likely.filter(isBuiltin), ...this.#scripts.builtIns];
  }

  /** Another package's value is imported through one of that package's entries, if one has it. */
  async #throughPackage(value: unknown, declaredIn: string): Promise<ExportSite | undefined> {
    const owner = this.#packages.of(dirname(declaredIn));
    if (!owner || owner === this.#packages.of(dirname(this.file))) return undefined;
    for (const specifier of entriesOf(owner)) {
      if (!this.#entries.has(specifier)) this.#entries.set(specifier, resolveModule(specifier, this.file));
      const module = await this.#entries.get(specifier);
      const source =
        module && this.#scripts.files.includes(module) ? (await this.#exportsOf(module)).get(value) : undefined;
      if (source) return { ...source, specifier };
    }
    return undefined;
  }

  #exportsOf(module: string): Promise<ReadonlyMap<unknown, Source>> {
    const { callers } = this.build.settings;
    const index = async (): Promise<ReadonlyMap<unknown, Source>> => {
      // Importing a caller that awaits this dump deadlocks, which is slow to detect. Skip one that exports nothing.
      const isCaller = callers.some((caller) => stemOf(caller) === stemOf(module));
      if (isCaller && !/\bexports?\b(?! ?\{ ?\})/.test(readFileSync(module, 'utf8'))) return new Map();
      return indexExports(new Map(), module, await importModule(module, [...callers, module]));
    };
    const exports = this.#indexes.get(module) ?? index().catch(() => new Map());
    this.#indexes.set(module, exports);
    return exports;
  }
}
