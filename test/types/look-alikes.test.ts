import { EventDispatcher, eventsBundle } from 'tenon-di/events';
import { describe, expect, test } from 'vitest';
import { application, problems, ways } from '../support/application.js';

const app = await application(
  `
  import { z } from 'zod';
  import * as os from 'node:os';
  declare global { interface Headers {} }
  const primary = z.object({ url: z.string() }).readonly();
  const replica = z.object({ url: z.string() }).readonly();
  const endpoint = () => z.object({ host: z.string() });
  const mail = endpoint(), sms = endpoint();
  const client = (base: string) => ({ base });
  const github = client('github'), stripe = client('stripe');
  const config = { db: { port: 5432 }, cache: { port: 6379 } };
  const section = <K extends keyof typeof config>(key: K) => config[key];
  export type Main = Readonly<{ dsn: string }>;
  export type Spare = Readonly<{ dsn: string }>;
  export type Limits = Readonly<{ most: number }>;
  export class Single { single = true }
  export class Cluster { cluster = true }

  @Service() export class Makers {
    @Factory() primary() { return primary.parse({ url: 'primary' }); }
    @Factory() mail() { return mail.parse({ host: 'mail' }); }
    @Factory() github() { return github; }
    @Factory() db() { return section('db'); }
    @Factory() main(): Main { return { dsn: 'main' }; }
    @Factory() limits() { return { most: 3 }; }
    @Factory() system(): typeof os { return os; }
    @Factory() redis(): Single | Cluster { return new Single(); }
    @Factory() signal() { return new AbortController().signal; }
    @Factory() headers() { return new Headers({ a: 'b' }); }
    @Factory() stream() { return new ReadableStream<string>(); }
  }
  @Service() export class Own {
    constructor(readonly a: z.infer<typeof primary>, readonly b: z.infer<typeof mail>, readonly c: typeof github,
      readonly d: typeof config.db, readonly e: (typeof config)['db'], readonly f: Main, readonly g: Limits) {}
  }
  @Service() export class Others {
    constructor(readonly a?: z.infer<typeof replica>, readonly b?: z.infer<typeof sms>, readonly c?: typeof stripe,
      readonly d?: typeof config.cache, readonly e?: (typeof config)['cache'], readonly f?: Spare,
      readonly g?: Single | Date, readonly h?: ReadableStream<number>) {}
  }
  @Service() export class Spelt {
    constructor(readonly system: typeof import('os'), readonly redis: Cluster | Single, readonly signal: AbortSignal,
      readonly headers: Headers, readonly streams: ReadableStream<string>[]) {}
  }
`,
  { check: true, compilerOptions: { lib: ['esnext'], types: ['node'] } },
);
const { s } = app;

describe.each(ways)('through %s', (way) => {
  test('a read-only schema, a result of one helper or a section never stands for another of its shape', async () => {
    const container = await app.start(way);
    expect(Object.values(container.get(s.Own))).toEqual([
      ...[{ url: 'primary' }, { host: 'mail' }, { base: 'github' }, { port: 5432 }, { port: 5432 }],
      ...[{ dsn: 'main' }, { most: 3 }],
    ]);
    expect(Object.values(container.get(s.Others))).toEqual(Array(8).fill(undefined));
  });

  test("a module, a union and Node's web globals match however they are spelt", async () => {
    const { system, redis, signal, headers, streams } = (await app.start(way)).get(s.Spelt);
    expect([system.EOL, redis.single, signal.aborted, headers.get('a')]).toEqual(['\n', true, false, 'b']);
    expect(streams).toEqual([expect.any(ReadableStream)]);
  });
});

test.each([
  [
    'schemas in an object',
    'const schemas = { a: endpoint(), b: z.object({ url: z.string() }), c: z.object({ url: z.string() }) };',
    "schemas.b.parse({ url: 'own' })",
    ['z.infer<typeof schemas.b>', 'z.infer<typeof schemas.c>', "z.infer<(typeof schemas)['a']>"],
  ],
  [
    'nested sections of one schema',
    `const pair = z.object({ db: endpoint() }); const schema = z.object({ main: pair, spare: pair });
      type Config = z.infer<typeof schema>; const config = schema.parse({ main: { db: { url: 'own' } }, spare: { db: { url: '' } } });`,
    'config.main.db',
    ["Config['main']['db']", "Config['spare']['db']", "Readonly<Config['spare']['db']>", 'typeof config.spare.db'],
  ],
  [
    'extensions of one schema',
    'const base = z.object({}); const a = base.extend({ url: z.string() }), b = base.extend({ url: z.string() });',
    "a.parse({ url: 'own' })",
    ['z.infer<typeof a>', 'z.infer<typeof b>'],
  ],
  [
    'unions',
    'const a = z.union([endpoint(), z.object({ dsn: z.string() })]), b = z.union([endpoint(), z.object({ dsn: z.string() })]); type A = z.infer<typeof a>; type B = z.infer<typeof b>;',
    "a.parse({ url: 'own' })",
    ['A', 'B'],
  ],
  [
    'variables in an object',
    "const a = at('own'), b = at(''); const both = { a, b };",
    'both.a',
    ['typeof a', 'typeof b'],
  ],
  ['a copy', "const both = { a: at('own'), b: at('') };", '{ ...both.a }', ['typeof both.a', 'typeof both.b']],
  [
    'a getter',
    "const both = { a: at('own'), b: at('') }; type Both = typeof both; const get = <K extends keyof Both>(key: K): Both[K] => both[key];",
    "get('a')",
    ["Both['a']", "Both['b']"],
  ],
  [
    'sections of two results',
    "const load = (url: string) => ({ db: { url } }); const a = load('own'), b = load('');",
    'a.db',
    ['typeof a.db', 'typeof b.db'],
  ],
  [
    'read-only intersections',
    "interface Flags { isTest?: true } const clean = <T>(it: T) => it as Readonly<T & Flags>; const a = clean({ url: 'own' }), b = clean({ url: '' });",
    'a',
    ['typeof a', 'typeof b'],
  ],
  [
    'a default that is computed from a schema',
    `interface Schema<T> { static: T } type Static<S extends Schema<unknown>, Result = (S & {})['static']> = Result;
      const of = <T>(it: T): Schema<T> => ({ static: it }); const a = of({ url: 'own' }), b = of({ url: '' });
      const read = <S extends Schema<unknown>>(schema: S) => schema.static as Static<S>;`,
    'read(a)',
    ['Static<typeof a>', 'Static<typeof b>'],
  ],
])('%s: a factory serves its own type, and no look-alike', async (_, declarations, result, types) => {
  const alike = await application(
    `import { z } from 'zod';
    const endpoint = () => z.object({ url: z.string() });
    const at = (url: string) => ({ url });
    ${declarations}
    @Service() export class Makers { @Factory() make() { return ${result}; } }
    @Service() export class App { constructor(${types.map((type, at) => `readonly p${at}?: ${type}`)}) {} }`,
    { check: true },
  );
  const got = Object.values((await alike.start()).get(alike.s.App));
  expect(got).toEqual([{ url: 'own' }, ...types.slice(1).map(() => undefined)]);
});

