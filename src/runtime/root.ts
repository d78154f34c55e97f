import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import { lentKeysOf } from '../base/lent-keys.js';
import { FORMER_KEY, storedRecordOf } from '../base/record-property.js';
import type { BootOptions, Scope } from '../base/container.js';
import { startForCaller } from './asynchronous.js';
import { constructionFailure } from './failure.js';
import { CLOSING, disposed, Owner } from './owner.js';
import { asScope, OpenScope } from './scope.js';
import { scopeRequired, type Create, type Service } from './service.js';
import { singletonMaker } from './singleton.js';

/** The part of AsyncLocalStorage that `Current` needs. */
export interface ScopeStorage {
  run<R>(scope: Owner | undefined, action: () => R): R;
  getStore(): Owner | undefined;
  disable(): void;
}

/** Keys that `get` refuses, with the code and the reason. */
export type Refusal = readonly [code: string, reason: string, ...keys: Key[]];

/** A class that the table does not list, such as an abstract base, goes by its key. */
const keyOf = (key: Key): unknown =>
  typeof key === 'function' ? (storedRecordOf(key)?.[1] ?? lentKeysOf(key)?.[0] ?? key) : key;

/** The container. Generated code fills it, and users see it as `Container`. */
export class Root extends Owner {
  /** Emptied by disposal, so that `get` needs no check of its own. */
  readonly services = new Map<unknown, Service>();
  /** The scopes that have something to close. */
  readonly held = new Set<Owner>();
  /** Instances that have an owner already, or were handed in. */
  readonly claimed = new WeakSet<object>();
  declare readonly timeouts: { start?: number; stop?: number };
  /** The `shutdown` hooks of the bundles that have booted. */
  readonly shutdowns: [name: string, hook: () => unknown][] = [];
  declare readonly createSingleton: Create;
  declare parameters: Map<string, unknown>;
  declare refusals: (() => readonly Refusal[]) | undefined;
  declare scopeSize: number;
  /** The values of the variables, to keep them out of messages. */
  secrets: readonly string[] = [];
  declare storage: ScopeStorage | undefined;
  /** The bundle whose hook is running. */
  declare hook: string | undefined;

  constructor({ startTimeout, stopTimeout }: BootOptions) {
    super(undefined);
    this.timeouts = { start: startTimeout, stop: stopTimeout };
    this.createSingleton = singletonMaker(this);
  }

  get<T>(key: Key<T>): T {
    const service = this.services.get(key) ?? this.find(key);
    const value = service.value;
    if (value !== undefined) return value as T;
    if (service.needsScope) throw scopeRequired(service.name);
    return service.create(undefined) as T;
  }

  async getAsync<T>(key: Key<T>): Promise<T> {
    const service = this.services.get(key) ?? this.find(key);
    if (!service.start || service.needsScope || service.value !== undefined) return this.get(key);
    return (await startForCaller(this, service))[0] as T;
  }

  has(key: Key): boolean {
    if (this.state) throw disposed(this);
    return this.services.has(key) || this.byId(keyOf(key)) !== undefined;
  }

  parameter<T>(name: string): T {
    if (this.state) throw disposed(this);
    if (this.parameters.has(name)) return this.parameters.get(name) as T;
    throw new TenonError('parameter-not-found', `There is no parameter "${name}".`);
  }

  createScope(): Scope {
    if (this.state) throw disposed(this);
    return asScope(new OpenScope(this, new Array<unknown>(this.scopeSize)));
  }

  /** A synthetic service that is registered under a generic type's bare key is one value for all type arguments. */
  byId(id: unknown): Service | undefined {
    const service = this.services.get(id);
    if (service || typeof id !== 'string' || !id.includes('#')) return service;
    if (id.includes(FORMER_KEY))
      return id
        .split(FORMER_KEY)
        .map((key) => this.services.get(key))
        .find(Boolean);
    const generic = this.services.get(id.split('<', 1)[0]);
    return generic?.traits.synthetic ? generic : undefined;
  }

  /** The slow path of a look-up. */
  find(key: Key): Service {
    if (this.state) throw disposed(this);
    const id = keyOf(key) as Key;
    const service = this.byId(id);
    if (service) {
      this.services.set(key, service);
      return service;
    }
    const [code, reason] = this.refusals?.().find((row) => row.includes(id, 2)) ?? [
      'service-not-found',
      `is not a service. Scan it or register it${String(id).includes('<') ? ', or spell the type as its provider does' : ''}.`,
    ];
    throw new TenonError(code, `${typeof key === 'function' ? key.name : `"${String(key)}"`} ${reason}`);
  }

  failed(error: unknown, name: string): unknown {
    return constructionFailure(error, name, this.secrets);
  }

  /** A singleton that is first needed during a request must not see that request through `Current`. */
  unscoped(action: () => unknown): unknown {
    return this.storage ? this.storage.run(undefined, action) : action();
  }

  override pending(): string[] {
    return [
      ...(this.hook ? [this.hook] : []),
      ...[...this.held].flatMap((scope) => scope.pending()),
      ...super.pending(),
    ];
  }

  override async close(errors: unknown[]): Promise<void> {
    // Bundles shut down while they can still use the container.
    for (const [name, hook] of this.shutdowns.reverse()) {
      this.hook = name;
      await this.stage(
        (async () => hook())().catch((error: unknown) => errors.push(error)),
        errors,
      );
    }
    this.hook = undefined;
    this.state = CLOSING;
    this.services.clear();
    // A disposer may give another scope something to close, so once may not be enough.
    for (let scopes = [...this.held]; scopes.length > 0;) {
      await Promise.all(scopes.map((scope) => scope.closeOnce(errors)));
      scopes = [...this.held].filter((scope) => !scope.state);
    }
    await super.close(errors);
    try {
      this.storage?.disable();
    } catch {
      // It only spares Node the cost of tracking. Cloudflare's workerd has the method, and throws from it.
    }
  }
}
