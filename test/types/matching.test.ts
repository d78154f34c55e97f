import { testKernel } from 'tenon-di/testing';
import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(
  `
  export interface Command { type: string }
  export class Create implements Command { type = 'create'; name = '' }
  export class Remove implements Command { type = 'remove'; id = 0 }
  export class Purge extends Remove { all = true }
  export interface Handler<C extends Command> { name: string; handle(command: C): void }
  @Service() export class Creates implements Handler<Create> { name = 'creates'; handle(_: Create) {} }
  @Service() export class Removes implements Handler<Remove> { name = 'removes'; handle(_: Remove) {} }

  export interface Sink<T> { name: string; take: (value: T) => void }
  @Service() export class Dates implements Sink<Date> { name = 'dates'; take = () => {}; }
  export interface Hears<in T> { name: string; hear: (event: T) => void }
  @Service() export class HearsRemove implements Hears<Remove> { name = 'remove'; hear = () => {}; }
  @Service() export class HearsCommand implements Hears<Command> { name = 'command'; hear = () => {}; }
  export interface Gives<out T> { name: string; last?: T }
  @Service() export class GivesPurge implements Gives<Purge> { name = 'purge'; }
  export interface Cache<T = any> { name: string; last?: T }
  @Service() export class Memory implements Cache { name = 'memory'; }
  @Service() export class Creations implements Cache<Create> { name = 'creations'; }

  export interface Reader { read(): string }
  export interface Writer { write(): void }
  @Service() export class Disk implements Reader, Writer { name = 'disk'; read = () => ''; write() {} }
  @Service() export class Tape implements Reader { name = 'tape'; read = () => ''; }
  @Service() export class Mailer { name = 'mailer'; send() {} close() {} }
  @Service() export class Bulk extends Mailer { override name = 'bulk'; }
  export type Sender = Pick<Mailer, 'name' | 'send'>;
  export type Medium = Tape | Mailer;

  @Service() export class Wild {
    constructor(readonly any: Handler<any>[], readonly bound: Handler<Command>[], readonly unknown: Sink<unknown>[],
      readonly never: Sink<never>[], readonly one: Sink<any>, readonly loose: Cache<Remove>, readonly exact: Cache<Create>,
      readonly caches: Cache<Create>[], readonly undeclared: Handler<Purge>[]) {}
  }
  @Service() export class Varied {
    constructor(readonly heard: Hears<Purge>[], readonly exact: Hears<Remove>, readonly given: Gives<Command>, readonly none: Gives<Create>[]) {}
  }
  @Service() export class Composed {
    constructor(readonly both: Reader & Writer, readonly all: (Writer & Reader)[], readonly picked: Sender,
      readonly omitted: Omit<Mailer, 'close'>, readonly frozen: Readonly<Disk>, readonly nested: Readonly<Pick<Tape, 'name'>>,
      readonly union: (Tape | Disk)[], readonly aliased: Medium[], readonly later: Lazy<Pick<Disk, 'name'>>) {}
  }
  export const keys = { handlers: idOf<Handler<any>>(), commands: idOf<Handler<Command>>(), sink: idOf<Sink<any>>(),
    sender: idOf<Sender>(), dates: idOf<Sink<Date>>(), removed: idOf<Cache<Remove>>() };
`,
  { check: true },
);
const { s } = app;
const namesIn = (service) =>
  Object.fromEntries(
    Object.entries(service).map(([key, value]) => [
      key,
      [typeof value === 'function' ? value() : value]
        .flat()
        .map(({ name }) => name)
        .join(),
    ]),
  );

describe.each(ways)('through %s', (way) => {
  test('a wildcard takes every instantiation that TypeScript allows', async () => {
    expect(namesIn((await app.start(way)).get(s.Wild))).toEqual({
      any: 'creates,removes',
      bound: 'creates,removes',
      unknown: '',
      never: 'dates',
      one: 'dates',
      loose: 'memory',
      exact: 'creations',
      caches: 'memory,creations',
      undeclared: '',
    });
  });

  test('"in" and "out" follow what is declared, and an exact provider still wins', async () => {
    expect(namesIn((await app.start(way)).get(s.Varied))).toEqual({
      heard: 'remove,command',
      exact: 'remove',
      given: 'purge',
      none: '',
    });
  });

  test('views, intersections and unions ask for the types that they are made of', async () => {
    expect(namesIn((await app.start(way)).get(s.Composed))).toEqual({
      both: 'disk',
      all: 'disk',
      picked: 'mailer',
      omitted: 'mailer',
      frozen: 'disk',
      nested: 'tape',
      union: 'disk,tape',
      aliased: 'tape,mailer,bulk',
      later: 'disk',
    });
  });

  test('get chooses as a parameter does', async () => {
    const container = await app.start(way);
    expect(['sink', 'sender', 'removed'].map((key) => container.get(s.keys[key]).name)).toEqual([
      'dates',
      'mailer',
      'memory',
    ]);
    expect(await codes(() => container.get(s.keys.handlers))).toBe('service-ambiguous');
  });
});

