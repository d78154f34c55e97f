import type { Current } from 'tenon-di';
import type { Model } from './model.js';
import { Connection, type Transaction } from './transaction.js';

export class MemoryConnection extends Connection {
  /** The repositories undo their own changes. */
  atomically<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }
}

export class MemoryRepository {
  readonly #byId = new Map<string, Model>();

  constructor(private readonly transaction: Current<Transaction>) {}

  async find(id: string): Promise<Model | undefined> {
    return (await this.findBy({ id }))[0];
  }

  async findBy(fields: object): Promise<Model[]> {
    this.transaction().assertRunning();
    const fits = (model: Model): boolean =>
      Object.entries(fields).every(([name, value]) => Reflect.get(model, name) === value);
    return structuredClone([...this.#byId.values()].filter(fits));
  }

  async save(model: Model): Promise<void> {
    const { id } = model;
    const before = this.#byId.get(id);
    this.transaction().onRollback(() => (before ? this.#byId.set(id, before) : this.#byId.delete(id)));
    this.#byId.set(id, structuredClone(model));
  }
}
