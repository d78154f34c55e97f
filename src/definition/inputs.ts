/** A scan, or an import of config files. */
export interface Search {
  readonly for: 'modules' | 'config';
  readonly directory: string;
  readonly pattern: string;
  readonly exclude: readonly string[];
}

/** What a build has read, for the cache and for watchers. */
export class Inputs {
  readonly #files = new Set<string>();
  readonly #searches = new Map<Search, readonly string[]>();
  readonly #rawVariables = new Set<string>();
  readonly files: ReadonlySet<string> = this.#files;
  /** Each with the files that it found. */
  readonly searches: ReadonlyMap<Search, readonly string[]> = this.#searches;
  /** The variables that hooks read straight from `process.env`. Filled only under `watchesEnv`. */
  readonly rawVariables: ReadonlySet<string> = this.#rawVariables;

  addFile(path: string): void {
    this.#files.add(path);
  }

  addSearch(search: Search, found: readonly string[]): void {
    this.#searches.set(search, found);
  }

  addRawVariable(name: string): void {
    this.#rawVariables.add(name);
  }
}