test('definitions, autoconfigure and bind use the same rule', async () => {
  const container = await app.start('boot', {
    configure(builder) {
      expect(builder.definitions(s.keys.commands).map((it) => it.info().name)).toEqual(['Creates', 'Removes']);
      builder.autoconfigure(s.keys.handlers).lifetime('transient');
      builder.bind({ type: s.keys.dates }, { name: 'bound' });
    },
  });
  expect(container.get(s.Creates)).not.toBe(container.get(s.Creates));
  expect(container.get(s.Wild).one.name).toBe('bound');
});

test('a test replaces the service that a wider key leads to, for everyone', async () => {
  const container = await testKernel(app.kernel()).replace(s.keys.sink, { name: 'fake' }).boot();
  expect([container.get(s.Wild).never[0].name, container.get(s.Dates).name]).toEqual(['fake', 'fake']);
});

describe('generic services', async () => {
  const generic = await application(
    `
    export interface Owned { owner: string }
    export interface Doc { owner: string; text: string }
    export interface Note extends Owned { text: string }
    export interface Ping { at: number }
    export interface Odd { owner: number }
    export interface Validator<T> { check(value: T): string }
    @Service() export class OwnerCheck<T extends Owned> implements Validator<T> { check = (value: T) => value.owner; }
    @Service() export class Checks {
      constructor(readonly doc: Validator<Doc>[], readonly note: Validator<Note>[], readonly ping: Validator<Ping>[],
        readonly odd: Validator<Odd>[], readonly text: Validator<string>[], readonly all: Validator<any>[]) {}
    }
    export interface Health { ok: boolean }
    @Service() export class Queue<T> implements Health { ok = true; jobs: T[] = []; }
    @Service() export class Unused<T> implements Health { ok = true; last?: T; }
    @Service() export class Plain<T = string> implements Health { ok = true; last?: T; }
    @Service({ public: false }) export class Dropped { constructor(queue: Queue<Ping>) {} }
    @Service() export class Monitor { constructor(readonly checks: Health[]) {} }
    @Service() export class Worker { constructor(readonly docs: Queue<Doc>, readonly notes: Lazy<Queue<Note>>) {} }
    export interface Transport { name: string }
    @Service() export class Smtp implements Transport { name = 'smtp'; }
    @Service() export class Sender<T extends Transport> { constructor(readonly transport: T) {} }
    export interface Deps { transport: Smtp }
    @Service() export class Picker<D extends { transport: unknown }> { constructor(readonly transport: D['transport']) {} }
    @Service() export class Picks { constructor(readonly picker: Picker<Deps>) {} }`,
    { check: true },
  );

  test.each(ways)('serve only the arguments that meet their constraint, through %s', async (way) => {
    const counts = Object.values((await generic.start(way)).get(generic.s.Checks)).map(({ length }) => length);
    expect([counts, generic.warnings]).toEqual([[1, 1, 0, 0, 0, 2], []]);
  });

  test.each(ways)('are in a collection by the instances that are in use, through %s', async (way) => {
    const container = await generic.start(way);
    const { docs, notes } = container.get(generic.s.Worker);
    const expected = [docs, notes(), container.get(generic.s.Plain)];
    expect(container.get(generic.s.Monitor).checks.map((check) => expected.indexOf(check))).toEqual([0, 1, 2]);
  });

  test('take a dependency by its constraint, or by a field of their argument', async () => {
    const container = await generic.start();
    const transports = [container.get(generic.s.Sender), container.get(generic.s.Picks).picker].map(
      (it) => it.transport,
    );
    expect(transports).toEqual([{ name: 'smtp' }, { name: 'smtp' }]);
  });
});

