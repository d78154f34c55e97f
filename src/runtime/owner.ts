import { TenonError } from '../base/errors.js';
import type { Root } from './root.js';
import { scopeRequired, type Service, type Started } from './service.js';

export const OPEN = 0;
/** `get` is refused, but a disposer may still call its `Lazy`. */
export const CLOSING = 1;
export const CLOSED = 2;

export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

type Closable = Record<PropertyKey, (() => PromiseLike<unknown> | undefined) | undefined>;

/** `Reflect.has` needs no inline cache, which a thousand classes that are each seen once would only keep missing. */
const isDisposable = (value: unknown): boolean =>
  Object(value) === value && (Reflect.has(value as object, ASYNC_DISPOSE) || Reflect.has(value as object, DISPOSE));

export const disposed = (owner: Owner): TenonError =>
  new TenonError(
    'container-disposed',
    `The ${owner.root.state ? 'container' : 'scope'} is disposed. Use it before dispose().`,
  );

/** What an owner still has to wait for or close. Most scopes never have one. */
export interface Duties {
  readonly owned: [Service, Closable][];
  /** A shared service is its own key; each start of a transient has a key of its own. */
  readonly starting: Map<{ readonly name: string }, Started>;
  sorted?: boolean;
  stopping?: string;
  closed?: Promise<void>;
}

/** A container or a scope, as far as it makes services and closes them. */
export class Owner {
  declare readonly root: Root;
  /** The scoped instances. Only a scope has them. */
  declare slots: unknown[] | undefined;
  /** What `scope.set` supplied. */
  declare handedIn: unknown[] | undefined;
  declare state: number;
  declare duties: Duties | undefined;

  constructor(root: Root | undefined, slots?: unknown[]) {
    this.root = root ?? (this as Owner as Root);
    this.slots = slots;
    this.state = OPEN;
    this.duties = this.handedIn = undefined;
  }

  /** From here on the container must close this owner before its own services. */
  hold(): Duties {
    if (this !== (this.root as Owner)) this.root.held.add(this);
    return (this.duties ??= { owned: [], starting: new Map() });
  }

  /** Takes on the disposal of an instance, unless it has no disposer, has an owner already, or was handed in. */
  own(service: Service, value: unknown): unknown {
    const closable = service.traits.dispose ? Object(value) === value : isDisposable(value);
    if (closable && !this.root.claimed.has(value as object) && !this.handedIn?.includes(value)) {
      this.root.claimed.add(value as object);
      const duties = this.hold();
      duties.owned.push([service, value as Closable]);
      duties.sorted = false;
    }
    return value;
  }

  /** Resolves a service for a `Lazy` or a locator. */
  resolve(service: Service, owner: Owner | undefined): unknown {
    if (this.state === CLOSED || this.root.state === CLOSED) throw disposed(this);
    if (service.needsScope && !this.slots) throw scopeRequired(service.name);
    return service.value ?? service.create(owner);
  }

  /** The names of the services that are starting or stopping. */
  pending(): string[] {
    const { starting = [], stopping } = this.duties ?? {};
    return [...[...starting].map(([{ name }]) => name), stopping ?? ''].filter(Boolean);
  }

  /** Waits for the work, or until the deadline. Then it gives an error that names what was pending. */
  async inTime(work: Promise<unknown>, stage: 'start' | 'stop'): Promise<TenonError | undefined> {
    const limit = this.root.timeouts[stage];
    let timer: ReturnType<typeof setTimeout> | undefined;
    const late = new Promise<TenonError>((resolve) => {
      const message = (): string => `Pending after ${stage}Timeout of ${limit} ms: ${this.pending().join(', ')}.`;
      // A longer delay overflows, and fires at once.
      if (limit! < 2 ** 31) timer = setTimeout(() => resolve(new TenonError(`${stage}-timeout`, message())), limit);
    });
    try {
      return await Promise.race([work.then(() => undefined), late]);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Runs the disposers. It awaits only promises, so with synchronous disposers it has finished when it returns. */
  async drain(errors: unknown[], preferSync?: boolean): Promise<void> {
    const duties = this.hold();
    while (duties.owned.length > 0) {
      if (!duties.sorted) duties.owned.sort(([a], [b]) => (a.traits.level ?? 0) - (b.traits.level ?? 0));
      duties.sorted = true;
      const [{ name, traits }, value] = duties.owned.pop()!;
      const method =
        traits.dispose ?? ((preferSync && value[DISPOSE]) || !value[ASYNC_DISPOSE] ? DISPOSE : ASYNC_DISPOSE);
      duties.stopping = name;
      try {
        // An optional disposer may be declared and not set.
        const result = traits.dispose ? value[method]!() : value[method]?.();
        if (result?.then) await result;
      } catch (error) {
        errors.push(error);
      }
      // A pool may hand the same object out again.
      this.root.claimed.delete(value);
    }
    duties.stopping = undefined;
    this.state = CLOSED;
    this.root.held.delete(this);
  }

  /** Lets running starts settle, then disposes. Each of the two has a deadline of its own. Never rejects. */
  async close(errors: unknown[], preferSync?: boolean): Promise<void> {
    this.state = CLOSING;
    const { starting } = this.hold();
    if (starting.size > 0) await this.stage(Promise.allSettled(starting.values()), errors);
    const drained = this.drain(errors, preferSync);
    if (this.state !== CLOSED) await this.stage(drained, errors);
  }

  async stage(work: Promise<unknown>, errors: unknown[]): Promise<void> {
    const late = await this.inTime(work, 'stop');
    if (late) errors.push(late);
  }

  /** Closes once. Only the first caller's list gets the errors. */
  closeOnce(errors: unknown[], preferSync?: boolean): Promise<void> {
    const duties = this.duties ?? this.hold();
    if (!duties.closed) {
      // In place before any disposer runs, since one may dispose its own owner.
      duties.closed = Promise.resolve();
      duties.closed = this.close(errors, preferSync);
    }
    return duties.closed;
  }

  async dispose(): Promise<void> {
    const errors: unknown[] = [];
    await this.closeOnce(errors);
    if (errors.length > 0) throw closingError(errors);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}

export function closingError(errors: readonly unknown[]): Error {
  const late = errors.find((error) => error instanceof TenonError && error.code === 'stop-timeout');
  if (late) return Object.assign(late as TenonError, { errors: errors.filter((error) => error !== late) });
  return Object.assign(new AggregateError(errors, `${errors.length} failed to close.`), { code: 'dispose-failed' });
}
