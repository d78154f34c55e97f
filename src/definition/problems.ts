import type { Problem } from '../base/errors.js';

/** The errors and warnings found while loading. They are reported together with those of the checks. */
export class Problems {
  readonly #errors: Problem[] = [];
  readonly #warnings: Problem[] = [];
  readonly errors: readonly Problem[] = this.#errors;
  readonly warnings: readonly Problem[] = this.#warnings;

  add(problem: Problem): void {
    this.#errors.push(problem);
  }

  warn(problem: Problem): void {
    this.#warnings.push(problem);
  }
}
