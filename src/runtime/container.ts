import type { Scope } from '../base/container.js';
import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import { startForCaller } from './asynchronous.js';
import { ASYNC_DISPOSE } from './disposables.js';
import { Owner } from './owner.js';
import type { Root } from './root.js';
import { OpenScope, openWithin } from './scope.js';
import { SELF } from './self.js';
import { scopeRequired } from './service.js';
import type { ServiceTable } from './table.js';

/** The `Container` that users hold. It has the methods of that interface. */
export class RunningContainer {
  readonly [SELF] = this;
  readonly #root: Root;
  readonly #table: ServiceTable;
  readonly #parameters: ReadonlyMap<string, unknown>;
  readonly #scopeSize: number;

  constructor(root: Root, parameters: ReadonlyMap<string, unknown>, scopeSize: number) {
    this.#root = root;
    this.#table = root.table;
    this.#parameters = parameters;
    this.#scopeSize = scopeSize;
  }

  static rootOf(container: object): Root {
    return (container as RunningContainer)[SELF].#root;
  }

  get<T>(key: Key<T>): T {
    const service = this[SELF].#table.get(key);
    const value = service.value;
    if (value !== undefined) return value as T;
    if (service.needsScope) throw scopeRequired(service.name);
    return service.create(undefined) as T;
  }

  async getAsync<T>(key: Key<T>): Promise<T> {
    const service = this[SELF].#table.get(key);
    if (!service.start || service.needsScope || service.value !== undefined) return this.get(key);
    return (await startForCaller(this[SELF].#root, service))[0] as T;
  }

  has(key: Key): boolean {
    return this[SELF].#table.has(key);
  }

  parameter<T>(name: string): T {
    this[SELF].#root.assertOpen();
    if (this[SELF].#parameters.has(name)) return this[SELF].#parameters.get(name) as T;
    throw new TenonError('parameter-not-found', `There is no parameter "${this[SELF].#root.hide(name)}".`);
  }

  createScope(name?: string): Scope {
    const self = this[SELF];
    const root = self.#root;
    if (root.nest || typeof name === 'string' || !root.isOpen) return openWithin(root, name);
    return new OpenScope(new Owner(root, new Array<unknown>(self.#scopeSize))) as unknown as Scope;
  }

  dispose(): Promise<void> {
    return this[SELF].#root.dispose();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }

  /** Vue wraps what a proxy gives out too, so `SELF` would not help. It wraps no object that has a tag of its own. */
  get [Symbol.toStringTag](): string {
    return 'Container';
  }
}
