import type { BootOptions } from '../base/container.js';
import { TenonError } from '../base/errors.js';
import type { Owner } from './owner.js';

const ROLLBACK_TIMEOUT = 10_000;

type Stage = 'start' | 'stop';

/** `startTimeout` and `stopTimeout` of one container. */
export class Deadlines {
  readonly #limits: { start?: number; stop?: number };
  #isRollingBack = false;

  constructor({ startTimeout, stopTimeout }: BootOptions) {
    this.#limits = { start: startTimeout, stop: stopTimeout };
  }

  get limitsStop(): boolean {
    return this.#limits.stop !== undefined;
  }

  get isRollingBack(): boolean {
    return this.#isRollingBack;
  }

  /** Closing after a failed boot always has a deadline. */
  beginRollback(): void {
    this.#isRollingBack = true;
    this.#limits.stop ??= this.#limits.start ?? ROLLBACK_TIMEOUT;
  }

  /** The error that names what the owner is waiting for. */
  passed(stage: Stage, owner: Owner): TenonError {
    const message = `Pending after ${stage}Timeout of ${this.#limits[stage]} ms: ${owner.pending().join(', ')}.`;
    return new TenonError(`${stage}-timeout`, message);
  }

  /** Waits for the work, or until the deadline, and then gives the error. */
  async wait(stage: Stage, owner: Owner, work: Promise<unknown>): Promise<TenonError | undefined> {
    const limit = this.#limits[stage];
    let timer: ReturnType<typeof setTimeout> | undefined;
    const late = new Promise<TenonError>((resolve) => {
      // A longer delay overflows, and fires at once.
      if (limit! < 2 ** 31) timer = setTimeout(() => resolve(this.passed(stage, owner)), limit);
    });
    return Promise.race([work.then(() => undefined), late]).finally(() => clearTimeout(timer));
  }
}
