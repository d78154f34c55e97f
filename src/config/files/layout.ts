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
 * A package's `src` and the folder that it is compiled to. The compiler copies no YAML, so a config file and the
 * modules that it names are often on different sides.
 */
export class Layout {
  readonly #source: string | undefined;
  readonly #output: string | undefined;
  readonly #runsOutput: boolean = false;

  /** `root` is the folder of the kernel or the bundle, which tells which side is running. */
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

  /** For a path in the output: the same among the sources. */
  inSource(path: string): string[] {
    return this.#moved(path, this.#output, this.#source);
  }

  /** The places that a path to code may mean, the running side first. */
  forCode(path: string): string[] {
    return [...(this.#runsOutput ? this.#moved(path, this.#source, this.#output) : this.inSource(path)), path];
  }
}
