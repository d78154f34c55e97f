import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { param, ref } from 'tenon-di/kernel';
import { describe, expect, test } from 'vitest';
import { application, decoratorModes, problems, ways } from '../support/application.js';
import { node } from '../support/commands.js';
import { compile, fixtureFolder } from '../support/compile.js';

describe.each(decoratorModes)('%s decorators', async (_, compilerOptions) => {
  const app = await application(
    `
    export interface Step { name: string }
    export interface Tracer { trace(): void }
    export interface Repo<T> { of: string; row?: T }
    export class User { user = 1 }
    export class Post { post = 1 }
    @Service() export class Clock { now = 7 }
    @Service({ id: 'slow' }) export class SlowClock { now = 1; slow = true }
    @Service() @Tag('step', { key: 'p' }) export class Parse implements Step { name = 'parse' }
    @Service() export class Users implements Repo<User> { of = 'users' }
    @Service() export class Posts implements Repo<Post> { of = 'posts' }
    export abstract class Base<T> {
      @Inject() protected readonly clock!: Clock;
      @Inject() repo!: Repo<T>;
    }
    export abstract class Middle<T> extends Base<T> {}
    @Service() export class Job extends Middle<Post> {
      @Inject() private steps!: Step[];
      @Inject() byKey!: Locator<'step', Step>;
      @Inject() later!: Lazy<Clock>;
      @Inject() named!: Named<'slow', SlowClock>;
      @Inject() tracer?: Tracer;
      @Inject() none!: Tracer | null;
      @Inject() kept: Tracer = { trace() {} };
      @Inject() retries: Env<'RETRIES', number> = 3;
      @Inject() 'odd name'!: Clock;
      seen: unknown[] = [];
      more?: string;
      @Inject() set viaSetter(clock: Clock) { this.seen.push(['set', clock.now]); }
      constructor() { super(); this.seen.push(['new', this.clock]); }
      @Init() start() { this.seen.push(['init', this.clock.now]); }
    }
    @Service({ lifetime: 'transient' }) export class UserJob extends Base<User> {}
    @Service({ lifetime: 'transient' }) export class Page<T> { @Inject() repo!: Repo<T>; }
    @Service({ lifetime: 'scoped' }) export class Site { @Inject() users!: Page<User>; @Inject() posts!: Page<Post>; }

    export const log: string[] = [];
    @Service() export class Ping { @Inject() pong!: Pong; @Init() start() { log.push('ping ' + (this.pong.ping === this)); } }
    @Service() export class Pong { @Inject() ping!: Ping; @Init() start() { log.push('pong ' + (this.ping.pong === this)); } }
    @Service() export class Left { @Inject() right!: Right; isOpen = false; @Init() async open() { await 0; this.isOpen = true; } }
    @Service() export class Right { @Inject() left!: Left; @Inject() self!: Lazy<Right>; }
    @Service() export class Above { wasOpen: boolean; constructor(right: Right) { this.wasOpen = right.left.isOpen; } @Init() async start() {} }
  `,
    { check: true, compilerOptions },
  );
  const { s } = app;

  describe.each(ways)('%s', (way) => {
    test('a property gets what a parameter of its type would, between the constructor and @Init', async () => {
      const container = await app.start(way);
      const [job, clock] = [container.get(s.Job), container.get(s.Clock)];
      expect(job.seen).toEqual([
        ['new', undefined],
        ['set', 7],
        ['init', 7],
      ]);
      expect(job).toMatchObject({ steps: [{ name: 'parse' }], named: { slow: true }, none: null, retries: 3 });
      expect([job.later(), job['odd name'], job.tracer]).toEqual([clock, clock, undefined]);
      expect([...job.byKey.keys()]).toEqual(['p']);
      expect(job.kept.trace).toBeTypeOf('function');
      expect((await app.start(way, { env: { RETRIES: '5' } })).get(s.Job).retries).toBe(5);
    });

    test('type arguments reach inherited properties, and those of a generic service', async () => {
      const scope = (await app.start(way)).createScope();
      const { users, posts } = scope.get(s.Site);
      const all = [scope.get(s.Job), scope.get(s.UserJob), users, posts];
      expect(all.map(({ repo }) => repo.of)).toEqual(['posts', 'users', 'users', 'posts']);
    });

    test('singletons may hold each other, and start once all are filled', async () => {
      s.log.length = 0;
      const container = await app.start(way);
      container.get(s.Pong);
      expect(s.log.toSorted()).toEqual(['ping true', 'pong true']);
      expect(container.get(s.Left).right.left).toBe(container.get(s.Left));
      expect(container.get(s.Above).wasOpen).toBe(true);
    });

    test('the builder sets a property, with or without @Inject', async () => {
      const configure = (builder) => {
        builder.setParameter('n', 9);
        builder.definition(s.Job).property('clock', ref('slow')).property('retries', param('n')).property('more', 'x');
      };
      expect((await app.start(way, { configure })).get(s.Job)).toMatchObject({
        clock: { now: 1 },
        retries: 9,
        more: 'x',
      });
    });
  });
});

