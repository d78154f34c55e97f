import { TenonError } from '../base/errors.js';
import { closingError, hasDisposer, runDisposer, type Disposable } from './disposables.js';
import type { Root } from './root.js';
import { scopeRequired, type Service, type Start, type Started } from './service.js';

const OPEN = 0;
/** `get` is refused, but a disposer may still call its `Lazy`. */
const CLOSING = 1;
const CLOSED = 2;
const DONE = Promise.resolve();

/** What an owner has to wait for or close. Most scopes have neither, and never get one. */
interface Cleanup {
  readonly owned: [Service, Disposable][];
  /** The starts under way. A singleton or a scoped service is its own key, and each start of a transient has a new one. */
  readonly starting: Map<{ readonly name: string }, Started>;
  isSorted?: boolean;
  /** The service whose disposer is running. */
  stopping?: string;
  closed?: Promise<void>;
}

/** The inside of a container or a scope: it owns the instances that are made for it, and closes them. */
export class Owner {
  declare readonly root: Root;
  /** The scoped instances. Only a scope has them. Generated code reads and writes them. */
  declare readonly slots: unknown[] | undefined;
  #state = OPEN;
  #cleanup: Cleanup | undefined;
  /** The values that it must not close: those that `scope.set` supplied, or with `true` any. */
  #notOwned: unknown[] | true | undefined;

  constructor(root: Root | undefined, slots?: unknown[]) {
    this.root = root ?? (this as Owner as Root);
    this.slots = slots;
  }

  get isOpen(): boolean {
    return this.#state === OPEN;
  }

  /** Whether `dispose` has been called. The container stays open while the bundles shut down. */
  get isDisposing(): boolean {
    return this.#cleanup?.closed !== undefined;
  }

  disposedError(): TenonError {
    const what = this.root.isOpen ? 'scope' : 'container';
    return new TenonError('container-disposed', `The ${what} is disposed. Use it before dispose().`);
  }

  assertOpen(): void {
    if (this.#state || this.root.#state) throw this.disposedError();
  }

  #needCleanup(): Cleanup {
    this.root.waitFor(this, true);
    return (this.#cleanup ??= { owned: [], starting: new Map() });
  }

  /** Takes on the disposal of an instance, unless it has no disposer or an owner already. Generated code calls it. */
  own(service: Service, value: unknown): unknown {
    const isForeign = this.#notOwned === true || this.#notOwned?.includes(value);
    if (!isForeign && hasDisposer(service, value) && this.root.claim(value)) {
      const cleanup = this.#needCleanup();
      cleanup.owned.push([service, value]);
      cleanup.isSorted = false;
    }
    return value;
  }

  supply(slot: number, value: unknown): void {
    this.slots![slot] = value;
    ((this.#notOwned ??= []) as unknown[]).push(value);
  }

  /** Leaves all that it owns, and all that is made for it later, to someone else. */
  disown(): void {
    this.root.waitFor(this, false);
    [this.#cleanup, this.#notOwned] = [undefined, true];
  }

  /** Resolves a service for a `Lazy` or a locator. */
  resolve(service: Service, owner: Owner | undefined): unknown {
    if (this.#state === CLOSED || this.root.#state === CLOSED) throw this.disposedError();
    if (service.needsScope && !this.slots) throw scopeRequired(service.name);
    return service.value ?? service.create(owner);
  }

  /** Runs an asynchronous construction. Closing waits for it, and closes the result. With `keep`, callers share one run. */
  launch(service: Service, construct: Start, keep?: (value: unknown) => void): Started {
    const { starting, owned } = this.#needCleanup();
    const key = keep ? service : { name: service.name };
    const run = async (): Started => {
      try {
        // Lets the caller's frame unwind, however long the chain, and lets this promise be listed first.
        await undefined;
        this.assertOpen();
        const box = await construct(this);
        this.own(service, box[0]);
        keep?.(box[0]);
        // The disposal gave up waiting for this start, so the instance is closed here.
        if (this.#state === CLOSED) await this.#runDisposers([]);
        return box;
      } catch (error) {
        throw this.root.failed(error, service.name);
      } finally {
        starting.delete(key);
        if (starting.size + owned.length === 0) this.root.waitFor(this, false);
      }
    };
    if (!starting.has(key)) starting.set(key, run());
    return starting.get(key)!;
  }

  /** The names of the services that are starting or stopping. */
  pending(): string[] {
    const { starting = [], stopping } = this.#cleanup ?? {};
    return [...[...starting].map(([{ name }]) => name), stopping ?? ''].filter(Boolean);
  }

  /** It awaits only promises, so with synchronous disposers it has finished when it returns. */
  async #runDisposers(errors: unknown[], preferSync?: boolean): Promise<void> {
    const cleanup = this.#needCleanup();
    while (cleanup.owned.length > 0) {
      if (!cleanup.isSorted) cleanup.owned.sort(([a], [b]) => (a.settings.level ?? 0) - (b.settings.level ?? 0));
      cleanup.isSorted = true;
      const [service, value] = cleanup.owned.pop()!;
      cleanup.stopping = service.name;
      try {
        const result = runDisposer(service, value, preferSync);
        if (result?.then) await result;
      } catch (error) {
        errors.push(error);
      }
      this.root.release(value);
    }
    cleanup.stopping = undefined;
    this.#state = CLOSED;
    this.root.waitFor(this, false);
  }

  protected refuseGets(): void {
    this.#state = CLOSING;
  }

  /** Lets running starts settle, then disposes. Each of the two has a deadline of its own. Never rejects. */
  protected async close(errors: unknown[], preferSync?: boolean): Promise<void> {
    this.refuseGets();
    const { starting } = this.#needCleanup();
    if (starting.size > 0) await this.root.stopInTime(this, Promise.allSettled(starting.values()), errors);
    const disposed = this.#runDisposers(errors, preferSync);
    if (this.#state !== CLOSED) await this.root.stopInTime(this, disposed, errors);
  }

  /** Only the first caller's list gets the errors. */
  closeOnce(errors: unknown[], preferSync?: boolean): Promise<void> {
    const cleanup = this.#cleanup ?? this.#needCleanup();
    if (!cleanup.closed) {
      // Set before any disposer runs, since one may dispose its own owner.
      cleanup.closed = DONE;
      cleanup.closed = this.close(errors, preferSync);
    }
    return cleanup.closed;
  }

  dispose(): Promise<void> {
    if (this.slots && !this.#cleanup) return ((this.#state = CLOSED), DONE);
    const errors: unknown[] = [];
    return this.closeOnce(errors).then(() => (errors.length > 0 ? Promise.reject(closingError(errors)) : undefined));
  }

  /** For `using`. */
  disposeNow(): void {
    if (!this.#cleanup) this.#state = CLOSED;
    if (this.#state) return;
    const errors: unknown[] = [];
    void this.closeOnce(errors, true);
    if (this.#state !== CLOSED) {
      // The disposal goes on, and fills `errors`, though nobody can wait for it here.
      const message = `${this.pending().join(', ')} closes asynchronously. Use "await using".`;
      throw Object.assign(new TenonError('async-required', message), { errors });
    }
    if (errors.length > 0) throw closingError(errors);
  }
}
