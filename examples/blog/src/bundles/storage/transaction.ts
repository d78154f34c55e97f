import { Stop } from 'tenon-di';

/** A store with one connection. Two transactions on it at once would be one, so they take turns. */
export abstract class Connection {
  #last: Promise<unknown> = Promise.resolve();

  /** Keeps the work's changes unless it throws. */
  abstract atomically<T>(work: () => Promise<T>): Promise<T>;

  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Resolves when the transactions so far are over. */
  @Stop()
  async idle(): Promise<void> {
    await this.#last;
  }
}

/** The unit of work of one scope, such as a request. */
export class Transaction {
  #undo: (() => unknown)[] | undefined;

  constructor(private readonly connection: Connection) {}

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.#undo) throw new Error('This scope is in a transaction already.');
    return this.connection.inTurn(async () => {
      const undo: (() => unknown)[] = (this.#undo = []);
      try {
        return await this.connection.atomically(work);
      } catch (error) {
        for (const step of undo.reverse()) step();
        throw error;
      } finally {
        this.#undo = undefined;
      }
    });
  }

  /** Outside its own turn, a statement would become part of someone else's transaction. */
  assertRunning(): void {
    if (!this.#undo) throw new Error('Use a repository inside Transaction.run().');
  }

  /** For changes that the store knows nothing of, such as a cache's. It runs before the next transaction starts. */
  onRollback(step: () => unknown): void {
    this.assertRunning();
    this.#undo?.push(step);
  }
}
