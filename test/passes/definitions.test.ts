import { concat, env, lazy, locator, param, placeholder, ref, tagged } from 'tenon-di/kernel';
import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(`
  export interface Mailer { send(): string }
  export const mailerKey = idOf<Mailer>();
  @Service({ priority: 2 }) @Tag('mailer', { key: 'smtp' }) export class Smtp implements Mailer { send() { return 'smtp'; } }
  @Service({ primary: true }) export class Queue implements Mailer { send() { return 'queue'; } }
  @Service() export class Clock { now() { return 1; } }
  @Service() export class Users { constructor(readonly smtp: Smtp, readonly all: Mailer[], readonly byKey: Locator<'mailer', Mailer>) {} }
  export class Fake { constructor(readonly clock: Clock) {} send() { return 'fake'; } }
  export class Report {
    notes: unknown[] = [];
    constructor(readonly clock: Clock, readonly title: string, readonly mailer: Mailer, readonly pages = 1) {}
    note(...args: unknown[]) { this.notes.push(args); }
    static make(title: string) { return new Box('static', title); }
  }
  export class Box {
    args: unknown[]; peer: unknown;
    constructor(...args: unknown[]) { this.args = args; }
    set(peer: unknown) { if (state.failing) throw new Error('no'); this.peer = peer; }
    wrap(...args: unknown[]) { return new Box('method', ...args); }
    async open() { this.args.push('open'); }
  }
  export const state = { failing: false, opened: 0 };
  export function makeBox(...args: unknown[]) { return new Box('function', ...args); }
  export async function makeLater() { return new Box('later'); }
  export function promising() { return Promise.resolve(new Box('promised')); }
  export interface Db { open: boolean }
  export const dbKey = idOf<Db>();
  @Service() export class Dbs { @Factory() async db(): Promise<Db> { state.opened++; return { open: true }; } }
`);
const { s } = app;

