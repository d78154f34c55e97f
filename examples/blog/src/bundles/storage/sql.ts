import { PGlite } from '@electric-sql/pglite';
import { Init, type Current } from 'tenon-di';
import type { Model } from './model.js';
import { Connection, type Transaction } from './transaction.js';

/** An embedded Postgres, with a table of JSON documents for each model. */
export class SqlConnection extends Connection implements AsyncDisposable {
  #database!: PGlite;

  constructor(
    private readonly directory: string,
    private readonly tables: string[],
  ) {
    super();
  }

  @Init()
  async open(): Promise<void> {
    this.#database = await PGlite.create(this.directory);
    for (const table of this.tables) {
      await this.query(
        `create table if not exists "${table}" (id text primary key, position serial, data jsonb not null)`,
      );
    }
  }

  async query<Row>(sql: string, ...values: unknown[]): Promise<Row[]> {
    return (await this.#database.query<Row>(sql, values)).rows;
  }

  async atomically<T>(work: () => Promise<T>): Promise<T> {
    await this.query('begin');
    try {
      const result = await work();
      await this.query('commit');
      return result;
    } catch (error) {
      await this.query('rollback');
      throw error;
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#database.close();
  }
}

export class SqlRepository {
  constructor(
    private readonly table: string,
    private readonly connection: SqlConnection,
    private readonly transaction: Current<Transaction>,
  ) {}

  async find(id: string): Promise<Model | undefined> {
    return (await this.#run(`select data from "${this.table}" where id = $1`, id))[0];
  }

  findBy(fields: object): Promise<Model[]> {
    return this.#run(`select data from "${this.table}" where data @> $1 order by position`, fields);
  }

  async save(model: Model): Promise<void> {
    const sql = `insert into "${this.table}" (id, data) values ($1, $2) on conflict (id) do update set data = $2`;
    await this.#run(sql, model.id, model);
  }

  async #run(sql: string, ...values: unknown[]): Promise<Model[]> {
    this.transaction().assertRunning();
    return (await this.connection.query<{ data: Model }>(sql, ...values)).map(({ data }) => data);
  }
}
