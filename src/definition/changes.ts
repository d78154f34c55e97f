import { TenonError } from '../base/errors.js';

/** Counts the changes to a build, so that caches know when they are stale, and refuses any after compiling. */
export class Changes {
  #count = 0;
  #typeCount = 0;
  #pass: string | undefined;
  #isFrozen = false;

  get count(): number {
    return this.#count;
  }

  /** Counts only the changes to which types a definition provides. */
  get typeCount(): number {
    return this.#typeCount;
  }

  /** The pass that is making the changes. */
  get pass(): string | undefined {
    return this.#pass;
  }

  assertOpen(): void {
    if (!this.#isFrozen) return;
    throw new TenonError(
      'invalid-definition',
      'The container is compiled, so its builder takes no more changes. Make them in configure, a bundle or a pass, ' +
        'and await what is asynchronous there.',
    );
  }

  record(ofTypes = false): void {
    this.assertOpen();
    this.#count++;
    if (ofTypes) this.#typeCount++;
  }

  creditTo(pass: string | undefined): void {
    this.#pass = pass;
  }

  freeze(): void {
    this.#isFrozen = true;
  }
}
