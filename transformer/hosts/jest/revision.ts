import { statSync } from 'node:fs';

const stampOf = (file: string): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;

/**
 * Counts the changes to the files that records were read from. With `--watch --runInBand` one process serves all runs,
 * and Jest keeps each file's output until that file or the configuration changes. So the count joins the configuration.
 */
export class Revision {
  readonly #stamps = new Map<string, number | undefined>();
  readonly #onChange: () => void;
  #count = 0;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  follow(files: readonly string[]): void {
    for (const file of files) if (!this.#stamps.has(file)) this.#stamps.set(file, stampOf(file));
  }

  /** Jest reads a transformer's options again before each test file. */
  showIn(options: object): void {
    Object.defineProperty(options, 'revision', { enumerable: true, configurable: true, get: () => this.#current() });
  }

  #current(): number {
    if ([...this.#stamps].some(([file, stamp]) => stampOf(file) !== stamp)) {
      this.#stamps.clear();
      this.#count++;
      this.#onChange();
    }
    return this.#count;
  }
}