test('a service that is picked by id is refused for a list or a Lazy of its type', async () => {
  const named = await application(`
    export interface Channel { name: string }
    @Service({ id: 'sms' }) export class Sms implements Channel { name = 'sms' }
    @Service() export class Lists { @Factory({ id: 'all' }) all(sms: Sms): Channel[] { return [sms]; } }
    @Service() export class App {
      constructor(later: Named<'sms', Lazy<Channel>>, list: Named<'sms', Channel[]>, all: Named<'all', Channel[]>) {}
    }`);
  expect(await problems(() => named.start())).toEqual([
    expect.stringMatching(/^type-mismatch App needs Lazy<Channel> for "later", but gets/),
    expect.stringMatching(/^type-mismatch App needs Channel\[] for "list", but gets/),
  ]);
});

test('an @Init or @Stop method that needs an argument is refused', async () => {
  const started = await application(`
    @Service() export class Db {}
    @Service() export class App {
      @Init() start(db: Db) {}
      @Init() warm(force = false, db?: Db, ...more: string[]) {}
      @Stop() drain(seconds: number) {}
    }`);
  expect(await problems(() => started.start())).toEqual([
    expect.stringMatching(/^invalid-definition App.start\(\) needs "db"/),
    expect.stringMatching(/^invalid-definition App.drain\(\) needs "seconds"/),
  ]);
});

test('a generic listener hears the events whose argument meets its constraint', async () => {
  const events = await application(
    `
    import { Listener } from 'tenon-di/events';
    export class User { name = '' }
    export class Admin extends User { level = 1 }
    export class Created<T> { declare entity: T }
    export class UserCreated extends Created<User> {}
    export class AdminCreated extends Created<Admin> {}
    export class DateCreated extends Created<Date> {}
    export interface Levelled { level: number }
    @Service() export class Audit {
      heard: string[] = [];
      @Listener() byShape<T extends Levelled>(event: Readonly<Created<T>>) { this.heard.push('levelled'); }
      @Listener() on<T extends User>(event: Created<T>) { this.heard.push(event.constructor.name); }
    }`,
    { check: true },
  );
  const container = await events.start('boot', { bundles: [eventsBundle] });
  const { UserCreated, AdminCreated, DateCreated, Audit } = events.s;
  for (const Event of [UserCreated, AdminCreated, DateCreated])
    container.get(EventDispatcher).dispatchSync(new Event());
  expect(container.get(Audit).heard).toEqual(['UserCreated', 'levelled', 'AdminCreated']);
});

test("a subclass of a library's mixin provides what that implements, though declarations omit it", async () => {
  const mixed = await application({
    'kit.ts': `export interface Stamped { at: number }
      type Base = new (...args: any[]) => {};
      export function Stamp<B extends Base>(base: B): (new (...args: any[]) => { at: number }) & B {
        return class extends base implements Stamped { at = 1 };
      }`,
    'services.ts': `import { Service } from 'tenon-di'; import { Stamp, type Stamped } from './kit.js';
      @Service() export class Note extends Stamp(class { text = '' }) {}
      @Service() export class App { constructor(readonly stamped: Stamped[]) {} }`,
  });
  expect((await mixed.start()).get(mixed.s.App).stamped).toEqual([expect.any(mixed.s.Note)]);
});

test('a property of type "this" that a mixin hides from its subclass is refused', async () => {
  const hidden = await application(`
    export interface Policy<T> { allows(it: T): boolean }
    function Guarded(): new () => {} { class Base { @Inject() policy?: Policy<this> } return Base; }
    @Service() export class Page extends Guarded() {}
    @Service() export class Pages implements Policy<Page> { allows = () => true }`);
  expect(await problems(() => hidden.start())).toEqual([expect.stringMatching(/^type-unreadable Page needs Policy/)]);
});
