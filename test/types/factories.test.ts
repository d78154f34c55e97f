import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(
  `
  import { createServer, type Server } from 'node:http';
  import { z } from 'zod';
  const dbSchema = z.object({ url: z.string() });
  const cacheSchema = z.object({ url: z.string() });
  export type Db = z.infer<typeof dbSchema>;
  export type Database = Db;
  export const limits = { size: 1 };
  export const quotas = { size: 2 };
  export type Limits = typeof limits;
  export type Clock = () => number;
  export type UserId = string; export type OrderId = string;
  export class Index<K> { key?: K; constructor(readonly name: string) {} }
  export interface Settings { mail: { from: string }; sms: { from: string } }
  export interface Port { port: number }
  export interface Channel { name: string }
  export class Email implements Channel { name = 'email'; to = ''; }
  export class Sms implements Channel { name = 'sms'; number = 0; }
  export class Pool { name = 'pool'; }
  @Service() export class Makers {
    @Factory() db() { return dbSchema.parse({ url: 'postgres' }); }
    @Factory() limits() { return limits; }
    @Factory() clock() { return () => 7; }
    @Factory() users() { return new Index<UserId>('users'); }
    @Factory() orders() { const index = new Index<OrderId>('orders'); return index; }
    @Factory() mail(): Settings['mail'] { return { from: 'mail' }; }
    @Factory() server() { return createServer(); }
    @Factory() home() { return new URL('https://example.test/'); }
    @Factory() port(): Readonly<Port> { return { port: 80 }; }
    @Factory() channel(): Email | Sms { return new Sms(); }
    @Factory() pool() { return Object.assign(new Pool(), { $client: 1 }); }
    @Factory({ id: 'secret' }) secret(): string { return 'secret'; }
  }
  @Service() export class App {
    constructor(readonly db: Database, readonly spelled: z.infer<typeof dbSchema>, readonly size: Limits, readonly clock: Clock,
      readonly users: Index<UserId>, readonly orders: Index<OrderId>, readonly mail: Settings['mail'], readonly server: Server,
      readonly home: URL, readonly port: Port, readonly channel: Channel, readonly pool: Pool) {}
  }
  @Service() export class Absent {
    constructor(readonly cache?: z.infer<typeof cacheSchema>, readonly other?: typeof quotas, readonly sms?: Settings['sms'],
      readonly email?: Email, readonly id?: UserId) {}
  }
  export const keys = { db: idOf<Db>(), database: idOf<Database>(), limits: idOf<Limits>(), clock: idOf<Clock>() };
`,
  { check: true },
);
const { s } = app;

describe.each(ways)('through %s', (way) => {
  test('a factory provides its type, however that is spelled or inferred', async () => {
    const container = await app.start(way);
    const it = container.get(s.App);
    expect([it.db.url, it.spelled.url, it.size.size, it.clock(), it.users.name, it.orders.name, it.mail.from]).toEqual([
      'postgres',
      'postgres',
      1,
      7,
      'users',
      'orders',
      'mail',
    ]);
    expect([it.server.listening, it.home.host, it.port.port, it.channel.name, it.pool.$client]).toEqual([
      false,
      'example.test',
      80,
      'sms',
      1,
    ]);
    expect(Object.values(s.keys).map((key) => container.get(key))).toEqual([it.db, it.db, it.size, it.clock]);
    expect([container.get(s.Pool), container.get(URL)]).toEqual([it.pool, it.home]);
  });

  test('and no other of the same shape', async () => {
    expect(Object.values((await app.start(way)).get(s.Absent))).toEqual(Array(5).fill(undefined));
  });
});

test('a value under one name replaces the factory for its synonyms', async () => {
  const own = await application(`
    export const defaults = { port: 1 };
    export type Config = typeof defaults; export type AppConfig = Config;
    @Service() export class Makers { @Factory() config(): Config { return defaults; } }
    @Service() export class App { constructor(readonly a: Config, readonly b: AppConfig, readonly c: typeof defaults) {} }
    export const key = idOf<AppConfig>();`);
  const container = await own.start('boot', { configure: (builder) => void builder.value(own.s.key, { port: 2 }) });
  expect(Object.values(container.get(own.s.App)).map(({ port }) => port)).toEqual([2, 2, 2]);
});

test('a factory of exactly the type ends a tie, and what only follows from a type never starts one', async () => {
  const ties = await application(`
    export class Http { name = 'plain' }
    @Service() export class Github extends Http { override name = 'github' }
    export interface Log { name: string }
    @Service() export class Console implements Log { name = 'console' }
    @Service() export class Makers {
      @Factory() http(): Http { return new Http(); }
      @Factory() frozen(): Readonly<Log> { return { name: 'frozen' }; }
    }
    @Service() export class App { constructor(readonly http: Http, readonly log: Log, readonly frozen: Readonly<Log>) {} }`);
  expect(Object.values((await ties.start()).get(ties.s.App)).map(({ name }) => name)).toEqual([
    'plain',
    'console',
    'frozen',
  ]);
});

