import { statSync } from 'node:fs';

const modifiedAt = (file: string): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;

/**
 * Counts the changes to the files that records were read from. With `--watch --runInBand` one process serves all runs,
 * and Jest reuses a file's output until that file or the config changes. So the count is made part of the config.
 */
export class Revision {
  readonly #modifiedTimes = new Map<string, number | undefined>();
  readonly #onChange: () => void;
  #count = 0;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  follow(files: readonly string[]): void {
    for (const file of files) if (!this.#modifiedTimes.has(file)) this.#modifiedTimes.set(file, modifiedAt(file));
  }

  /** Adds the count to the transformer's options as a getter. Jest reads those again before each test file. */
  exposeOn(options: object): void {
    Object.defineProperty(options, 'revision', { enumerable: true, configurable: true, get: () => this.#current() });
  }

  #current(): number {
    if ([...this.#modifiedTimes].some(([file, time]) => modifiedAt(file) !== time)) {
      this.#modifiedTimes.clear();
      this.#count++;
      this.#onChange();
    }
    return this.#count;
  }
}
