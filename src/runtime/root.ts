import type { BootOptions } from '../base/container.js';
import { TenonError } from '../base/errors.js';
import { constructionFailure } from './failure.js';
import { Owner } from './owner.js';
import { ServiceTable } from './table.js';

/** The part of AsyncLocalStorage that `Current` needs. */
export interface ScopeStorage {
  run<R>(scope: Owner | undefined, action: () => R): R;
  getStore(): Owner | undefined;
  disable(): void;
}

const ROLLBACK_TIMEOUT = 10_000;

/** The inside of a container. Only generated code and the runtime see it. */
export class Root extends Owner {
  readonly table = new ServiceTable(this);
  /** The values of the variables, to keep them out of messages. Generated code sets this and `storage`. */
  secrets: readonly string[] = [];
  storage: ScopeStorage | undefined;
  readonly #timeouts: { start?: number; stop?: number };
  /** The scopes that have something to close, and so must close before the singletons. */
  readonly #scopes = new Set<Owner>();
  /** The instances that have an owner already, or must never get one. */
  readonly #claimed = new WeakSet<object>();
  /** The `shutdown` hooks of the bundles that have booted. */
  readonly #shutdowns: [name: string, hook: () => unknown][] = [];
  /** The bundle whose hook is running. */
  #hook: string | undefined;

  constructor({ startTimeout, stopTimeout }: BootOptions) {
    super(undefined);
    this.#timeouts = { start: startTimeout, stop: stopTimeout };
  }

  failed(error: unknown, name: string): unknown {
    return constructionFailure(error, name, this.secrets);
  }

  /** A singleton that is first needed during a request must not see that request through `Current`. */
  unscoped<R>(action: () => R): R {
    return this.storage ? this.storage.run(undefined, action) : action();
  }

  /** Whether the caller is the first to claim the instance, and so the one to close it. */
  claim(value: unknown): boolean {
    return Object(value) === value && !this.#claimed.has(value as object) && !!this.#claimed.add(value as object);
  }

  /** After its disposer, since a pool may hand the same object out again. */
  release(value: object): void {
    this.#claimed.delete(value);
  }

  /** Says whether the container has to close this scope before it closes itself. */
  waitFor(scope: Owner, isNeeded: boolean): void {
    if (!isNeeded) this.#scopes.delete(scope);
    else if (scope !== this) this.#scopes.add(scope);
  }

  override pending(): string[] {
    const inScopes = [...this.#scopes].flatMap((scope) => scope.pending());
    return [...(this.#hook ? [this.#hook] : []), ...inScopes, ...super.pending()];
  }

  /** Waits for the work, or until the deadline. Then it gives an error that names what the owner was waiting for. */
  async #inTime(owner: Owner, work: Promise<unknown>, stage: 'start' | 'stop'): Promise<TenonError | undefined> {
    const limit = this.#timeouts[stage];
    let timer: ReturnType<typeof setTimeout> | undefined;
    const late = new Promise<TenonError>((resolve) => {
      const message = (): string => `Pending after ${stage}Timeout of ${limit} ms: ${owner.pending().join(', ')}.`;
      // A longer delay overflows, and fires at once.
      if (limit! < 2 ** 31) timer = setTimeout(() => resolve(new TenonError(`${stage}-timeout`, message())), limit);
    });
    return Promise.race([work.then(() => undefined), late]).finally(() => clearTimeout(timer));
  }

  async stopInTime(owner: Owner, work: Promise<unknown>, errors: unknown[]): Promise<void> {
    const late = await this.#inTime(owner, work, 'stop');
    if (late) errors.push(late);
  }

  /** Runs the boot within `startTimeout`. If it fails, all that has started is closed again. */
  async start(boot: () => Promise<void>): Promise<void> {
    try {
      const late = await this.#inTime(this, this.unscoped(boot), 'start');
      if (late) throw late;
    } catch (error) {
      this.#timeouts.stop ??= this.#timeouts.start ?? ROLLBACK_TIMEOUT;
      const errors: unknown[] = [];
      await this.closeOnce(errors);
      throw Object.assign(error as TenonError, errors.length > 0 && { errors });
    }
  }

  async startBundle(name: string, boot: () => unknown, shutdown: () => unknown): Promise<void> {
    this.#hook = name;
    try {
      await boot();
    } catch (error) {
      throw this.failed(error, name);
    }
    // The boot has timed out meanwhile, and the other bundles have shut down without this one.
    if (this.isDisposing) await shutdown();
    else this.#shutdowns.push([name, shutdown]);
    this.#hook = undefined;
  }

  protected override async close(errors: unknown[]): Promise<void> {
    // Bundles shut down while they can still use the container.
    for (const [name, hook] of this.#shutdowns.reverse()) {
      this.#hook = name;
      const done = (async () => hook())().catch((error: unknown) => errors.push(error));
      await this.stopInTime(this, done, errors);
    }
    this.#hook = undefined;
    this.refuseGets();
    this.table.clear();
    // A disposer may give another scope something to close, so once may not be enough.
    for (let scopes = [...this.#scopes]; scopes.length > 0;) {
      await Promise.all(scopes.map((scope) => scope.closeOnce(errors)));
      scopes = [...this.#scopes].filter((scope) => scope.isOpen);
    }
    await super.close(errors);
    try {
      this.storage?.disable();
    } catch {
      // Disabling only spares Node the cost of tracking. Cloudflare's workerd has the method, and throws from it.
    }
  }
}
