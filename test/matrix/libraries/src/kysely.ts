import { DummyDriver, Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, type Generated } from 'kysely';
import { Factory, Service } from 'tenon-di';
import { named } from './named.js';

export interface Shop {
  order: { id: Generated<number>; total: number };
}
export interface Audit {
  entry: { id: Generated<number>; text: string };
}

const dialect = {
  createAdapter: () => new SqliteAdapter(),
  createDriver: () => new DummyDriver(),
  createIntrospector: (db: Kysely<any>) => new SqliteIntrospector(db),
  createQueryCompiler: () => new SqliteQueryCompiler(),
};

@Service()
export class Kyselys {
  @Factory() shop() /*: Kysely<Shop> */ {
    return named('shop', new Kysely<Shop>({ dialect }));
  }
  @Factory() audit() /*: Kysely<Audit> */ {
    return named('audit', new Kysely<Audit>({ dialect }));
  }
}

@Service()
export class UsesKysely {
  constructor(
    readonly audit: Kysely<Audit>,
    readonly shop: Kysely<Shop>,
    readonly all: Kysely<any>[],
  ) {}
}
