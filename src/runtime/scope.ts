import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import { ASYNC_DISPOSE, DISPOSE } from './disposables.js';
import type { Owner } from './owner.js';
import type { Service } from './service.js';

/** The `Scope` that users hold. It has the methods of that interface and no other property. */
export class OpenScope {
  readonly #owner: Owner;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  #find(key: Key): Service {
    if (!this.#owner.isOpen) throw this.#owner.disposedError();
    return this.#owner.root.table.get(key);
  }

  get<T>(key: Key<T>): T {
    const service = this.#find(key);
    const value = service.value;
    return (value !== undefined ? value : service.create(this.#owner)) as T;
  }

  async getAsync<T>(key: Key<T>): Promise<T> {
    const service = this.#find(key);
    if (!service.start) return this.get(key);
    const [value] = await service.start(this.#owner);
    if (!this.#owner.isOpen) throw this.#owner.disposedError();
    return value as T;
  }

  has(key: Key): boolean {
    this.#owner.assertOpen();
    return this.#owner.root.table.has(key);
  }

  set<T>(key: Key<T>, value: T): this {
    const { name, settings } = this.#find(key);
    if (!settings.synthetic)
      throw new TenonError('invalid-definition', `${name} cannot be set. Register it as synthetic.`);
    this.#owner.supply(settings.slot!, value);
    return this;
  }

  run<R>(action: () => R): R {
    this.#owner.assertOpen();
    return this.#owner.enter(action);
  }

  dispose(): Promise<void> {
    return this.#owner.dispose();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }

  [DISPOSE](): void {
    this.#owner.disposeNow();
  }

  get [Symbol.toStringTag](): string {
    return 'Scope';
  }
}
