import type { Build } from './build.js';
import type { Origin } from './origin.js';

/** A promise that notes whether anyone awaits it. This works because `await` calls `then` on a subclass. */
class Observed extends Promise<void> {
  observed = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<A, B>(
    fulfilled?: ((value: void) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.observed = true;
    return super.then(fulfilled, rejected);
  }
}

/** Runs the user's code: `configure`, bundles' hooks, config modules and passes. */
export class Hooks {
  /** The scans and imports under way. */
  readonly #tasks: { readonly done: Promise<unknown>; readonly task: Observed; readonly origin: Origin }[] = [];

  constructor(private readonly build: Pick<Build, 'inputs' | 'locations' | 'problems'>) {}

  /** Keeps track of a `scan` or an `import`, so that forgetting to await it loses neither its result nor its error. */
  track(origin: Origin, done: Promise<unknown>): Promise<void> {
    const task = new Observed((resolve, reject) => void done.then(() => resolve(), reject));
    void Promise.prototype.then.call(task, undefined, () => undefined);
    this.#tasks.push({ done, task, origin });
    return task;
  }

  /** Runs a hook, and then waits for whatever it began and did not await. One of Tenon's own has no `name`. */
  async run(name: string | undefined, hook: () => unknown): Promise<void> {
    const { inputs, locations, problems } = this.build;
    const before = this.#tasks.length;
    if (name !== undefined) inputs.addUserCode(name);
    await hook();
    while (this.#tasks.length > before) {
      const { done, task, origin } = this.#tasks.splice(before, 1)[0]!;
      const message =
        'This scan() or import() was not awaited, so it took effect after the lines that follow it. Put await before it.';
      if (!task.observed) problems.warn(locations.problem('not-awaited', message, origin));
      await (task.observed ? done.catch(() => undefined) : done);
    }
  }
}
