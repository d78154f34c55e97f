import { circular, type Service } from './service.js';

/** One start, or one step of the boot. */
interface Task {
  readonly waitsFor: Set<Task>;
  isDone: boolean;
}

function reaches(from: Task | undefined, to: Task): boolean {
  const reached = new Set(from && !from.isDone ? [from] : []);
  for (const task of reached) for (const next of task.waitsFor) if (!next.isDone) reached.add(next);
  return reached.has(to);
}

/**
 * Notes which start waits for which. An `@Init` may dispatch an event whose listener needs that very service, and then
 * each would wait for the other for ever. Only a graph in which that can happen gets one of these.
 */
export class Waits {
  // Not imported, so that a dump still runs in a browser. There such a pair waits until `startTimeout`.
  readonly #storage = globalThis.process?.getBuiltinModule?.('node:async_hooks')?.AsyncLocalStorage;
  readonly #current = this.#storage && new this.#storage<Task>();
  readonly #tasks = new WeakMap<Promise<unknown>, Task>();
  /** The steps of the boot, by the service that each makes. */
  readonly #steps = new Map<Service | null, Promise<void>>();

  run<T>(work: () => Promise<T>): Promise<T> {
    const task: Task = { waitsFor: new Set(), isDone: false };
    const done = this.#current ? this.#current.run(task, work) : work();
    const finish = (): void => {
      task.isDone = true;
      task.waitsFor.clear();
    };
    done.then(finish, finish);
    this.#tasks.set(done, task);
    return done;
  }

  runStep(service: Service | null, step: () => Promise<void>): Promise<void> {
    const done = this.run(step);
    this.#steps.set(service, done);
    return done;
  }

  /** Undefined once boot has made the service. */
  stepOf(service: Service): Promise<void> | undefined {
    const step = this.#steps.get(service);
    return step && this.#tasks.get(step)!.isDone ? undefined : step;
  }

  /** Waits for what `run` returned, unless that is waiting for the caller. `name` is for the error. */
  async join<T>(done: Promise<T>, name: string): Promise<T> {
    const caller = this.#current?.getStore();
    const target = this.#tasks.get(done);
    if (!caller || !target || caller.isDone) return done;
    caller.waitsFor.add(target);
    // A caller that did not await its dispatch, such as a constructor, is done a moment later.
    if (reaches(target, caller)) await new Promise((resolve) => setTimeout(resolve));
    if (!reaches(target, caller)) return done;
    caller.waitsFor.delete(target);
    throw circular(name, 'Dispatch the event later, or let its listener take that service as Lazy<T>.');
  }

  close(): void {
    this.#current?.disable();
  }
}
