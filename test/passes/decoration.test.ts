import { locator, ref } from 'tenon-di/kernel';
import { describe, expect, test } from 'vitest';
import { application, codes, ways } from '../support/application.js';

const app = await application(`
  export interface Readable { read(): string }
  export interface Feed extends Readable {}
  export interface Closable { close(): void }
  export const [feed, closable] = [idOf<Feed>(), idOf<Closable>()];
  @Service() @Tag('source', { key: 'web' }) export class Http implements Feed, Closable { read() { return 'http'; } close() {} }
  @Service() export class Reader {
    constructor(readonly feed: Feed, readonly readable: Readable, readonly all: Feed[], readonly http: Http, readonly closable: Closable,
      readonly sources: Locator<'source', Feed>) {}
  }
  export class Wrap implements Feed {
    constructor(readonly label: string, readonly inner?: Feed) {}
    read() { return this.label + '(' + this.inner?.read() + ')'; }
  }
  export class Sub extends Http { constructor(readonly inner: Lazy<Http>) { super(); } override read() { return 'sub(' + this.inner().read() + ')'; } }
  export class Disk implements Feed { read() { return 'disk'; } }
  export class Box { constructor(readonly content: unknown) {} }
`);
const { s } = app;
const wrap = (builder, label, key, options) => builder.register(label, s.Wrap).args(label).decorates(key, options);

describe.each(ways)('through %s', (way) => {
  const read = async (configure) => {
    const { feed, readable, all, http, closable, sources } = (await app.start(way, { configure })).get(s.Reader);
    return [feed, readable, ...all, sources.get('web'), http, closable].map((it) => it.read()).join(' ');
  };

  test('wrappers of an interface stack by priority, take the tags, and leave the class reachable', async () => {
    const stack = 'outer(inner(http))';
    expect(
      await read((builder) => (wrap(builder, 'outer', s.feed), wrap(builder, 'inner', s.feed, { priority: 1 }))),
    ).toBe(`${stack} ${stack} ${stack} ${stack} http http`);
  });

  test('a wrapper of a class stands in everywhere, inside the wrappers of its interface', async () => {
    const stack = 'type(sub(http))';
    expect(await read((builder) => (wrap(builder, 'type', s.feed), builder.register(s.Sub).decorates(s.Http)))).toBe(
      `${stack} ${stack} ${stack} ${stack} sub(http) sub(http)`,
    );
  });

  test('in a collection the wrapper has the place of the wrapped service', async () => {
    const configure = (builder) => {
      builder.register(s.Disk).priority(1);
      builder.definition(s.Http).primary();
      wrap(builder, 'w', s.feed).priority(9);
    };
    expect(await read(configure)).toBe('w(http) w(http) disk w(http) w(http) http http');
  });

  test('a wrapper of an id keeps that id as its key, and the wrapped class answers to its own type', async () => {
    const container = await app.start(way, {
      configure(builder) {
        builder.definition(s.Http).primary();
        builder.register('disk', s.Disk).tag('t');
        builder.register('box', s.Box).args(locator('t'));
        wrap(builder, 'w', 'disk');
        builder.register('raw', s.Box).args(ref('w.inner'));
      },
    });
    const feeds = [
      container.get('disk'),
      container.get('box').content.get('disk'),
      container.get(s.Disk),
      container.get('raw').content,
    ];
    expect(feeds.map((it) => it.read())).toEqual(['w(disk)', 'w(disk)', 'disk', 'disk']);
  });

  test('a missing target is an error, drops the wrapper, or is passed as undefined', async () => {
    const start = (onMissing) =>
      app.start(way, {
        configure: (builder) => (builder.definition(s.Http).primary(), wrap(builder, 'w', 'nope', { onMissing })),
      });
    expect(await codes(() => start(undefined))).toBe('service-not-found');
    expect((await start('ignore')).has('w')).toBe(false);
    expect((await start('undefined')).get('nope').read()).toBe('w(undefined)');
  });
});

test('a type that only a wrapper provides can be wrapped in turn', async () => {
  const configure = (builder) => {
    wrap(builder, 'inner', s.feed).provides('app/other#Extra');
    builder.register('outer', s.Box).args(ref('.inner')).decorates('app/other#Extra');
  };
  expect((await app.start('boot', { configure })).get('app/other#Extra').content.read()).toBe('inner(http)');
});

test.each(['plain', 'other'])(
  'a wrapper of "%s" takes it through a type that only an alias ties to it',
  async (key) => {
    const configure = (builder) => {
      builder.remove(s.Reader);
      builder.value('plain', { read: () => 'plain' });
      builder.alias('other', 'plain');
      builder.alias(s.feed, key);
      wrap(builder, 'a', key);
      wrap(builder, 'b', key);
    };
    expect((await app.start('boot', { configure })).get(s.feed).read()).toBe('b(a(plain))');
  },
);

test('a pass that reads a tag gets the wrapper', async () => {
  let ids;
  const configure = (builder) => {
    wrap(builder, 'w', s.feed);
    builder.addPass({ name: 'read', process: (it) => (ids = it.tagged('source').map(({ id }) => id)) });
  };
  await app.kernel({ configure }).compile();
  expect(ids).toEqual(['w']);
});

test.each([
  ['service-ambiguous', (builder) => (builder.register(s.Disk), wrap(builder, 'w', s.feed))],
  ['service-circular', (builder) => (wrap(builder, 'a', 'b'), wrap(builder, 'b', 'a'))],
  ['service-circular', (builder) => wrap(builder, 'a', 'a')],
  [
    'lifetime-captive',
    (builder) => (builder.definition(s.Http).lifetime('scoped'), builder.remove(s.Reader), wrap(builder, 'w', s.feed)),
  ],
])('%s', async (code, configure) => {
  expect(await codes(() => app.kernel({ configure }).compile())).toContain(code);
});
