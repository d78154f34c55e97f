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
  #userCode: string | undefined;
  readonly files: ReadonlySet<string> = this.#files;
  /** Each with the files that it found. */
  readonly searches: ReadonlyMap<Search, readonly string[]> = this.#searches;

  /** The first hook of the user's that ran. It may have read anything. */
  get userCode(): string | undefined {
    return this.#userCode;
  }

  addFile(path: string): void {
    this.#files.add(path);
  }

  addSearch(search: Search, found: readonly string[]): void {
    this.#searches.set(search, found);
  }

  addUserCode(name: string): void {
    this.#userCode ??= name;
  }
}
