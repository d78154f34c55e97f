import { make } from 'tenon-di/kernel';
import { testKernel } from 'tenon-di/testing';
import { describe, expect, test } from 'vitest';
import { application, codes, problems, ways } from '../support/application.js';

describe.each(ways)('Make (%s)', async (way) => {
  const app = await application(
    `
    export const log: string[] = [];
    @Service() export class Clock {}
    @Service({ lifetime: 'transient', dispose: 'end' }) export class Part { end() { log.push('part'); } }
    @Service({ lifetime: 'scoped', dispose: 'end' }) export class Tx { end() { log.push('tx'); } }
    @Service({ lifetime: 'transient', dispose: 'end' }) export class Report {
      @Inject() part!: Part;
      rest: boolean[];
      constructor(readonly title: Given<string>, readonly clock: Clock, readonly pages: Given<number> = 1, ...rest: Given<boolean[]>) { this.rest = rest; }
      end() { log.push('report'); }
    }
    @Service({ lifetime: 'transient' }) export class Entry { constructor(readonly tx: Tx, readonly n: Given<number>) {} }
    @Service({ lifetime: 'transient' }) export class Tree {
      children: Tree[];
      constructor(depth: Given<number>, make: Make<Tree, [number]>) { this.children = depth > 0 ? [make(depth - 1), make(depth - 1)] : []; }
    }
    @Service({ lifetime: 'transient' }) export class Session { isOpen = false; constructor(readonly user: Given<string>) {} @Init() async open() { await 0; this.isOpen = true; } }
    export interface Link { url: string }
    @Service() export class Links { @Factory({ lifetime: 'transient' }) link(clock: Clock, url: Given<string>): Link { return { url }; } }
    @Service() export class Office {
      constructor(
        readonly report: Make<Report, [title: string, pages?: number, ...rest: boolean[]]>,
        readonly tree: Make<Tree, [number]>,
        readonly session: Make<Promise<Session>, [string]>,
        readonly link: Make<Link, [string]>,
        readonly clock: Make<Clock>,
      ) {}
    }
    @Service() export class Books { constructor(readonly entry: Current<Make<Entry, [number]>>) {} }
    @Service({ lifetime: 'scoped' }) export class Ledger { constructor(readonly entry: Make<Entry, [number]>) {} }
  `,
    { check: true },
  );
  const { s } = app;

  test("builds a new one from the caller's arguments and autowired ones", async () => {
    const container = await app.start(way);
    const office = container.get(s.Office);
    expect(office.report('a')).toMatchObject({ title: 'a', pages: 1, rest: [] });
    expect(office.report('b', 2, true, false)).toMatchObject({ title: 'b', pages: 2, rest: [true, false] });
    expect(office.report('a').clock).toBe(container.get(s.Clock));
    expect(office.link('x')).toEqual({ url: 'x' });
    expect(office.tree(2).children[1].children).toHaveLength(2);
    expect(await Promise.all(['a', 'b'].map((user) => office.session(user)))).toEqual([
      { user: 'a', isOpen: true },
      { user: 'b', isOpen: true },
    ]);
    expect(new Set([office.clock(), office.clock(), container.get(s.Clock)]).size).toBe(3);
  });

  test('the caller owns the result, but not the scoped services in it', async () => {
    s.log.length = 0;
    const container = await app.start(way);
    const { report } = container.get(s.Office);
    report('a');
    const scope = container.createScope();
    const { entry } = scope.get(s.Ledger);
    expect(entry(1).tx).toBe(scope.get(s.Tx));
    expect(scope.run(container.get(s.Books).entry)(3)).toEqual({ tx: scope.get(s.Tx), n: 3 });
    await scope.dispose();
    expect(await codes(() => entry(2))).toBe('container-disposed');
    await container.dispose();
    expect(s.log).toEqual(['tx']);
    expect(await codes(() => report('a'))).toBe('container-disposed');
  });

  test('the builder says which service a Make builds', async () => {
    const configure = (builder) => {
      builder.register('guest', s.Session).lifetime('transient').property('user', 'guest').fallback();
      builder.definition(s.Office).arg('session', make('guest'));
    };
    const office = (await app.start(way, { configure })).get(s.Office);
    expect(await office.session('ann')).toEqual({ user: 'guest', isOpen: true });
  });

  test('get refuses a service with Given parameters', async () => {
    const container = await app.start(way);
    expect(await codes(() => container.get(s.Report))).toBe('argument-unresolvable');
  });
});

