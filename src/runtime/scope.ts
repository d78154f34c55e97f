import type { Scope } from '../base/container.js';
import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import { ASYNC_DISPOSE, DISPOSE } from './disposables.js';
import type { Owner } from './owner.js';
import { SELF } from './self.js';
import type { Service } from './service.js';

const NONE = new Map<unknown, Service>();

export function openWithin(parent: Owner, name: string | undefined): Scope {
  parent.assertOpen();
  if (parent.root.nest) return parent.root.nest(parent, name);
  throw new TenonError('invalid-definition', 'The kernel has no "scopes".');
}

/** The `Scope` that users hold. It has the methods of that interface. */
export class OpenScope {
  readonly [SELF] = this;
  readonly #owner: Owner;
  /** Empty once the scope or the container is disposed, so that `get` needs no check of its own. */
  #known: ReadonlyMap<unknown, Service>;

  constructor(owner: Owner, known = owner.root.table.known) {
    this.#owner = owner;
    this.#known = known;
  }

  #find(key: Key): Service {
    if (!this.#owner.isOpen) throw this.#owner.disposedError();
    return this.#owner.root.table.get(key);
  }

  get<T>(key: Key<T>): T {
    const self = this[SELF];
    const service = self.#known.get(key) ?? self.#find(key);
    const value = service.value;
    return (value !== undefined ? value : service.create(self.#owner)) as T;
  }

  async getAsync<T>(key: Key<T>): Promise<T> {
    const service = this[SELF].#find(key);
    if (!service.start) return this.get(key);
    const [value] = await service.start(this[SELF].#owner);
    if (!this[SELF].#owner.isOpen) throw this[SELF].#owner.disposedError();
    return value as T;
  }

  has(key: Key): boolean {
    this[SELF].#owner.assertOpen();
    return this[SELF].#owner.root.table.has(key);
  }

  set<T>(key: Key<T>, value: T): this {
    const { name, settings } = this[SELF].#find(key);
    if (!settings.synthetic)
      throw new TenonError('invalid-definition', `${name} cannot be set. Register it as synthetic.`);
    this[SELF].#owner.supply(settings.slot!, value);
    return this;
  }

  run<R>(action: () => R): R {
    this[SELF].#owner.assertOpen();
    return this[SELF].#owner.enter(action);
  }

  createScope(name?: string): Scope {
    return openWithin(this[SELF].#owner, name);
  }

  dispose(): Promise<void> {
    this[SELF].#known = NONE;
    return this[SELF].#owner.dispose();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }

  [DISPOSE](): void {
    this[SELF].#known = NONE;
    this[SELF].#owner.disposeNow();
  }

  get [Symbol.toStringTag](): string {
    return 'Scope';
  }
}