test('the faults of a property are those of a parameter, at its line', async () => {
  const app = await application(`
    export interface Missing { a: 1 }
    @Service({ lifetime: 'scoped' }) export class Tx {}
    @Service() export class A { @Inject() missing!: Missing; }
    @Service() export class B { @Inject() tx!: Tx; }
    @Service() export class C { @Inject() text!: string; }
    @Service({ lifetime: 'transient' }) export class D { @Inject() e!: E; }
    @Service({ lifetime: 'transient' }) export class E { @Inject() d!: D; }
  `);
  const error = await app.start().catch((it) => it);
  expect(error.problems.map(({ code, location }) => `${location.line} ${code}`).sort()).toEqual([
    '4 service-not-found',
    '5 lifetime-captive',
    '6 argument-unresolvable',
    expect.stringMatching(/^[78] service-circular/),
  ]);
});

test('a subclass that narrows an injected property gets the narrower type', async () => {
  const app = await application(
    `
    export interface Store { kind: string }
    export interface FastStore extends Store { fast: true }
    @Service({ primary: true }) export class Disk implements Store { kind = 'disk' }
    @Service() export class Memory implements FastStore { kind = 'memory'; fast = true as const }
    export class Base { @Inject() store!: Store; }
    @Service() export class Declared extends Base { declare store: FastStore; }
    @Service() export class Again extends Base { @Inject() override store: FastStore = undefined!; }
    @Service() export class Plain extends Base {}
    @Service() export class ByParameter extends Base { constructor(override store: FastStore) { super(); } }
    export interface Merged { store: FastStore }
    @Service() export class Merged extends Base {}
    const mixed = <T extends new (...args: any[]) => object>(base: T) => { class Mixed extends base { @Inject() store!: Store; } return Mixed; };
    @Service() export class Mixin extends mixed(class {}) {}
  `,
    { check: true },
  );
  const container = await app.start();
  const kinds = ['Declared', 'Again', 'ByParameter', 'Merged', 'Plain', 'Mixin'].map(
    (name) => container.get(app.s[name]).store.kind,
  );
  expect(kinds).toEqual(['memory', 'memory', 'memory', 'memory', 'disk', 'disk']);
});

describe.each(ways)('an object of dependencies (%s)', async (way) => {
  const app = await application(
    `
    export interface Tracer { trace(): void }
    export interface Step { name: string }
    @Service() export class Db {}
    @Service() export class Parse implements Step { name = 'parse' }
    export interface Deps { db: Db; steps: Step[]; later: Lazy<Db>; port: Env<'PORT', number>; tracer?: Tracer; unused: Tracer }
    @Service() export class Destructured {
      all: unknown;
      constructor({ db: renamed, steps, later, port = 80, tracer }: Deps) { this.all = { renamed, steps, later, port, tracer }; }
    }
    @Service() export class Inline { constructor(readonly deps: { db: Db; inner: { db: Db }; tracer?: Tracer }) {} }
    @Service() export class Defaulted { constructor(readonly deps: { db?: Db } = {}) {} }
    export interface Options { db: Db; made: boolean }
    @Service() export class Makers {
      @Factory() options(): Options { return { db: new Db(), made: true }; }
      @Factory({ id: 'product' }) product({ db }: { db: Db }) { return { db }; }
    }
    @Service() export class Provided { made: boolean; constructor({ made }: Options) { this.made = made; } }
  `,
    { check: true },
  );
  const { s } = app;

  test('is filled field by field, with only the fields that are taken', async () => {
    const container = await app.start(way);
    const db = container.get(s.Db);
    const { all } = container.get(s.Destructured);
    expect(all).toMatchObject({ steps: [{ name: 'parse' }], port: 80, tracer: undefined });
    for (const each of [all.renamed, all.later(), container.get(s.Inline).deps.inner.db, container.get('product').db])
      expect(each).toBe(db);
    expect(Object.keys(container.get(s.Inline).deps)).toEqual(['db', 'inner']);
  });

  test('keeps its default, and gives way to a provider', async () => {
    const container = await app.start(way);
    expect([container.get(s.Defaulted).deps, container.get(s.Provided).made]).toEqual([{}, true]);
  });
});

