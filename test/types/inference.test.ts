import { EventDispatcher, eventsBundle } from 'tenon-di/events';
import { describe, expect, test } from 'vitest';
import { application, ways } from '../support/application.js';

/** The typings follow those of arktype, Express and Hono. */
const libraries = {
  'node_modules/schemas/package.json': { name: 'schemas', type: 'module', main: 'index.js' },
  'node_modules/schemas/index.js': `
    export const type = () => ({ assert: (data) => data });
    export class RouterBase { get() { return this; } }
    export class Router extends RouterBase {}`,
  'node_modules/schemas/index.d.ts': `
    type Output<D> = { [K in keyof D as K extends string ? \`\${K}\` : never]: string } & unknown;
    type Plain<T> = T extends object ? { [K in keyof T & string]: T[K] } : never;
    export function type<D>(definition: D): { infer: Plain<Output<D>>; assert(data: unknown): Plain<Output<D>> };
    export class RouterBase { get(): RouterBase }
    export class Router extends RouterBase {}`,
  'node_modules/web/package.json': { name: 'web', type: 'module', main: 'index.js' },
  'node_modules/web/index.js': `export const App = () => ({ name: 'app' });`,
  'src/node_modules/@types/web/package.json': { name: '@types/web', type: 'module' },
  'src/node_modules/@types/web/core.d.ts': 'export interface App { name: string }',
  'src/node_modules/@types/web/index.d.ts': `
    import * as core from './core.js';
    export interface App extends core.App {}
    export function App(): core.App;`,
};