describe('arrays and absence', async () => {
  const lists = await application(
    `
    export interface Route { path: string }
    export type Routes = Route[];
    export interface Rule { name: string }
    export interface Cache { name: string }
    export class Admin implements Route { path = '/admin' }
    @Service() export class Home implements Route { path = '/' }
    @Service() export class Makers {
      @Factory({ priority: 1 }) routes(): Route[] { return [{ path: '/a' }, { path: '/b' }]; }
      @Factory() admin() { return [new Admin()]; }
      @Factory() debug(on?: Env<'DEBUG'>): Route | undefined { return on ? { path: '/debug' } : undefined; }
      @Factory() more(): readonly Route[] | null { return null; }
      @Factory() @Tag('cache') cache(url?: Env<'REDIS'>): Cache | null { return url ? { name: url } : null; }
    }
    @Service() export class App {
      constructor(readonly routes: Route[], readonly aliased: Routes, readonly tagged: Tagged<'cache', Cache>, readonly nullable: Cache | null,
        readonly optional?: Cache, readonly rules: Rule[] = [{ name: 'default' }], readonly none?: Rule[], readonly some: Route[] = []) {}
    }
    @Service() export class Strict { constructor(readonly cache: Cache) {} }
    @Service() export class Later { constructor(readonly cache: Lazy<Cache>, readonly byKey: Locator<'cache', Cache>) {} }`,
    { check: true },
  );

  test.each(ways)("a factory's elements join a collection, which has no holes, through %s", async (way) => {
    const it = (await lists.start(way)).get(lists.s.App);
    const paths = ['/a', '/b', '/', '/admin'];
    expect([it.routes, it.aliased, it.some].map((routes) => routes.map(({ path }) => path))).toEqual([
      paths,
      paths,
      paths,
    ]);
    expect(it).toMatchObject({
      tagged: [],
      nullable: null,
      optional: undefined,
      rules: [{ name: 'default' }],
      none: [],
    });
  });

  test.each(ways)('a required parameter never gets nothing, through %s', async (way) => {
    const container = await lists.start(way);
    const { cache, byKey } = container.get(lists.s.Later);
    expect((await failure(() => container.get(lists.s.Strict))).message).toContain(
      'Makers.cache gave nothing for "cache"',
    );
    expect([await codes(cache), await codes(() => byKey.get(byKey.keys()[0]))]).toEqual([
      'service-not-found',
      'service-not-found',
    ]);
    expect((await lists.start(way, { env: { REDIS: 'redis' } })).get(lists.s.Strict).cache.name).toBe('redis');
  });
});

describe('overrides and thenables', async () => {
  const base = await application(
    `
    const later = <T>(value: T) => new Promise<T>((done) => setTimeout(done, 5, value));
    class Query<T> implements PromiseLike<T> {
      constructor(private run: () => T) {}
      then<A, B>(done?: (value: T) => A | PromiseLike<A>): PromiseLike<A | B> { return later(0).then(this.run).then(done); }
    }
    export interface Client { name: string }
    export interface Rows { count: number }
    export interface Mailer { name: string }
    export class Smtp implements Mailer { name = 'smtp' }
    @Service() export class Dep { name = 'dep' }
    export abstract class Base<T> {
      ready = false;
      abstract make(): T;
      @Init() start(): unknown { return; }
      @Init() warm(): void {}
      @Factory() client(): Client { return { name: 'base' }; }
      @Factory() provide(): T { return this.make(); }
    }
    @Service() export class Child extends Base<Smtp> {
      queried = false;
      make() { return new Smtp(); }
      override async warm() { this.ready = await later(true); }
      override client(dep?: Dep) { return { name: 'child ' + dep?.name }; }
      @Init() seed() { return new Query(() => (this.queried = true)); }
      @Factory() rows() { return new Query<Rows>(() => ({ count: 3 })); }
    }
    export interface Web { listen(): void }
    @Service() export class Servers {
      @Factory({ id: 'web' }) web(): Web { return { listen() {}, then() { throw new Error('It was awaited.'); } } as Web; }
      @Factory({ id: 'hidden', lifetime: 'transient' }) hidden(): Web { return new Query(() => ({})) as any; }
    }
    @Service() export class App {
      readonly saw: boolean[];
      constructor(child: Child, readonly client: Client, readonly mailers: Mailer[], readonly rows: Rows, readonly web: Named<'web', Web>) {
        this.saw = [child.ready, child.queried];
      }
    }
    @Service() export class Sly { @Init() start(): void { return later(0) as any; } }
    @Service() export class Report { constructor(readonly dep: Dep) {} @Init() start() {} }`,
    { check: true },
  );

  test.each(ways)('an override counts with its own signature, and any thenable is awaited, through %s', async (way) => {
    const { saw, client, mailers, rows, web } = (await base.start(way)).get(base.s.App);
    expect([saw, client.name, mailers, rows, typeof web.listen]).toEqual([
      [true, true],
      'child dep',
      [{ name: 'smtp' }],
      { count: 3 },
      'function',
    ]);
  });

  test.each(ways)('a thenable that the types hide is refused, through %s', async (way) => {
    const container = await base.start(way);
    expect([await codes(() => container.get('hidden')), await codes(() => container.get(base.s.Sly))]).toEqual([
      'async-required',
      'async-required',
    ]);
  });

  test("a plain JavaScript subclass takes its base's parameters, unless it has a constructor", async () => {
    const { Report } = base.s;
    const replacedBy = (subclass) =>
      base.start('boot', { configure: (builder) => void builder.register(Report, subclass) });
    const report = (
      await replacedBy(
        class extends Report {
          async start() {
            this.started = await Promise.resolve(true);
          }
        },
      )
    ).get(Report);
    expect([report.dep.name, report.started]).toEqual(['dep', true]);
    expect(
      await codes(() =>
        replacedBy(
          class extends Report {
            constructor(other) {
              super(other);
            }
          },
        ),
      ),
    ).toBe('transformer-missing');
  });
});
