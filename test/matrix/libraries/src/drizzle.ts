import type { InferSelectModel } from 'drizzle-orm';
import { drizzle as postgres, type NodePgDatabase } from 'drizzle-orm/node-postgres';
import { drizzle, type SQLJsDatabase } from 'drizzle-orm/sql-js';
import initSqlJs from 'sql.js';
import { Factory, Init, Service } from 'tenon-di';
import { named } from './named.js';
import * as schema from './schema.js';

const authors = { users: schema.users };
export type UserRow = InferSelectModel<typeof schema.users>;
export type PostRow = typeof schema.posts.$inferSelect;
export interface Rows<T> {
  all(): T[];
}

@Service()
export class Drizzle {
  @Factory() async whole() /*: Promise<SQLJsDatabase<typeof schema>> */ {
    const client = new (await initSqlJs()).Database();
    client.run('create table users (id integer primary key, name text not null)');
    return named('whole', drizzle(client, { schema }));
  }
  @Factory() async part() /*: Promise<SQLJsDatabase<typeof authors>> */ {
    return named('part', drizzle(new (await initSqlJs()).Database(), { schema: authors }));
  }
  @Factory() remote() /*: NodePgDatabase */ {
    return named('remote', postgres.mock());
  }
  @Factory() userRows(db: SQLJsDatabase<typeof schema>) /*: Rows<UserRow> */ {
    return named(
      'userRows',
      rowsOf(() => db.select().from(schema.users).all()),
    );
  }
  @Factory() postRows(db: SQLJsDatabase<typeof schema>) /*: Rows<PostRow> */ {
    return named(
      'postRows',
      rowsOf(() => db.select().from(schema.posts).all()),
    );
  }
}

const rowsOf = <T>(all: () => T[]): Rows<T> => ({ all });

@Service()
export class UsesDrizzle {
  constructor(
    readonly part: SQLJsDatabase<typeof authors>,
    readonly whole: SQLJsDatabase<typeof schema>,
    readonly remote: NodePgDatabase,
    readonly posts: Rows<PostRow>,
    readonly users: Rows<UserRow>,
  ) {}

  // A query runs only when it is awaited.
  @Init() seed() {
    return this.whole.insert(schema.users).values({ name: 'Ann' });
  }
}
