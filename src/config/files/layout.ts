import { dirname, join, relative, sep } from 'node:path';
import { currentHost } from '../../discovery/host.js';
import { isDirectory, isFile } from './search.js';

const OUTPUT_FOLDERS = ['dist', 'build', 'out', 'lib'];

export function packageFolderOf(path: string): string | undefined {
  for (let at = path; dirname(at) !== at; at = dirname(at)) {
    // An output folder may have a package.json that only sets its module type.
    const isOutput = OUTPUT_FOLDERS.some((name) => at.endsWith(sep + name)) && isFile(join(at, '../package.json'));
    if (!isOutput && isFile(join(at, 'package.json'))) return at;
  }
  return undefined;
}

const isWithin = (folder: string, path: string): boolean => path === folder || path.startsWith(folder + sep);

/**
 * Maps paths between a package's `src` and its output folder. The compiler copies no YAML, so a config file is often in
 * `src` while the modules that it names run from the output.
 */
export class Layout {
  readonly #source: string | undefined;
  readonly #output: string | undefined;
  readonly #runsOutput: boolean = false;

  /** `root` is the folder of the kernel or the bundle. It tells whether the sources or the output are running. */
  constructor(root: string) {
    const folder = packageFolderOf(root);
    if (folder === undefined) return;
    const outputs = OUTPUT_FOLDERS.flatMap((name) => [join(folder, name, 'src'), join(folder, name)]);
    const running = outputs.find((output) => isWithin(output, root));
    this.#source = join(folder, 'src');
    this.#output = running ?? outputs.find(isDirectory);
    this.#runsOutput = running !== undefined || (!isWithin(this.#source, root) && !currentHost());
  }

  #moved(path: string, from: string | undefined, to: string | undefined): string[] {
    return from && to && isWithin(from, path) ? [join(to, relative(from, path))] : [];
  }

  /** `[src/a]` for `dist/a`. Empty for a path outside the output. */
  inSource(path: string): string[] {
    return this.#moved(path, this.#output, this.#source);
  }

  /** Where a module's path may lead: first in whichever of `src` and the output is running, then as written. */
  forCode(path: string): string[] {
    return [...(this.#runsOutput ? this.#moved(path, this.#source, this.#output) : this.inSource(path)), path];
  }
}
