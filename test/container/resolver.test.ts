import { lazy, locator, ref, tagged } from 'tenon-di/kernel';
import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(`
  export const state = { made: 0, failing: false };
  @Service() export class Falsy {
    @Factory({ id: 'zero' }) zero(): number { state.made++; return 0; }
    @Factory({ id: 'nothing' }) nothing(): Falsy | undefined { state.made++; return undefined; }
    @Factory({ id: 'scoped', lifetime: 'scoped' }) scoped(): Falsy | undefined { state.made++; return undefined; }
  }
  @Service() export class Pool { constructor(readonly url: Env<'URL'> = '') { if (state.failing) throw new Error('refused ' + url); } }
  @Service({ lifetime: 'transient' }) export class Query { constructor(readonly pool: Pool) {} }
  @Service() export class Api { constructor(readonly a: Query, readonly b: Query) {} }

  @Service() export class Hen { constructor(readonly egg: Lazy<Egg>) {} }
  @Service() export class Egg { constructor(readonly hen: Hen) {} }
  @Service() export class Eager { constructor(other: Lazy<Other>) { other(); } }
  @Service() export class Other { constructor(eager: Eager) {} }
  @Service({ lifetime: 'transient' }) export class Ping { constructor(pong: Lazy<Pong>) { pong(); } }
  @Service({ lifetime: 'transient' }) export class Pong { constructor(ping: Ping) {} }
  @Service({ lifetime: 'transient' }) export class Branch { constructor(readonly grow: Lazy<Branch>) {} }

  export const order: string[] = [];
  @Service({ lifetime: 'transient' }) export class Twig { constructor() { order.push('twig'); } }
  @Service() export class Trunk { constructor() { order.push('trunk'); } }
  @Service({ lifetime: 'scoped' }) export class Crown {
    constructor(readonly a: Twig, trunk: Trunk, query: Query, readonly b: Twig) { if (order.push('crown') > 9) throw new Error('top'); }
  }

  export class Box { args: unknown[]; constructor(...args: unknown[]) { this.args = args; } }
`);
const { s } = app;

const namesakes = await application(`
  ${['Map', 'Object', 'Root', 'Symbol', 'Error', 'root', 'scope', 'singleton', 'Größe', '$'].map((name) => `@Service({ lifetime: 'transient' }) @Tag('t') export class ${name} {}`).join('\n')}
  @Service() export class Class { constructor(readonly all: Locator<'t', object>) {} }
`);

const HOSTILE = [
  '"',
  "'",
  '`${x}`',
  '\\',
  'a\nb',
  '\u2028',
  '__proto__',
  'constructor',
  '*/ //',
  '</script>',
  '\ud800',
  '$0',
  '1',
  'new',
];

describe.each(ways)('through %s', (way) => {
  test('a singleton or scoped service is made once, also when it is falsy', async () => {
    const container = await app.start(way);
    const scope = container.createScope();
    s.state.made = 0;
    const fetchAll = () => [container.get('zero'), container.get('nothing'), scope.get('scoped')];
    expect([fetchAll(), fetchAll()]).toEqual([
      [0, undefined, undefined],
      [0, undefined, undefined],
    ]);
    expect(s.state.made).toBe(3);
  });

  test('a transient is new at every injection, and containers share nothing', async () => {
    const [one, two] = [await app.start(way), await app.start(way)];
    const { a, b } = one.get(s.Api);
    expect(a).not.toBe(b);
    expect(a.pool).toBe(b.pool);
    expect(two.get(s.Pool)).not.toBe(a.pool);
  });

  test('a constructor’s error has the chain and the cause, hides variables, and caches nothing', async () => {
    const container = await app.start(way, { env: { URL: 'db://hunter2' } });
    s.state.failing = true;
    const error = await failure(() => container.get(s.Api));
    s.state.failing = false;
    expect(error).toMatchObject({ code: 'construction-failed', cause: { message: 'refused db://hunter2' } });
    expect(error.message).toBe('Pool failed to start: refused ***\nWhile making Api → Query → Pool.');
    expect(container.get(s.Api).a.pool).toBeInstanceOf(s.Pool);
  });

  test('arguments are made from left to right, and an error names the one that failed', async () => {
    const container = await app.start(way);
    s.order.length = 0;
    s.state.failing = true;
    expect(() => container.createScope().get(s.Crown)).toThrow('While making Crown → Query → Pool.');
    s.state.failing = false;
    const scope = container.createScope();
    expect(scope.get(s.Crown).a).not.toBe(scope.get(s.Crown).b);
    expect(s.order).toEqual(['twig', 'trunk', 'twig', 'twig', 'crown']);
    s.order.length = 9;
    expect(() => container.createScope().get(s.Crown)).toThrow(/^Crown failed to start: top$/);
  });

  test('a Lazy closes a cycle, unless it is called during construction', async () => {
    const container = await app.start(way);
    expect(container.get(s.Hen).egg().hen).toBe(container.get(s.Hen));
    expect(container.get(s.Branch).grow().grow()).toBeInstanceOf(s.Branch);
    for (const key of [s.Eager, s.Other, s.Ping, s.Pong])
      expect(await codes(() => container.get(key))).toBe('service-circular');
    expect(() => container.get(s.Eager)).toThrow('Eager → Other → Eager');
  });

  test('classes may have the names of globals and of the generated code’s own variables', async () => {
    const { all } = (await namesakes.start(way)).get(namesakes.s.Class);
    expect(
      all
        .keys()
        .map((key) => all.get(key).constructor.name)
        .join(' '),
    ).toBe('Map Object Root Symbol Error root scope singleton Größe $');
  });

  test.each(HOSTILE)('%j stays text as an id, a tag, a key, a parameter and a value', async (text) => {
    const container = await app.start(way, {
      configure(builder) {
        builder.setParameter(text, { [text]: text });
        builder.register(text, s.Box).args(text).tag(text, { key: text }).lifetime('transient');
        builder
          .register('user', s.Box)
          .args(locator(text), tagged(text, { indexBy: 'key' }), { [text]: ref(text) }, lazy(text));
      },
    });
    const [found, map, record, later] = container.get('user').args;
    for (const box of [container.get(text), found.get(text), map.get(text), Object.values(record)[0], later()])
      expect(box.args).toEqual([text]);
    expect(Object.entries(container.parameter(text))).toEqual([[text, text]]);
    expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
  });

  test('numbers keep their exact value', async () => {
    const values = [-0, NaN, -Infinity, 1e21, 2n ** 70n, null, undefined, [[1], { a: -1 }]];
    const container = await app.start(way, { configure: (builder) => builder.register('box', s.Box).args(...values) });
    expect(container.get('box').args).toEqual(values);
  });
});