describe.each(ways)('through %s', (way) => {
  const start = (configure, options = {}) => app.start(way, { configure, ...options });

  test('arguments go by position or name, and the rest is autowired', async () => {
    const container = await start((builder) =>
      builder.register(s.Report).arg('title', 'Sales').arg(3, 9).arg(2, ref(s.Smtp)),
    );
    expect(container.get(s.Report)).toMatchObject({
      clock: expect.any(s.Clock),
      title: 'Sales',
      mailer: expect.any(s.Smtp),
      pages: 9,
    });
  });

  test('a binding fills parameters by name or type, and loses to an argument', async () => {
    const container = await start((builder) => {
      builder.bind({ name: 'title' }, 'bound');
      builder.bind({ type: s.mailerKey }, ref(s.Smtp));
      builder.register('a', s.Report);
      builder.register('b', s.Report).bind({ name: 'title' }, 'own').arg('mailer', ref(s.Queue));
    });
    expect(['a', 'b'].map((id) => `${container.get(id).title} ${container.get(id).mailer.send()}`)).toEqual([
      'bound smtp',
      'own queue',
    ]);
  });

  test('factories are functions, static methods or methods of a service', async () => {
    const container = await start((builder) => {
      builder.register('box', s.Box);
      builder.register('a').factory(s.makeBox).args(1);
      builder.register('b').factory([s.Report, 'make']).args(2);
      builder.register('c').factory([s.Box, 'wrap']).args(3);
      builder.register('d').factory(s.makeLater);
      builder.register('e').factory(s.promising, { async: true });
      builder.register('f').factory(s.promising);
      builder.register('g', s.Box).init('open');
      builder.alias(s.Box, 'box');
    });
    expect([...'abcdeg'].map((id) => container.get(id).args.join())).toEqual([
      'function,1',
      'static,2',
      'method,3',
      'later',
      'promised',
      'open',
    ]);
    expect(await codes(() => container.get('f'))).toBe('async-required');
  });

  test('references of every kind may be nested in data', async () => {
    const container = await start(
      (builder) => {
        builder.setParameter('host', 'box');
        builder.setParameter('url', concat('db://', param('host'), ':', env('int:PORT')));
        builder.register('box', s.Box).args(
          {
            url: param('url'),
            list: [ref(s.Clock), ref('nope', { optional: true })],
            inline: builder.inline(s.Box).args('in'),
          },
          ref('nope', { optional: true }),
          lazy(s.Clock),
          tagged('mailer', { indexBy: 'key' }),
          tagged('mailer', { exclude: s.Smtp }),
          locator({ clock: ref(s.Clock), gone: ref('nope', { optional: true }) }),
        );
      },
      { env: { PORT: '80' } },
    );
    const clock = container.get(s.Clock);
    const [data, absent, later, map, excluded, found] = container.get('box').args;
    expect(data).toEqual({ url: 'db://box:80', list: [clock], inline: new s.Box('in') });
    expect([absent, later(), [...map.keys()], excluded, found.keys(), found.get('clock')]).toEqual([
      undefined,
      clock,
      ['smtp'],
      [],
      ['clock'],
      clock,
    ]);
  });

  test('a value may be a reference of any kind, also an empty locator', async () => {
    const container = await start((builder) => {
      builder.value('none', locator({}));
      builder.value('clock', ref(s.Clock));
      builder.value('environment', param('kernel.environment'));
    });
    expect([container.get('none').keys(), container.get('environment')]).toEqual([[], 'test']);
    expect(container.get('clock')).toBe(container.get(s.Clock));
  });

  test('a child inherits all but the tags, and adds to the arguments', async () => {
    const container = await start((builder) => {
      builder.register('base', s.Box).args('a', 'b').call('set', 1).lifetime('transient').tag('unread').abstract();
      builder.register('child').parent('base').args('c').arg(0, 'A');
      builder.register('user', s.Box).args(ref('child'));
    });
    expect(container.get('child')).toMatchObject({ args: ['A', 'b', 'c'], peer: 1 });
    expect(container.get('child')).not.toBe(container.get('user').args[0]);
    expect(await codes(() => container.get('base'))).toBe('service-abstract');
  });

  test('a child that has inherited is no rival of its parent for the next child', async () => {
    const container = await start((builder) => {
      builder.register('base', s.Box).args('a').provides('app#Crate');
      for (const id of ['one', 'two']) builder.register(id).parent('app#Crate');
    });
    expect(['one', 'two'].map((id) => container.get(id).args)).toEqual([['a'], ['a']]);
  });

  test.each(['a', 'b', 'c'])('a setter closes a cycle among singletons that is entered at %s', async (entry) => {
    const container = await start((builder) => {
      builder.register('a', s.Box).call('set', ref('b'));
      builder.register('b', s.Box).args(ref('c'));
      builder.register('c', s.Box).args(ref('a'), lazy('c')).lifetime('transient');
    });
    s.state.failing = true;
    expect(await codes(() => container.get(entry))).toBe('construction-failed');
    s.state.failing = false;
    container.get(entry);
    expect(container.get('a').peer).toBe(container.get('b'));
    expect(container.get('b').args[0].args[0]).toBe(container.get('a'));
  });

  test.each([
    ['a class', (builder) => builder.register(s.Smtp, s.Fake), 'fake'],
    ['a value', (builder) => builder.value(s.Smtp, { name: 'value' }), 'value'],
  ])('%s replaces a service on every edge', async (_what, configure, expected) => {
    const container = await start(configure);
    const { smtp, all, byKey } = container.get(s.Users);
    expect(smtp.name ?? smtp.send()).toBe(expected);
    expect(all).toHaveLength(2);
    for (const other of [all[0], byKey.get('smtp'), container.get(s.Smtp)]) expect(other).toBe(smtp);
  });

  test('a value replaces a factory’s product, so the factory never runs', async () => {
    s.state.opened = 0;
    const container = await start((builder) => builder.value(s.dbKey, { open: false }));
    expect([container.get(s.dbKey), s.state.opened]).toEqual([{ open: false }, 0]);
  });

  test('an alias decides a type, and has a visibility of its own', async () => {
    const container = await start((builder) => {
      builder.alias(s.mailerKey, s.Smtp);
      builder.alias('hidden', s.Clock, { public: false });
      builder.register(s.Report).arg('title', '');
      builder.remove(s.Dbs);
    });
    expect(container.get(s.Report).mailer).toBe(container.get(s.Smtp));
    expect(await codes(() => container.get('hidden'))).toBe('service-private');
    expect(container.has(s.dbKey)).toBe(false);
  });
});

