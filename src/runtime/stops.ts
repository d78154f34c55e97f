import type { Owner } from './owner.js';
import type { Service } from './service.js';

type Methods = Record<string, () => PromiseLike<unknown> | undefined>;
type Entry = readonly [service: Service, instance: Methods, method: string];

/** Runs the `@Stop` methods. Only a container that has some gets one of these. */
export class Stops {
  readonly #entries = new WeakMap<Owner, Entry[]>();
  readonly #running = new Map<Owner, Promise<void>>();
  /** The owners that are past their stops, each with the list for its errors. */
  readonly #closing = new WeakMap<Owner, unknown[]>();

  /** Notes an instance that has started. The promise is for one that did so too late, and is stopped at once. */
  add(
    owner: Owner | undefined,
    service: Service,
    instance: Methods,
    methods: readonly string[],
  ): Promise<void> | undefined {
    if (!owner?.mayOwn(instance)) return undefined;
    owner.hold();
    const entries = this.#entries.get(owner) ?? [];
    this.#entries.set(owner, entries);
    for (const method of methods) entries.push([service, instance, method]);
    const errors = this.#closing.get(owner);
    return errors && service.start ? this.#run(owner, errors) : undefined;
  }

  /** Stops all that the owner and the scopes within it have, and then closes it. */
  before(close: () => Promise<void>, owner: Owner, errors: unknown[]): Promise<void> {
    // A failed boot starts nothing more.
    if (owner.root.deadlines.isRollingBack) owner.refuseGets();
    const stopped = this.#run(owner, errors);
    const then = (): Promise<void> => (this.#closing.set(owner, errors), close());
    return stopped ? owner.stage(stopped, errors, true).then(then) : then();
  }

  /** Undefined if there is nothing to wait for, so that `using` works with synchronous methods. */
  #run(owner: Owner, errors: unknown[]): Promise<void> | undefined {
    let isDone = false;
    const run = async (): Promise<void> => {
      const within = owner === owner.root ? owner.root.scopes : ((owner as { within?: Owner[] }).within ?? []);
      const inner = [...within].flatMap((scope) => this.#run(scope, errors) ?? []);
      if (inner.length > 0) await Promise.all(inner);
      const cleanup = owner.hold();
      for (let entry; (entry = this.#next(owner));) {
        const [{ name }, instance, method] = entry;
        cleanup.stopping = name;
        try {
          const result = instance[method]!();
          if (result?.then && result !== (instance as unknown)) await result;
        } catch (error) {
          errors.push(error);
        }
        cleanup.stopping = undefined;
      }
      isDone = true;
      this.#running.delete(owner);
    };
    const work = this.#running.get(owner) ?? owner.enter(run);
    if (isDone) return undefined;
    this.#running.set(owner, work);
    return work;
  }

  /** In the order of disposal. A method may make further services, so the list is sorted each time. */
  #next(owner: Owner): Entry | undefined {
    return this.#entries
      .get(owner)
      ?.sort(([a], [b]) => (a.settings.level ?? 0) - (b.settings.level ?? 0))
      .pop();
  }
}
