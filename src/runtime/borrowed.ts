import { Owner } from './owner.js';
import type { Root } from './root.js';
import type { Service } from './service.js';

/** What generated code says about a listener. */
export interface Loan {
  /** It comes from the scope whose `run` is under way. */
  readonly isCurrent?: boolean;
  readonly isTransient?: boolean;
  /** It reaches its own dispatcher, so it may need the very service that is dispatching. */
  readonly inCycle?: boolean;
  /** What its construction needs that may not be there yet: scoped services, and singletons that boot is starting. */
  readonly needs?: () => readonly Service[];
}

/** Calls `use` with the listener. With `isSync` nothing is awaited, and a listener that has yet to start is an error. */
export type Borrow = (use: (instance: unknown) => unknown, isSync?: boolean) => unknown;

/** Owns a transient listener, and the transients inside it, for one event. All else is left to the container or scope. */
class EventOwner extends Owner {
  constructor(private readonly holder: Owner) {
    super(holder.root, holder.slots);
  }

  override assertCanStart(): void {
    if (this.isOpen) this.holder.assertCanStart();
    else super.assertCanStart();
  }

  override mayOwn(value: unknown): boolean {
    return this.holder.mayOwn(value);
  }

  /** The listener's `Lazy` may be called after the event, and a scoped service must outlive the event. */
  override resolve(service: Service, owner: Owner | undefined): unknown {
    return this.isClosed || service.needsScope
      ? this.holder.resolve(service, this.holder)
      : super.resolve(service, owner);
  }

  override enter<R>(action: () => R): R {
    return action();
  }
}

/** How a dispatcher reaches a listener: it waits until the listener has started, and closes a transient one afterwards. */
export function borrowed(root: Root, owner: Owner | undefined, service: Service, loan: Loan = {}): Borrow {
  const needs = loan.needs ?? ((): readonly Service[] => []);

  function mustWait(holder: Owner): boolean {
    if (service.value !== undefined || (service.settings.slot ?? -1) in (holder.slots ?? [])) return false;
    return !!service.start || (!!loan.inCycle && root.isConstructing) || needs().some((it) => root.waits?.stepOf(it));
  }

  /** Scoped services are made for the scope first, or they would close together with a transient listener. */
  function makeScoped(holder: Owner): void {
    for (const need of needs()) if (need.needsScope) holder.resolve(need, holder);
  }

  function make(holder: Owner, user: Owner): unknown {
    makeScoped(holder);
    return holder.resolve(service, user);
  }

  function booted(singleton: Service): Promise<void> | undefined {
    const step = root.waits!.stepOf(singleton);
    return step && root.waits!.join(step, singleton.name);
  }

  async function start(holder: Owner, user: Owner): Promise<readonly [unknown]> {
    // Lets a constructor that has dispatched return.
    await undefined;
    holder.assertCanResolve(service);
    await Promise.all(needs().map((it) => (it.needsScope ? it.start?.(holder) : booted(it))));
    makeScoped(holder);
    return service.start ? service.start(user) : [holder.resolve(service, user)];
  }

  async function useOnce(holder: Owner, use: Parameters<Borrow>[0]): Promise<void> {
    const user = new EventOwner(holder);
    try {
      await use(mustWait(holder) ? (await start(holder, user))[0] : make(holder, user));
    } catch (error) {
      await user.dispose().catch(console.error);
      throw error;
    }
    await user.dispose();
  }

  function useOnceNow(holder: Owner, use: Parameters<Borrow>[0]): unknown {
    const user = new EventOwner(holder);
    const close = (): void => void user.dispose().catch(console.error);
    let result: unknown;
    try {
      return (result = use(make(holder, user)));
    } finally {
      if (result instanceof Promise) result.then(close, close);
      else close();
    }
  }

  return (use, isSync) => {
    const holder = loan.isCurrent ? root.currentScope(service) : (owner ?? root);
    if (loan.isTransient) return (isSync ? useOnceNow : useOnce)(holder, use);
    if (isSync || !mustWait(holder)) return use(holder.resolve(service, holder));
    return start(holder, holder).then(([instance]) => use(instance));
  };
}