test.each(ways)("a Make goes by the order of the type's fields, and passes only what it declares (%s)", async (way) => {
  const app = await application(`
    interface Parts { first: Given<string>; last: Given<string> }
    @Service() export class Name { text: string; constructor({ last, first }: Parts) { this.text = first + ' ' + last; } }
    @Service() export class Row { constructor(readonly title: Given<string>, readonly width: Given<number> = 7) {} }
    @Service() export class Page { constructor(readonly name: Make<Name, [string, string]>, readonly row: Make<Row, [string]>) {} }
  `);
  const { name, row } = (await app.start(way)).get(app.s.Page);
  expect([name('a', 'b').text, ...['a', 'b'].map(row).map(({ width }) => width)]).toEqual(['a b', 7, 7]);
});

test('a wrapper of a service with Given parameters is one problem', async () => {
  const app = await application(`
    export interface Page { print(): void }
    @Service() export class Report implements Page { constructor(title: Given<string>) {} print() {} }
    @Service({ lifetime: 'transient', decorates: idOf<Page>() }) export class Framed implements Page { constructor(inner: Page) {} print() {} }
    @Service() export class Office { constructor(make: Make<Page, [string]>) {} }
  `);
  expect(await problems(() => app.kernel().compile())).toMatchObject([expect.stringContaining('cannot be decorated')]);
});

test.each([
  ['too few arguments', 'make: Make<Report>', 'argument-unresolvable'],
  ['too many', 'make: Make<Report, [string, string]>', 'argument-unresolvable'],
  ['an optional argument for a required parameter', 'make: Make<Report, [title?: string]>', 'argument-unresolvable'],
  ['another primitive', 'make: Make<Report, [number]>', 'type-mismatch'],
  ['the service itself', 'report: Report', 'argument-unresolvable'],
  ['a Lazy of it', 'report: Lazy<Report>', 'argument-unresolvable'],
  ['a collection with it', 'reports: Report[]', 'argument-unresolvable'],
  ['a scoped service behind it', 'make: Make<Entry, [number]>', 'lifetime-captive'],
  ['an asynchronous service', 'make: Make<Slow>', 'async-required'],
  ['no service', 'make: Make<Missing>', 'service-not-found'],
])('%s is refused at build', async (_, parameter, code) => {
  const app = await application(`
    export interface Missing { a: 1 }
    @Service({ lifetime: 'scoped' }) export class Tx {}
    @Service({ lifetime: 'transient' }) export class Report { constructor(title: Given<string>) {} }
    @Service({ lifetime: 'transient' }) export class Entry { constructor(tx: Tx, n: Given<number>) {} }
    @Service({ lifetime: 'transient' }) export class Slow { @Init() async open() {} }
    @Service() export class Office { constructor(${parameter}) {} }
  `);
  expect(await codes(() => app.kernel().compile())).toBe(code);
});