test('a field that is missing or captive is named', async () => {
  const app = await application(`
    export interface Missing { a: 1 }
    @Service({ lifetime: 'scoped' }) export class Tx {}
    @Service() export class A { constructor({ missing }: { missing: Missing }) {} }
    @Service() export class B { constructor(deps: { tx: Tx }) {} }
  `);
  expect((await problems(() => app.start())).sort()).toEqual([
    expect.stringMatching(/^lifetime-captive .*B → Tx/s),
    expect.stringMatching(/^service-not-found .*"missing"/s),
  ]);
});

test("another container's decorators are warned of", async () => {
  const app = await application(
    `
    const inject = (_token?: string) => (..._: unknown[]) => {};
    const Column = () => (..._: unknown[]) => {};
    @Service() export class Db {}
    @Service() export class A { @inject() db!: Db; @Column() other?: Db; constructor(@inject('replica') replica: Db) {} }
    const postConstruct = Column;
    @Service() export class B { @inject() set db(db: Db) {} @postConstruct() start() {} }
    export class NotMade { @inject() db!: Db; }
  `,
    { compilerOptions: { experimentalDecorators: true } },
  );
  await app.start();
  expect(app.warnings.map(({ code, message }) => `${code} ${message}`).sort()).toEqual([
    expect.stringMatching(/^foreign-decorator A has @inject on "replica"/),
    expect.stringMatching(/^foreign-decorator A has @inject on the property "db"/),
    expect.stringMatching(/^foreign-decorator B has @inject on the property "db"/),
    expect.stringMatching(/^foreign-decorator B has @postConstruct on start\(\)/),
  ]);
});

test('without the transformer, the decorators of properties are harmless under esbuild', () => {
  const source = `import { Inject, Service } from 'tenon-di';
    @Service() export class A { @Inject() a!: Date; @Inject() accessor b!: Date; @Inject() set c(it: Date) {} }
    console.log(Object.keys(new A()).join());`;
  const dir = fixtureFolder({ 'a.mjs': transformSync(source, { loader: 'ts', target: 'es2022' }).code });
  expect(node(dir, 'a.mjs')).toEqual({ status: 0, output: 'a\n' });
});

test('a class whose base has another constructor since it was built is refused', async () => {
  const library = (type) => {
    const source = `import { Service } from 'tenon-di';
      @Service() export class A { a = 1 } @Service() export class B { b = 1 } export class Base { constructor(readonly it: ${type}) {} }`;
    const { dir } = compile(
      { 'index.ts': source },
      { packageJson: { name: 'lib', main: 'dist/index.js' }, compilerOptions: { declaration: true } },
    );
    return Object.fromEntries(
      ['package.json', 'dist/index.js', 'dist/index.d.ts'].map((file) => [
        `node_modules/lib/${file}`,
        readFileSync(join(dir, file), 'utf8'),
      ]),
    );
  };
  const rootFiles = {
    ...library('A'),
    'node_modules/lib/dist/index.js': library('B')['node_modules/lib/dist/index.js'],
  };
  const app = await application("import { Base } from 'lib'; @Service() export class Heir extends Base {}", {
    rootFiles,
  });
  expect(await problems(() => app.start('boot', { scan: ['.', '../node_modules/lib/dist/index.js'] }))).toEqual([
    expect.stringMatching(/^invalid-definition Heir was built against another constructor of Base.*Build app again/s),
  ]);
});