test.each([
  [
    'argument-unresolvable',
    /placeholder for "title": the report’s heading/,
    (b) => b.register(s.Report).arg('title', placeholder('the report’s heading')),
  ],
  ['argument-unresolvable', /"title" of type string/, (b) => b.register(s.Report)],
  ['argument-unresolvable', /its autowiring is off/, (b) => b.register(s.Fake).autowire(false)],
  ['invalid-definition', /no parameter "cloks"[^]*Did you mean "clock"/, (b) => b.register(s.Fake).arg('cloks', 1)],
  ['invalid-definition', /gets 2 arguments, but takes 1: clock/, (b) => b.register(s.Fake).args(ref(s.Clock), 1)],
  ['invalid-definition', /no method "sned" to call[^]*Did you mean "send"/, (b) => b.register(s.Fake).call('sned')],
  ['invalid-definition', /no method "build" to make x with/, (b) => b.register('x').factory([s.Clock, 'build'])],
  ['invalid-definition', /x has no class/, (b) => b.register('x')],
  ['invalid-definition', /synthetic singleton/, (b) => b.register('x').synthetic().lifetime('singleton')],
  ['invalid-definition', /parameter "p" has no value. It holds a service/, (b) => b.setParameter('p', [ref(s.Clock)])],
  [
    'type-mismatch',
    /needs Clock for "clock", but gets Smtp, which lacks "now"/,
    (b) => b.register(s.Fake).args(ref(s.Smtp)),
  ],
  [
    'type-mismatch',
    /needs Mailer for "mailer", but gets Clock/,
    (b) => (b.alias(s.mailerKey, s.Clock), b.register(s.Report).arg(1, '')),
  ],
  ['type-mismatch', /needs a string for "title", but gets a number/, (b) => b.register(s.Report).arg('title', 5)],
  ['type-mismatch', /needs string for "title", but gets Clock/, (b) => b.register(s.Report).arg('title', ref(s.Clock))],
  [
    'service-abstract',
    /gets base for/,
    (b) => (b.register('base', s.Box).abstract(), b.register('x', s.Box).args(ref('base'))),
  ],
  ['service-not-found', /parent "bsae"/, (b) => b.register('x').parent('bsae')],
  ['service-not-found', /An alias needs the service "nope"/, (b) => b.alias('x', 'nope')],
  ['service-circular', /Parents form a cycle/, (b) => (b.register('x').parent('y'), b.register('y').parent('x'))],
  ['service-circular', /Aliases form a cycle: x → y → x/, (b) => (b.alias('x', 'y'), b.alias('y', 'x'))],
  [
    'service-circular',
    /only on a singleton/,
    (b) => b.register('x', s.Box).call('set', ref('x')).lifetime('transient'),
  ],
  ['service-circular', /starts asynchronously/, (b) => b.register('x', s.Box).call('set', ref('x')).init('open')],
  ['parameter-circular', /a → b → a/, (b) => (b.setParameter('a', param('b')), b.setParameter('b', [param('a')]))],
  ['env-unknown-processor', /Did you mean "int"/, (b) => b.setParameter('a', env('itn:X'))],
])('%s: %s', async (code, message, configure) => {
  const error = await failure(() => app.kernel({ configure }).compile());
  expect([...new Set(error.problems.map((problem) => problem.code))]).toEqual([code]);
  expect(error.message).toMatch(message);
});