const app = await application(
  {
    'services.ts': `
      import * as fs from 'node:fs';
      import { Factory, idOf, Service } from 'tenon-di';
      import { Listener } from 'tenon-di/events';
      import { Router, type } from 'schemas';
      import { App } from 'web';
      import { z } from 'zod';
      import * as helpers from './helpers.js';

      const link = z.object({ url: z.string() });
      const links = z.object({ primary: link, replica: link });
      export type Links = z.infer<typeof links>;
      export interface Config { db: { host: string }; cache: { host: string }; queue: { host: string } }
      export interface Other { db: { host: string } }
      const [mail, sms] = [{ from: 'string' }, { from: 'string' }];
      const mailSchema = type(mail), smsSchema = type(sms);
      export type Mail = typeof mailSchema.infer;
      export type Sms = typeof smsSchema.infer;
      @Service() export class Sections {
        @Factory() config(): Config { return { db: { host: 'db' }, cache: { host: 'cache' }, queue: { host: '' } }; }
        @Factory() db(config: Config) { return config.db; }
        @Factory() cache({ cache }: Config) { return cache; }
        @Factory() primary() { const all = links.parse({ primary: { url: 'one' }, replica: { url: 'two' } }); return all['primary']; }
        @Factory() mail() { return mailSchema.assert({ from: 'mail' }); }
      }
      @Service() export class Sectioned {
        constructor(readonly db: Config['db'], readonly cache: Config['cache'], readonly primary: Links['primary'], readonly mail: Mail,
          readonly queue?: Config['queue'], readonly other?: Other['db'], readonly replica?: Links['replica'], readonly sms?: Sms) {}
      }

      export type A = string; export type B = string; export type C = string; export type D = string; export type E = string;
      export class Feed<K> { key?: K; constructor(readonly name: string) {} }
      export class Index<K> extends Feed<K> { warm(): this { return this; } feed(): Feed<K> { return this; } }
      export class Sorted<K> extends Index<K> {}
      const traced = <T,>(it: T): T => it;
      @Service() export class Chains {
        private readonly sorted = new Sorted<B>('b');
        @Factory() a() { return new Index<A>('a').warm(); }
        @Factory() b() { return this.sorted.feed(); }
        @Factory() c() { return Promise.resolve(new Feed<C>('c')); }
        @Factory() d() { return traced(new Feed<D>('d')); }
      }
      @Service() export class Chained {
        constructor(readonly a: Feed<A>, readonly b: Feed<B>, readonly c: Feed<C>, readonly d: Feed<D>, readonly e?: Feed<E>) {}
      }

      export interface Handler<T> { name: string; last?: T }
      export class OnDate implements Handler<Date> { name = 'date'; last?: Date }
      export class OnUrl implements Handler<URL> { name = 'url'; last?: URL }
      export const fake: typeof fetch = async () => new Response();
      export interface Log { name: string }
      @Service() export class Values {
        @Factory() handlers() { return [new OnDate(), new OnUrl()]; }
        @Factory() fetch(): typeof fetch { return fake; }
        @Factory() files() { return fs; }
        @Factory() helpers(): typeof helpers { return helpers; }
        @Factory() app() { return App(); }
        @Factory() log() { const log: Log = { name: 'log' }; return Object.freeze(log); }
      }
      @Service({ decorates: idOf<Log>() }) export class Loud implements Log { name = 'loud'; constructor(readonly inner: Log) {} }
      @Service() export class Valued {
        constructor(readonly every: Handler<any>[], readonly dates: Handler<Date>[], readonly either: Handler<Date | URL>[],
          readonly apps: App[], readonly logs: Readonly<Log>[], readonly log: Readonly<Log>,
          readonly files: typeof fs, readonly own: typeof helpers, readonly get: typeof fetch = fetch) {}
      }

      export class User { user = 1; } export class Post { post = 1; } export class Note { note = 1; }
      export interface Repo<T> { name: string; last?: T }
      export interface Store<T> { name: string; last?: T }
      const StoreOf = <T,>(target: new () => T) => class implements Store<T> { name = target.name; last?: T };
      @Service() export class Users extends StoreOf(User) {}
      @Service() export class Posts extends StoreOf(Post) {}
      @Service() export class Memory<T, Id = string> implements Repo<T> { name = 'memory'; last?: T; id?: Id }
      @Service() export class Anything implements Repo<any> { name = 'anything'; }
      @Service({ decorates: idOf<Store<any>>() }) export class Timed<T, L extends Log = Log> implements Store<T> {
        name; constructor(inner: Store<T>, log: L) { this.name = log.name + ' ' + inner.name; }
      }
      @Service() export class Generics {
        constructor(readonly users: Repo<User>, readonly notes: Repo<Note>[], readonly posts: Store<Post>) {}
      }

      export class Entity<Id> { id?: Id } export class Order extends Entity<number> { order = 1; }
      export type Orders = Order[];
      export interface Table<T extends Entity<unknown>> { name: string; last?: T }
      export interface Source<out T> { name: string; last?: T }
      @Service() export class OrderTable implements Table<Order> { name = 'table'; last?: Order }
      @Service() export class Listed implements Source<Orders> { name = 'listed'; }
      @Service() export class Later implements Source<Promise<Order>> { name = 'later'; }
      @Service() export class Wide {
        constructor(readonly tables: Table<Entity<any>>[], readonly lists: Source<Entity<number>[]>[],
          readonly promises: Source<Promise<Entity<number>>>[]) {}
      }

      export interface Keyed<T, K = keyof T> { name: string; row?: T; key?: K }
      @Service() export class AnyKeyed<T> implements Keyed<T> { name = 'keyed'; row?: T }
      @Service() export class Keys {
        constructor(readonly either: Keyed<OnDate | Order, keyof (OnDate | Order)>[], readonly both: Keyed<OnDate | OnUrl, 'name' | 'last'>[],
          readonly called: Keyed<() => void, never>[]) {}
      }

      export interface Column<T, K = keyof T> { name: string; row?: T; key?: K }
      @Service() export class AnyColumn<T extends string | unknown[]> implements Column<T> { name = 'column'; row?: T }
      @Service() export class Columns {
        constructor(readonly text: Column<string, keyof string>[], readonly list: Column<Order[], keyof Order[]>[],
          readonly unfit: Column<number, 'toFixed'>[]) {}
      }

      export class Saved<T extends Entity<unknown>> { item?: T } export class OrderSaved extends Saved<Order> {}
      @Service() export class Audit {
        heard: string[] = [];
        @Listener() saved<T extends Entity<unknown>>(event: Saved<T>) { this.heard.push('saved'); }
        @Listener() order<E extends OrderSaved>(event: E) { this.heard.push('order'); }
      }

      @Service() export class Routes { @Factory() users() { return new Router().get(); } }
      @Service() export class Server { constructor(readonly routers: Router[]) {} }`,
    'helpers.ts': `export const name = 'helpers';`,
  },
  { check: true, rootFiles: libraries },
);
const { s } = app;
const namesOf = (value) => (Array.isArray(value) ? value.map(namesOf) : value?.name);