describe('wrappers', async () => {
  const wrapped = await application(
    `
    export interface Handler<C> { run(command?: C): string }
    export class A { a = 1 } export class B { b = 1 } export class C { c = 1 } export class D { d = 1 }
    @Service() @Tag('handler') export class HandlesA implements Handler<A> { run = () => 'a'; }
    @Service() @Tag('handler') export class HandlesB implements Handler<B> { run = () => 'b'; }
    @Service() export class Echo<T extends C> implements Handler<T> { run = () => 'echo'; }
    @Service({ decorates: idOf<Handler<any>>() }) export class Logged<T> implements Handler<T> {
      constructor(readonly inner: Handler<T>) {}
      run = () => 'log ' + this.inner.run();
    }
    @Service({ decorates: idOf<Handler<any>>(), decorationPriority: 1 }) export class Timed implements Handler<any> {
      constructor(readonly inner: Handler<any>) {}
      run = () => 'time ' + this.inner.run();
    }
    @Service({ decorates: idOf<Handler<B>>(), decorationPriority: -1 }) export class OnlyB implements Handler<B> {
      constructor(readonly inner: Handler<B>) {}
      run = () => 'only ' + this.inner.run();
    }
    @Service() export class Bus {
      constructor(readonly a: Handler<A>, readonly b: Handler<B>, readonly c: Handler<C>, readonly all: Handler<any>[],
        readonly tagged: Tagged<'handler', Handler<any>>, readonly plain: HandlesA, readonly d?: Handler<D>) {}
    }
    export interface Feed { read(): string }
    export interface Health { healthy(): boolean }
    @Service() @Tag('role') export class Http implements Feed, Health { read = () => 'http'; healthy = () => true; }
    @Service({ decorates: idOf<Feed>() }) export class Cached implements Feed {
      constructor(readonly inner: Pick<Feed, 'read'>) {}
      read = () => 'cached ' + this.inner.read();
    }
    @Service() export class Roles { constructor(readonly feeds: Tagged<'role', Feed>, readonly checks: Tagged<'role', Health>) {} }`,
    { check: true },
  );

  test.each(ways)('a generic one wraps every instantiation, and makes up none, through %s', async (way) => {
    const { a, b, c, all, tagged, plain, d } = (await wrapped.start(way)).get(wrapped.s.Bus);
    expect([a, b, c, plain].map((handler) => handler.run())).toEqual([
      'log time a',
      'only log time b',
      'log time echo',
      'a',
    ]);
    expect([all.map((it) => [a, b, c].indexOf(it)), tagged.map((it) => [a, b].indexOf(it)), d]).toEqual([
      [0, 1, 2],
      [0, 1],
      undefined,
    ]);
  });

  test('a tag stays with the inner service for a type that the wrapper lacks', async () => {
    const { feeds, checks } = (await wrapped.start()).get(wrapped.s.Roles);
    expect([feeds[0].read(), checks[0].healthy()]).toEqual(['cached http', true]);
  });
});

test('a generic class from a declaration file keeps its type arguments apart', async () => {
  const foreign = await application(`
    import { AsyncLocalStorage } from 'node:async_hooks';
    export interface User { name: string } export interface Post { title: string }
    @Service() export class Makers {
      @Factory() users() { return new Map<string, User>(); }
      @Factory() storage(): AsyncLocalStorage<User> { return new AsyncLocalStorage(); }
      @Factory() trace(): AsyncLocalStorage<Post> { return new AsyncLocalStorage(); }
    }
    @Service() export class App {
      constructor(readonly users: Map<string, User>, readonly a: AsyncLocalStorage<User>, readonly b: AsyncLocalStorage<Post>,
        readonly posts?: Map<string, Post>, readonly own = new Map()) {}
    }`);
  const container = await foreign.start('boot', { configure: (builder) => void builder.register(TextEncoder) });
  const { users, a, b, posts, own } = container.get(foreign.s.App);
  expect([a === b, posts, own === users, container.get(Map) === users]).toEqual([false, undefined, false, true]);
  expect((await failure(() => container.get(a.constructor))).code).toBe('service-ambiguous');
});

test("the argument of a method's parameter is narrower or wider as a whole, never in part each way", async () => {
  const lists = await application(
    `
    export interface Row { id: number }
    export interface Takes<T> { name: string; take(value: T): void }
    const takes = <T>(name: string): Takes<T> => ({ name, take() {} });
    @Service() export class Takers {
      @Factory() narrower() { return takes<Row[][]>('narrower'); }
      @Factory() wider() { return takes<readonly (readonly Row[])[]>('wider'); }
      @Factory() mixed() { return takes<readonly Row[][]>('mixed'); }
    }
    @Service() export class Asker {
      constructor(readonly lists: Takes<(readonly Row[])[]>[], readonly wild: Takes<unknown[]>[]) {}
    }`,
    { check: true },
  );
  expect(namesIn((await lists.start()).get(lists.s.Asker))).toEqual({ lists: 'narrower,wider', wild: 'narrower' });
});
