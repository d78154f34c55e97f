import { lazy, ref, tagged } from 'tenon-di/kernel';
import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(`
  export class Link {
    next: Link | undefined;
    constructor(next?: unknown, fails?: unknown) { if (fails === 'fail') throw new Error('deep'); this.next = next as Link; }
    async open() {}
  }
  @Service() export class Anchor {}
`);
const { Link } = app.s;

const chain = (length, adjust) => (builder) => {
  for (let n = 0; n < length; n++)
    adjust(builder.register(`link${n}`, Link).args(...(n + 1 < length ? [ref(`link${n + 1}`)] : [])), n);
};

function lengthOf(link) {
  let length = 0;
  for (let at = link; at; at = at.next) length++;
  return length;
}

describe.each(ways)('through %s', (way) => {
  test.each([
    ['singletons', () => {}],
    ['transients', (link) => link.lifetime('transient')],
    ['scoped services', (link) => link.lifetime('scoped')],
    ['singletons and transients in turn', (link, n) => link.lifetime(n % 2 ? 'transient' : 'singleton')],
    ['asynchronous singletons', (link) => link.init('open')],
    ['scoped services on an asynchronous one', (link, n) => (n === 4999 ? link.init('open') : link).lifetime('scoped')],
  ])('a chain of 5,000 %s resolves', async (_what, adjust) => {
    const container = await app.start(way, { configure: chain(5000, adjust) });
    expect(lengthOf(await container.createScope().getAsync('link0'))).toBe(5000);
  });
});

test('the longest chain of scoped services that compiles also resolves, and a longer one is refused', async () => {
  const start = (length) =>
    app.start('boot', { configure: chain(length, (link) => link.lifetime('scoped').dispose('open')) });
  expect(lengthOf((await start(6000)).createScope().get('link0'))).toBe(6000);
  expect(await codes(() => start(6001))).toBe('limit-exceeded');
});

test.each(['singleton', 'transient'])(
  'an error at the end of a long %s chain has a short message',
  async (lifetime) => {
    const adjust = (link, n) => (n === 4999 ? link.args(undefined, 'fail') : link).lifetime(lifetime);
    const container = await app.start('boot', { configure: chain(5000, adjust) });
    const error = await failure(() => container.get('link0'));
    expect(error.cause.message).toBe('deep');
    expect(error.message).toMatch(/^link4999 failed to start: deep\nWhile making link0 → link1 .*….* link4999\.$/);
    expect(error.message.length).toBeLessThan(500);
  },
);

test('a cycle of 5,000 services is reported, and a Lazy mends it', async () => {
  const ring = (close) => app.kernel({ configure: chain(5000, (link, n) => n === 4999 && link.args(close('link0'))) });
  expect((await failure(() => ring(ref).compile())).message).toMatch(/\(4989 more\)/);
  expect((await ring(lazy).boot()).get('link0')).toBeInstanceOf(Link);
});

describe('generated code grows linearly', () => {
  const sizeOf = async (configure) =>
    (await (await app.kernel({ configure }).compile()).render('container.js')).code.length;

  test('with levels of transient diamonds', async () => {
    const diamonds = (levels) => (builder) => {
      for (let n = 0; n < levels; n++) {
        const below = n === 0 ? [] : [[ref(`a${n - 1}`), ref(`b${n - 1}`)]];
        for (const side of 'ab')
          builder
            .register(side + n, Link)
            .args(...below)
            .lifetime('transient');
      }
    };
    expect(await sizeOf(diamonds(40))).toBeLessThan(2.2 * (await sizeOf(diamonds(20))));
  });

  test('with many services that each want one large collection', async () => {
    const crowd = (count) => (builder) => {
      for (let n = 0; n < count; n++) {
        builder.register(`member${n}`, Link).tag('t');
        builder.register(`user${n}`, Link).args(tagged('t'));
      }
    };
    expect(await sizeOf(crowd(400))).toBeLessThan(2.2 * (await sizeOf(crowd(200))));
  });
});