describe.each(ways)('through %s', (way) => {
  const start = () => app.start(way, { bundles: [eventsBundle] });

  test('a section or a schema never stands for another of its shape', async () => {
    expect({ ...(await start()).get(s.Sectioned) }).toEqual({
      db: { host: 'db' },
      cache: { host: 'cache' },
      primary: { url: 'one' },
      mail: { from: 'mail' },
    });
  });

  test('a written name lasts through methods and through functions that hand a value on', async () => {
    expect(namesOf(Object.values((await start()).get(s.Chained)))).toEqual(['a', 'b', 'c', 'd', undefined]);
  });

  test('an array of several instantiations serves the wildcard alone', async () => {
    const { every, dates, either } = (await start()).get(s.Valued);
    expect(namesOf([every, dates, either])).toEqual([['date', 'url'], [], []]);
  });

  test('typeof names an overloaded function and a module', async () => {
    const { files, own, get } = (await start()).get(s.Valued);
    expect([typeof files.readFileSync, own.name, get]).toEqual(['function', 'helpers', s.fake]);
  });

  test('typings that pass a type on under its name make no second type', async () => {
    expect(namesOf((await start()).get(s.Valued).apps)).toEqual(['app']);
  });

  test('a wrapper stands in for a frozen product too', async () => {
    const { logs, log } = (await start()).get(s.Valued);
    expect(namesOf([logs, log])).toEqual([['loud'], 'loud']);
  });

  test("an open type parameter takes its default, and a mixin's bases take its arguments", async () => {
    const { users, notes, posts } = (await start()).get(s.Generics);
    expect(namesOf([users, notes, posts])).toEqual(['memory', ['memory', 'anything'], 'loud Post']);
  });

  test('a constraint may be spelled with any, and out reaches into arrays and promises', async () => {
    expect(namesOf(Object.values((await start()).get(s.Wide)))).toEqual([['table'], ['listed'], ['later']]);
  });

  test('keyof in the default of a generic service is worked out for a union and a function', async () => {
    expect(namesOf(Object.values((await start()).get(s.Keys)))).toEqual([['keyed'], ['keyed'], ['keyed']]);
  });

  test('so is a written keyof of a primitive or an array, and a missed constraint leaves no doubt', async () => {
    expect(namesOf(Object.values((await start()).get(s.Columns)))).toEqual([['column'], ['column'], []]);
  });

  test('a generic listener hears what meets its constraint', async () => {
    const container = await start();
    await container.get(EventDispatcher).dispatch(new s.OrderSaved());
    expect(container.get(s.Audit).heard).toEqual(['saved', 'order']);
  });
});

test("a factory whose type only looks like a library's gets a warning", async () => {
  const warnings = [];
  await app.start('boot', { bundles: [eventsBundle], onWarning: (warning) => warnings.push(warning) });
  expect(warnings.map(({ code }) => code)).toEqual(['factory-passed-over']);
  expect(warnings[0].message).toContain('Server does not get Routes.users for "routers": its type is RouterBase');
});
