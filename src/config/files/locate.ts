import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TenonError } from '../../base/errors.js';
import { isApplicationCode, isDataFile } from '../../base/module-paths.js';
import { didYouMean } from '../../base/nearest.js';
import type { Build, Context } from '../../definition/build.js';
import type { Search } from '../../definition/inputs.js';
import { displayPath } from '../../definition/origin.js';
import { rootlessHint } from '../../discovery/scan.js';
import { sortedByPath } from '../../discovery/module-files.js';
import { Layout } from './layout.js';
import { findConfigFiles, fixedPartOf, isConfigFile, isDirectory, isGlob } from './search.js';

const layouts = new WeakMap<object, Map<string, Layout>>();

export const notFound = (message: string): TenonError => new TenonError('import-not-found', message);

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw notFound(`"${url}" is no URL of a file on this machine. Write a path.`);
  }
}

/** Finds the files that a path in a config file, or in `import`, stands for. */
export class FileLocator {
  readonly layout: Layout;

  constructor(
    private readonly build: Pick<Build, 'settings' | 'inputs'>,
    private readonly context: Context,
  ) {
    const { bundles, root } = build.settings;
    const owner = bundles.get(context.bundle!)?.directory ?? root;
    const known = layouts.get(build) ?? layouts.set(build, new Map()).get(build)!;
    this.layout = known.get(owner) ?? known.set(owner, new Layout(owner)).get(owner)!;
  }

  /** The active bundle that `@name/path` starts with, and the path. */
  bundleOf(resource: string): readonly [name: string, path: string] | undefined {
    for (const name of this.build.settings.bundles.keys()) {
      const prefix = `@${name.replace(/^@/, '')}/`;
      if (`${resource}/`.startsWith(prefix)) return [name, resource.slice(prefix.length)];
    }
    return undefined;
  }

  /** Splits a resource into a base folder and a pattern, so that `[` or `*` in the folder's name is not a wildcard. */
  split(resource: string): readonly [folder: string, pattern: string] {
    const { bundles, root, environment } = this.build.settings;
    if (resource.startsWith('file://')) resource = pathOfUrl(resource);
    if (isAbsolute(resource) && resource.startsWith(`${root}/`)) return [root, resource.slice(root.length + 1)];
    if (!resource.startsWith('@')) return [this.context.directory, resource];
    const [name, path] = this.bundleOf(resource) ?? [];
    if (name === undefined) {
      const hint =
        didYouMean(resource.slice(1).split('/')[0]!, bundles.keys()) ||
        ` The bundles are: ${[...bundles.keys()].join(', ') || 'none'}.`;
      throw notFound(`"${resource}" names no bundle that is active in "${environment}".${hint}`);
    }
    const { directory } = bundles.get(name)!;
    if (directory === undefined)
      throw notFound(`"${resource}" is in the bundle "${name}", which has no "root". Give it root: import.meta.url.`);
    return [directory, path!];
  }

  async #search(directory: string, pattern: string): Promise<string[]> {
    const search: Search = { for: 'config', directory, pattern, exclude: [] };
    const found = await findConfigFiles(search);
    this.build.inputs.addSearch(search, found);
    return found;
  }

  /** Takes modules from `src` or the output, whichever runs. A data file that the output lacks is taken from `src`. */
  async #find(folder: string, pattern: string): Promise<string[]> {
    const [codeFolders, dataFolders] = [this.layout.forCode(folder), [folder, ...this.layout.inSource(folder)]];
    const found = new Map<string, string[]>();
    for (const at of new Set([...codeFolders, ...dataFolders])) found.set(at, await this.#search(at, pattern));
    const among = (at: string, isWanted: (file: string) => boolean): [string, string][] =>
      found.get(at)!.flatMap((file) => (isWanted(file) ? [[relative(at, file), file]] : []));
    const modules = codeFolders.map((at) => among(at, isApplicationCode)).find((files) => files.length > 0) ?? [];
    const data = dataFolders.toReversed().flatMap((at) => among(at, (file) => !isApplicationCode(file)));
    return sortedByPath(new Map([...modules, ...data]));
  }

  #exists(folder: string): boolean {
    return [...this.layout.forCode(folder), ...this.layout.inSource(folder)].some(isDirectory);
  }

  /** `packages/*`, `packages/<env>/*`, `services.*`, then `services_<env>.*`. Undefined for any other layout. */
  async #byConvention(folder: string): Promise<string[] | undefined> {
    const { environment } = this.build.settings;
    const packages = join(folder, 'packages');
    const own = await this.#find(folder, '*');
    const named = (stem: string): string[] => own.filter((file) => basename(file).replace(/\.\w+$/, '') === stem);
    const files = [
      ...(await this.#find(packages, '*')),
      ...(await this.#find(join(packages, environment), '*')),
      ...named('services'),
      ...named(`services_${environment}`),
    ];
    const hasServices = own.some((file) => /^services(_[^.]+)?\.\w+$/.test(basename(file)));
    return this.#exists(packages) || hasServices ? files : undefined;
  }

  /** The files to load, in order. For the kernel's `config` option, a pattern that matches nothing is an error. */
  async files(resource: string): Promise<string[]> {
    const { isKernelOption, importing } = this.context;
    const [folder, pattern] = this.split(resource);
    const path = resolve(folder, pattern);
    const isRelativeToRoot = !importing && !isAbsolute(resource) && !resource.startsWith('@');
    const hint = isRelativeToRoot ? rootlessHint(this.build, this.context) : '';
    if (this.#exists(path)) {
      // Importing a folder must not run any code in it. Modules load only through a pattern or a conventional name.
      const files =
        (await this.#byConvention(path)) ??
        (isKernelOption ? undefined : (await this.#find(path, '**/*')).filter(isDataFile));
      if (files) return this.#others(files);
      const fix = `Add one, or name its files: "${resource.replace(/\/$/, '')}/*.yaml".`;
      throw notFound(`The directory ${displayPath(path)} has neither "packages/" nor "services.*". ${fix}`);
    }
    if (isGlob(pattern)) {
      const fixed = fixedPartOf(pattern);
      const base = resolve(folder, fixed);
      const files = await this.#find(base, pattern.slice(fixed.length));
      if (files.length > 0 || (this.#exists(base) && !isKernelOption)) return this.#others(files);
      const cause = this.#exists(base)
        ? `No config file in ${displayPath(base)} matches it`
        : `There is no directory ${displayPath(base)}`;
      throw notFound(`"${resource}" finds nothing. ${cause}. Correct the pattern.${hint}`);
    }
    const [file] = await this.#find(dirname(path), basename(path));
    if (file !== undefined && isConfigFile(file)) return [file];
    if (file !== undefined) {
      const message = `${displayPath(file)} is no config file. Its name must end in .yaml, .yml, .json, .ts or .js.`;
      throw new TenonError('config-invalid', message);
    }
    const neighbours = await findConfigFiles({ directory: dirname(path), pattern: '*' });
    const names = neighbours.map((it) => basename(it));
    const fix = didYouMean(basename(path), names) || ' Correct the path, or ship the file with the build.';
    throw notFound(`There is no "${resource}": it would be at ${displayPath(path)}.${fix}${hint}`);
  }

  /** Leaves out the importing file, so that `*.yaml` does not import itself. */
  #others(files: readonly string[]): string[] {
    return files.filter((file) => file !== this.context.importing?.at(-1));
  }
}
