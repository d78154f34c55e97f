import { TenonError, WiringError, type Problem } from '../../base/errors.js';
import type { Locations, Origin } from '../../definition/origin.js';
import { FileFault } from './data.js';

/** Gathers the faults of many steps, so that one error lists them all. */
export class Faults {
  readonly #problems = new Map<string, Problem>();
  #cause: unknown;
  #isPastLimit = false;

  constructor(private readonly locations: Locations) {}

  /** Runs a step and collects its faults. `at` is the location for a fault that has none. */
  async attempt(at: Origin | undefined, step: () => unknown): Promise<void> {
    // Once a limit is exceeded, further steps would only waste time.
    if (this.#isPastLimit) return;
    try {
      await step();
    } catch (error) {
      if (!(error instanceof TenonError)) throw error;
      if (error instanceof WiringError) for (const problem of error.problems) this.#add(problem);
      else
        this.#add(this.locations.problem(error.code, error.message, error instanceof FileFault ? error.location : at));
      this.#cause ??= error.cause;
    }
  }

  #add(problem: Problem): void {
    this.#isPastLimit ||= problem.code === 'limit-exceeded';
    this.#problems.set(JSON.stringify(problem), problem);
  }

  throwIfAny(): void {
    if (this.#problems.size === 0) return;
    throw new WiringError([...this.#problems.values()], this.#cause === undefined ? undefined : { cause: this.#cause });
  }
}