test('a structural match that the records cannot disprove is allowed', async () => {
  const configure = (builder) => {
    builder.register(s.Fake);
    builder.register('made').factory(s.makeBox);
    builder.register('a', s.Report).arg('title', '').arg('mailer', ref(s.Fake)).arg('clock', ref('made'));
  };
  expect((await app.start('boot', { configure })).get('a').mailer.send()).toBe('fake');
});

test('deprecations and unused bindings are warnings', async () => {
  const configure = (builder) => {
    builder.definition(s.Smtp).deprecated('Use Queue.');
    builder.alias('old', s.Clock, { deprecated: 'Use Clock.' });
    builder.register('x', s.Box).args(ref('old'));
    builder.bind({ name: 'titel' }, '');
  };
  const { warnings } = await app.kernel({ configure }).compile();
  expect(warnings.map(({ code, message }) => `${code} ${message}`)).toEqual(
    expect.arrayContaining([
      'service-deprecated Users uses the deprecated Smtp. Use Queue.',
      'service-deprecated x uses the deprecated alias "old". Use Clock.',
      expect.stringMatching(/^binding-unused No parameter named "titel"/),
    ]),
  );
});

test('a bundle that kept its builder is refused after compiling, also for an id of the application', async () => {
  let kept;
  const bundles = [{ name: 'late', build: (builder) => void (kept = builder) }];
  await app.kernel({ bundles, configure: (builder) => builder.register('x', s.Box) }).compile();
  expect([await codes(() => kept.register('x', s.Box)), await codes(() => kept.alias('x', s.Clock))]).toEqual([
    'invalid-definition',
    'invalid-definition',
  ]);
});

test('a builder can be read, and refuses changes once it is compiled', async () => {
  const { builder } = await app
    .kernel({ configure: (it) => it.register(s.Report).arg('title', 'T').call('note', 1) })
    .compile();
  const report = builder.definition(s.Report);
  expect(report.info()).toMatchObject({
    class: s.Report,
    parameters: ['clock', 'title', 'mailer', 'pages'],
    arguments: new Map([[1, 'T']]),
    calls: [{ method: 'note', args: [1] }],
    lifetime: 'singleton',
    location: { file: expect.stringMatching(/definitions\.test\.ts$/) },
  });
  expect(builder.definition(s.mailerKey).info().class).toBe(s.Queue);
  expect(builder.definitions(s.mailerKey).map((it) => it.info().name)).toEqual(['Smtp', 'Queue']);
  expect(() => builder.definition('Clokc')).toThrow('Did you mean "Clock"?');
  for (const change of [
    () => report.public(false),
    () => builder.register('x'),
    () => builder.setParameter('a', 1),
    () => builder.scan('.'),
  ]) {
    expect(change).toThrow('takes no more changes');
  }
});

test('a scan that is not awaited still takes effect, and its error is not lost', async () => {
  const forgetful = (pattern) => app.kernel({ scan: [], configure: (builder) => void builder.scan(pattern) });
  const compiled = await forgetful('.').compile();
  expect(compiled.builder.has(s.Clock)).toBe(true);
  expect(compiled.warnings).toMatchObject([
    { code: 'not-awaited', location: { file: expect.stringMatching(/definitions\.test/) } },
  ]);
  expect(await codes(() => forgetful('./nope').compile())).toBe('scan-empty');
  const handled = app.kernel({ configure: (builder) => builder.scan('./nope').catch(() => {}) });
  expect((await handled.compile()).warnings).toEqual([]);
});

test('with() makes a copy whose configure runs after the first', async () => {
  const kernel = app.kernel({ configure: (builder) => builder.setParameter('p', 'first') });
  const copy = kernel.with({ configure: (builder) => builder.setParameter('p', `${builder.parameter('p')} second`) });
  expect([(await kernel.boot()).parameter('p'), (await copy.boot()).parameter('p')]).toEqual(['first', 'first second']);
});