describe.each(ways)('Consumer (%s)', async (way) => {
  const app = await application(
    `
    export interface Log { channel?: string }
    @Service({ lifetime: 'transient' }) export class Logger implements Log {
      channel?: string;
      constructor(readonly consumer?: Consumer) { this.channel = consumer?.name; }
    }
    @Service({ lifetime: 'transient', decorates: idOf<Log>() }) export class Loud implements Log {
      channel?: string;
      constructor(inner: Log) { this.channel = inner.channel + '!'; }
    }
    @Service({ id: 'signup' }) export class Signup { constructor(readonly logger: Logger) {} }
    @Service({ lifetime: 'transient' }) export class Helper { @Inject() log!: Log; }
    @Service() export class Billing {
      constructor(readonly log: Log, readonly helper: Helper, readonly later: Lazy<Log>, readonly all: Log[], readonly make: Make<Logger>) {}
    }
  `,
    { check: true },
  );

  test('a transient learns whom it is made for, however it is taken', async () => {
    const container = await app.start(way);
    const { log, helper, later, all, make } = container.get(app.s.Billing);
    const channels = [log, helper.log, later(), all[0], make()].map(({ channel }) => channel.replace('!', ''));
    expect(channels).toEqual(['Billing', 'Helper', 'Billing', 'Billing', 'Billing']);
    expect(log.channel).toBe('Billing!');
    expect(container.get('signup').logger.consumer.id).toBe('signup');
    expect(container.get(app.s.Logger).consumer).toBeUndefined();
  });
});

test.each(['singleton', 'scoped'])('a %s cannot take a Consumer', async (lifetime) => {
  const app = await application(
    `@Service({ lifetime: '${lifetime}' }) export class A { constructor(it: Consumer) {} }`,
  );
  expect(await problems(() => app.start())).toEqual([expect.stringMatching(/^invalid-definition A takes a Consumer/)]);
});

describe.each(ways)('functions for services (%s)', async (way) => {
  const app = await application(
    `
    export const log: string[] = [];
    export interface Command { name: string }
    @Service({ public: false }) @Tag('c') export class A implements Command { name = 'a'; constructor() { log.push('a'); } }
    @Service({ public: false, priority: 1 }) export class B implements Command { name = 'b'; constructor() { log.push('b'); } }
    @Service({ public: false, dispose: 'end' }) export class Pool { @Init() async open() { await 0; log.push('pool'); } end() { log.push('end'); } }
    @Service({ public: false }) export class Search { constructor(pool: Pool) {} @Init() async open() { log.push('search'); } }
    @Service({ lifetime: 'scoped' }) export class Tx { isOpen = false; @Init() async begin() { await 0; this.isOpen = true; } }
    @Service() export class Cli {
      constructor(readonly commands: Lazy<Command>[], readonly search: Lazy<Promise<Search>>, readonly tx: Current<Promise<Tx>>) {}
    }
  `,
    { check: true },
  );
  const { s } = app;

  test('Lazy<T>[] makes only the one that is called', async () => {
    s.log.length = 0;
    const { commands } = (await app.start(way)).get(s.Cli);
    expect([commands.length, commands[0]().name, s.log]).toEqual([2, 'b', ['b']]);
  });

  test('Lazy<Promise<T>> starts a service and what it needs once, at its first call', async () => {
    s.log.length = 0;
    const container = await app.start(way);
    const { search } = container.get(s.Cli);
    expect(s.log).toEqual([]);
    const [one, two] = await Promise.all([search(), search()]);
    expect(one).toBe(two);
    await container.dispose();
    expect(s.log).toEqual(['pool', 'search', 'end']);
    expect(await codes(search)).toBe('container-disposed');
  });

  test('the test kit does not start it either', async () => {
    s.log.length = 0;
    const container = await testKernel(app.kernel()).boot();
    expect([s.log, container.get(s.A).name]).toEqual([['a'], 'a']);
    await container.get(s.Cli).search();
    expect(s.log).toEqual(['a', 'pool', 'search']);
  });

  test('Current<Promise<T>> starts it in the running scope', async () => {
    const container = await app.start(way);
    const { tx } = container.get(s.Cli);
    const scopes = [container.createScope(), container.createScope()];
    const made = await Promise.all(scopes.map((scope) => scope.run(tx)));
    for (const [index, scope] of scopes.entries()) expect(made[index]).toBe(scope.get(s.Tx));
    expect(made[0].isOpen).toBe(true);
    expect(await codes(tx)).toBe('scope-required');
  });
});
