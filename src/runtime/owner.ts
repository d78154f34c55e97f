import { TenonError } from '../base/errors.js';
import { closingError, hasDisposer, isStopTimeout, runDisposer, type Disposable } from './disposables.js';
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
  /** The service whose disposer or `@Stop` method is running. */
  stopping?: string;
  /** Settles when all is closed. */
  finished?: Promise<void>;
  /** What `dispose` waits for: `finished`, or the first deadline that passes. */
  answered?: Promise<void>;
  answerEarly?: () => void;
  isLate?: boolean;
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

  get isClosed(): boolean {
    return this.#state === CLOSED;
  }

  /** Whether `dispose` has been called. The container stays open while the bundles shut down. */
  get isDisposing(): boolean {
    return this.#cleanup?.finished !== undefined;
  }

  get isRunningDisposer(): boolean {
    return this.#cleanup?.stopping !== undefined;
  }

  disposedError(): TenonError {
    const what = this.root.isOpen ? 'scope' : 'container';
    return new TenonError('container-disposed', `The ${what} is disposed. Use it before dispose().`);
  }

  assertOpen(): void {
    if (this.#state || this.root.#state) throw this.disposedError();
  }

  /** While a disposer runs, its events may still start their listeners. */
  assertCanStart(): void {
    if ((this.#state || this.root.#state) && !this.isRunningDisposer) throw this.disposedError();
  }

  assertCanResolve(service: Service): void {
    if (this.#state === CLOSED || this.root.#state === CLOSED) throw this.disposedError();
    if (service.needsScope && !this.slots) throw scopeRequired(service.name);
  }

  /** From now on it has something to wait for or close, and the container waits for it. */
  hold(): Cleanup {
    this.root.waitFor(this, true);
    return (this.#cleanup ??= { owned: [], starting: new Map() });
  }

  /** Takes on the disposal of an instance, unless it has no disposer or an owner already. Generated code calls it. */
  own(service: Service, value: unknown): unknown {
    if (hasDisposer(service, value) && this.mayOwn(value) && this.root.claim(value)) {
      const cleanup = this.hold();
      cleanup.owned.push([service, value]);
      cleanup.isSorted = false;
    }
    return value;
  }

  mayOwn(value: unknown): boolean {
    return this.#notOwned !== true && !this.#notOwned?.includes(value);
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
    this.assertCanResolve(service);
    return service.value ?? service.create(owner);
  }

  /** Runs an asynchronous construction. Closing waits for it, and closes the result. With `keep`, callers share one run. */
  launch(service: Service, construct: Start, keep?: (value: unknown) => void): Started {
    const { starting, owned } = this.hold();
    const key = keep ? service : { name: service.name };
    const run = async (): Started => {
      try {
        // Lets the caller's frame unwind, however long the chain, and lets this promise be listed first.
        await undefined;
        this.assertCanStart();
        const box = await construct(this);
        this.own(service, box[0]);
        keep?.(box[0]);
        // The disposal did not wait for this start, as after a failed boot, so the instance is closed here.
        if (this.#state === CLOSED) await this.#runDisposers([]);
        return box;
      } catch (error) {
        throw this.root.failed(error, service.name);
      } finally {
        starting.delete(key);
        if (starting.size + owned.length === 0) this.root.waitFor(this, false);
      }
    };
    const { waits } = this.root;
    if (!starting.has(key)) starting.set(key, waits ? waits.run(run) : run());
    return waits ? waits.join(starting.get(key)!, service.name) : starting.get(key)!;
  }

  /** The names of the services that are starting or stopping. */
  pending(): string[] {
    const { starting = [], stopping } = this.#cleanup ?? {};
    return [...[...starting].map(([{ name }]) => name), stopping ?? ''].filter(Boolean);
  }

  /** It awaits only promises, so with synchronous disposers it has finished when it returns. */
  async #runDisposers(errors: unknown[], preferSync?: boolean): Promise<void> {
    const cleanup = this.hold();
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

  /** Runs the action with this as the scope of every `Current`. In the container there is none. */
  enter<R>(action: () => R): R {
    const { storage } = this.root;
    return storage ? storage.run(this.slots && this, action) : action();
  }

  refuseGets(): void {
    this.#state = CLOSING;
  }

  /** Lets running starts settle, then disposes. Never rejects. */
  protected async close(errors: unknown[], preferSync?: boolean): Promise<void> {
    this.refuseGets();
    const { starting } = this.hold();
    const started = starting.size > 0 && Promise.allSettled(starting.values());
    // A failed boot cannot leave all open for a start that may never end: the process would stay alive.
    if (started) await this.stage(started, errors, !this.root.deadlines.isRollingBack);
    const disposed = this.enter(() => this.#runDisposers(errors, preferSync));
    if (this.#state !== CLOSED) await this.stage(disposed, errors, true);
  }

  /** Past the deadline, `dispose` rejects. With `keepsOrder`, the rest of the disposal still waits for the work. */
  async stage(work: Promise<unknown>, errors: unknown[], keepsOrder: boolean): Promise<void> {
    const late = await this.root.deadlines.wait('stop', this, work);
    if (late) errors.push(late);
    if (!late || !keepsOrder) return;
    this.#giveUp();
    await work;
  }

  #giveUp(): void {
    this.#cleanup!.isLate = true;
    this.#cleanup!.answerEarly?.();
  }

  /** Closes other owners, and waits until they have finished, however late. */
  protected async closeAll(owners: readonly Owner[], errors: unknown[]): Promise<void> {
    const before = errors.length;
    await Promise.all(owners.map((owner) => owner.closeOnce(errors)));
    const late = owners.filter((owner) => owner.#state !== CLOSED && owner.#cleanup?.isLate);
    if (late.length === 0) return;
    // If someone else had begun to close them, that caller got the error.
    if (!errors.slice(before).some(isStopTimeout)) errors.push(this.root.deadlines.passed('stop', this));
    this.#giveUp();
    await Promise.all(late.map((owner) => owner.#cleanup!.finished));
  }

  /** Only the first caller's list gets the errors. */
  closeOnce(errors: unknown[], preferSync?: boolean): Promise<void> {
    const cleanup = this.#cleanup ?? this.hold();
    if (!cleanup.finished) {
      // Set before any disposer runs, since one may dispose its own owner.
      cleanup.finished = cleanup.answered = DONE;
      const late = this.root.deadlines.limitsStop && new Promise<void>((resolve) => (cleanup.answerEarly = resolve));
      const close = (): Promise<void> => this.close(errors, preferSync);
      cleanup.finished = this.root.stops?.before(close, this, errors) ?? close();
      cleanup.answered = late ? Promise.race([cleanup.finished, late]) : cleanup.finished;
    }
    return cleanup.answered!;
  }

  dispose(): Promise<void> {
    if (this.#cleanup || this === (this.root as Owner)) return this.#disposeAll();
    this.#state = CLOSED;
    return DONE;
  }

  async #disposeAll(): Promise<void> {
    const errors: unknown[] = [];
    await this.closeOnce(errors);
    if (errors.length > 0) throw closingError(errors);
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
