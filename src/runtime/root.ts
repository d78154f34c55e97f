import type { BootOptions, Container, Scope } from '../base/container.js';
import { blankOut } from '../base/secrets.js';
import type { Bundles } from './bundles.js';
import { Deadlines } from './deadlines.js';
import { constructionFailure } from './failure.js';
import { Owner } from './owner.js';
import { scopeRequired, type Service } from './service.js';
import type { Stops } from './stops.js';
import { ServiceTable } from './table.js';
import type { Waits } from './waits.js';

/** The part of AsyncLocalStorage that `Current` needs. */
export interface ScopeStorage {
  run<R>(scope: Owner | undefined, action: () => R): R;
  getStore(): Owner | undefined;
  disable(): void;
}

/** The inside of a container. Only generated code and the runtime see it. */
export class Root extends Owner {
  readonly table = new ServiceTable(this);
  readonly deadlines: Deadlines;
  /** The values of the variables, to keep them out of messages. Generated code sets this and the next five. */
  secrets: readonly string[] = [];
  storage: ScopeStorage | undefined;
  waits: Waits | undefined;
  declare stops?: Stops;
  declare bundles?: Bundles;
  /** Opens a scope that knows its place among others. */
  declare nest?: (parent: Owner, name: string | undefined) => Scope;
  /** What users hold. */
  declare container: Container;
  readonly #builtWith: readonly string[];
  /** The scopes that have something to close, and so must close before the singletons. */
  readonly scopes = new Set<Owner>();
  /** The instances that have an owner already, or must never get one. */
  readonly #claimed = new WeakSet<object>();
  #constructing = 0;

  /** `secrets` are the values of the variables that bundle config read while building. */
  constructor(options: BootOptions & { secrets?: readonly string[] }) {
    super(undefined);
    this.deadlines = new Deadlines(options);
    this.#builtWith = options.secrets ?? [];
  }

  /** Whether the constructor of a singleton is on the stack. */
  get isConstructing(): boolean {
    return this.#constructing > 0;
  }

  readonly hide = (text: unknown): string => blankOut(String(text), [...this.secrets, ...this.#builtWith]);

  failed(error: unknown, name: string): unknown {
    return constructionFailure(error, name, this.hide);
  }

  currentScope(service: Service): Owner {
    const scope = this.storage!.getStore();
    if (scope) return scope;
    throw this.isOpen ? scopeRequired(service.name) : this.disposedError();
  }

  /** A singleton that is first needed during a request must not see that request through `Current`. */
  construct(singleton: () => unknown): unknown {
    this.#constructing++;
    try {
      return this.enter(singleton);
    } finally {
      this.#constructing--;
    }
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
    if (!isNeeded) this.scopes.delete(scope);
    else if (scope !== this) this.scopes.add(scope);
  }

  override get isRunningDisposer(): boolean {
    return super.isRunningDisposer || [...this.scopes].some((scope) => scope.isRunningDisposer);
  }

  override pending(): string[] {
    const inScopes = [...this.scopes].flatMap((scope) => scope.pending());
    return [this.bundles?.running ?? [], inScopes, super.pending()].flat();
  }

  protected override async close(errors: unknown[]): Promise<void> {
    // Bundles shut down while they can still use the container.
    if (this.bundles) await this.bundles.shutDown(errors);
    this.refuseGets();
    this.table.clear();
    // A disposer may give another scope something to close, so once may not be enough.
    for (let scopes = [...this.scopes]; scopes.length > 0;) {
      await this.closeAll(scopes, errors);
      scopes = [...this.scopes].filter((scope) => scope.isOpen);
    }
    await super.close(errors);
    try {
      this.storage?.disable();
      this.waits?.close();
    } catch {
      // Disabling only spares Node the cost of tracking. Cloudflare's workerd has the method, and throws from it.
    }
  }
}
