import type { Build } from './build.js';
import type { Origin } from './origin.js';

/** A promise that notes whether anyone waits for it. `await` calls `then` on a subclass. */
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

/** Keeps track of a `scan` or an `import`, so that forgetting to await it loses neither its result nor its error. */
export function track(build: Build, origin: Origin, work: Promise<unknown>): Promise<void> {
  const task = new Observed((resolve, reject) => void work.then(() => resolve(), reject));
  void Promise.prototype.then.call(task, undefined, () => undefined);
  build.tasks.push({ done: work, isObserved: () => task.observed, origin });
  return task;
}

/** Notes the variables that a hook reads before its first `await`. Later than that, any code might be the reader. */
function watchingEnv({ rawVariables, settings }: Build, hook: () => unknown): unknown {
  const { env } = process;
  process.env = new Proxy(env, {
    get(target, name: string) {
      const isTheEnvironment = name === 'NODE_ENV' && target[name] === settings.environment;
      if (typeof name === 'string' && !isTheEnvironment) rawVariables.add(name);
      return target[name];
    },
    set: (target, name, value) => Reflect.set(target, name, value),
  });
  try {
    return hook();
  } finally {
    process.env = env;
  }
}

/** Runs a hook of the user's, and then waits for whatever it began and did not await. */
export async function runHook(build: Build, hook: () => unknown): Promise<void> {
  const before = build.tasks.length;
  await (build.settings.watchesEnv ? watchingEnv(build, hook) : hook());
  while (build.tasks.length > before) {
    const { done, isObserved, origin } = build.tasks.splice(before, 1)[0]!;
    if (isObserved()) {
      await done.catch(() => undefined);
      continue;
    }
    const message =
      'This scan() or import() was not awaited, so it took effect after the lines that follow it. Put await before it.';
    build.warnings.push(build.problem('not-awaited', message, origin));
    await done;
  }
}
