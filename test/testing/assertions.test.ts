import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { concat, env, lazy, locator, param, ref, tagged } from 'tenon-di/kernel';
import { expectBuilder, matchers } from 'tenon-di/testing';
import { describe, expect, test } from 'vitest';
import { s, shop, shopKernel } from './support.js';

expect.extend(matchers);

const builder = await shopKernel({
  configure(builder) {
    builder.register('request').synthetic();
    builder.alias('mail', s.Smtp);
    builder.alias('old-links', 'links');
    builder.value('date', new Date(0));
    builder.setParameter('host', 'example.test');
    builder.setParameter('url', concat('https://', param('host')));
    builder.register('base', s.Holder).abstract();
    builder.register('child').parent('base');
    builder.register(s.Loud).decorates(s.keys.mailer, { priority: 3 });
    builder
      .register('holder', s.Holder)
      .arg('other', { to: [ref('links')], port: env('int:PORT') })
      .call('add', 1)
      .call('add', ref(s.Spam), 'x');
    builder
      .register('listed', s.Holder)
      .args(locator({ a: ref(s.Spam), b: ref('gone', { optional: true }) }), tagged('filter'));
    builder.register('by-tag', s.Holder).args(builder.inline(s.Holder).args(1), locator('filter'));
    builder.value('locator', locator('filter', { indexBy: false, exclude: s.Spam }));
  },
}).load();

const file = join(shop.root, 'services.js');
const other = { to: [ref(s.Links)], port: env('int:PORT') };

const holding = [
  ['toHaveService', s.Smtp],
  ['toHaveService', s.keys.filter, s.Links],
  ['toHaveService', 'mail', s.Smtp],
  ['toHaveService', 'date', Date],
  ['toHaveService', 'child', s.Holder],
  ['toHaveSyntheticService', 'request'],
  ['toHaveAlias', 'mail'],
  ['toHaveAlias', 'mail', s.Smtp],
  ['toHaveAlias', 'old-links', s.Links],
  ['toHaveParameter', 'host'],
  ['toHaveParameter', 'url', 'https://example.test'],
  ['toHaveArgument', 'holder', 'other'],
  ['toHaveArgument', 'holder', 1, other],
  ['toHaveArgument', 'holder', 'other', { to: expect.any(Array), port: expect.anything() }],
  ['toHaveArgument', 'listed', 'other', tagged('filter')],
  ['toHaveArgument', 'by-tag', 0, builder.inline(s.Holder).args(1)],
  ['toHaveLocator', 'listed', { b: ref('gone', { optional: true }), a: s.Spam }],
  ['toHaveLocator', 'by-tag', { spam: s.Spam, links: s.Links }, 'other'],
  ['toHaveLocator', 'locator', { links: 'links' }],
  ['toHaveMethodCall', 'holder', 'add'],
  ['toHaveMethodCall', 'holder', 'add', [ref(s.Spam), 'x'], 1],
  ['toHaveMethodCall', 'holder', 'add', undefined, 0],
  ['toHaveTag', s.Spam, { tag: 'filter' }],
  ['toHaveTag', s.Links, 'filter', { key: 'links' }],
  ['toHaveParent', 'child'],
  ['toHaveParent', 'child', 'base'],
  ['toHaveDecoration', s.Loud],
  ['toHaveDecoration', s.Loud, s.keys.mailer, { priority: 3, onMissing: 'error' }],
  ['toHaveResource', file],
  ['toHaveResource', pathToFileURL(file)],
  ['toHaveResource', 'dist/services.js'],
];

/** First what the failure must say. */
const failing = [
  [
    /^Expected: a service 'Newsleter'\nFound: no such service.*Smtp.*\nNear matches: Newsletter$/,
    'toHaveService',
    'Newsleter',
  ],
  [
    /Smtp of the class Spam\nFound: the service Smtp of the class Smtp \(.*services.ts:\d+\)/,
    'toHaveService',
    s.Smtp,
    s.Spam,
  ],
  ['a synthetic service Smtp\nFound: the service Smtp', 'toHaveSyntheticService', s.Smtp],
  ['Near matches: request', 'toHaveSyntheticService', 'requests'],
  ['The aliases are: mail, old-links\nNear matches: mail', 'toHaveAlias', 'mailer'],
  ['no such alias', 'toHaveAlias', s.Smtp],
  ["'mail' for Spam\nFound: an alias for Smtp", 'toHaveAlias', 'mail', s.Spam],
  ['Near matches: host', 'toHaveParameter', 'hosts'],
  ["with the value 'x'\nFound: the value 'example.test'", 'toHaveParameter', 'host', 'x'],
  ['with the value undefined', 'toHaveParameter', 'host', undefined],
  ["1 (other) = { to: [ref('links')], port: env('int:PORT') }", 'toHaveArgument', 'holder', 'held'],
  ['to: [lazy(Links)]', 'toHaveArgument', 'holder', 1, { ...other, to: [lazy(s.Links)] }],
  ['to: [ref(Spam)]', 'toHaveArgument', 'holder', 1, { ...other, to: [ref(s.Spam)] }],
  ["to: [ref('old-links')]", 'toHaveArgument', 'holder', 1, { ...other, to: [ref('old-links')] }],
  ["to: ['links']", 'toHaveArgument', 'holder', 1, { ...other, to: ['links'] }],
  ['with the value { to: [ref(Links)] }', 'toHaveArgument', 'holder', 1, { to: other.to }],
  ['with the value Any<String>', 'toHaveArgument', 'holder', 1, expect.any(String)],
  ["tagged('filter', { indexBy: 'key' })", 'toHaveArgument', 'listed', 1, tagged('filter', { indexBy: 'key' })],
  ['an inline Holder with [1]', 'toHaveArgument', 'by-tag', 0, builder.inline(s.Holder).args(2)],
  ["Found: the locator { a: ref(Spam), b: ref('gone', { optional: true }) }", 'toHaveLocator', 'listed', { a: s.Spam }],
  ["{ spam: ref(Spam), links: ref('links') }", 'toHaveLocator', 'by-tag', { spam: s.Links, links: s.Spam }],
  ['no locator in', 'toHaveLocator', 'by-tag', { spam: s.Spam, links: s.Links }, 0],
  ['no locator in', 'toHaveLocator', 'holder', {}],
  ["the calls: 0: add(1), 1: add(ref(Spam), 'x')\nNear matches: add", 'toHaveMethodCall', 'holder', 'adds'],
  ['a call add() on holder', 'toHaveMethodCall', 'holder', 'add', []],
  ['a call add(1) on holder at index 1', 'toHaveMethodCall', 'holder', 'add', [1], 1],
  ['Near matches: filter', 'toHaveTag', s.Spam, 'filters'],
  ["attributes {}\nFound: the tags: 'filter' { key: 'spam' }", 'toHaveTag', s.Spam, 'filter', {}],
  ['Found: no parent', 'toHaveParent', 'base'],
  ["Found: the parent 'base'", 'toHaveParent', 'child', 'holder'],
  ['it decorates nothing', 'toHaveDecoration', s.Smtp],
  ['of Spam by Loud\nFound: it decorates Mailer', 'toHaveDecoration', s.Loud, s.Spam],
  ['with { priority: 3,', 'toHaveDecoration', s.Loud, s.keys.mailer, { priority: 0 }],
  ['Near matches: services.js', 'toHaveResource', 'vices.js'],
];

describe.each([
  ['expectBuilder', expectBuilder],
  ['expect', expect],
])('%s', (_, subject) => {
  test.each(holding)('%s holds, and its negation fails (%#)', (name, ...args) => {
    subject(builder)[name](...args);
    expect(() => subject(builder).not[name](...args)).toThrow(/^Expected: no .*\nFound: ./);
  });

  test.each(failing)('fails with %j, and the negation holds', (message, name, ...args) => {
    expect(() => subject(builder)[name](...args)).toThrow(message);
    subject(builder).not[name](...args);
  });

  test.each([
    ['Near matches: holder', 'toHaveTag', 'holdr', 'filter'],
    ['Found: several: Spam, links', 'toHaveParent', s.keys.filter],
    ['the parameters: held, other\nNear matches: other', 'toHaveArgument', 'holder', 'others'],
  ])('a wrong subject fails both ways: %j', (message, name, ...args) => {
    for (const way of [subject(builder), subject(builder).not]) expect(() => way[name](...args)).toThrow(message);
  });

  test('a builder that was not awaited is refused', () => {
    expect(() => subject(Promise.resolve(builder)).not.toHaveService('a')).toThrow('Await runPass()');
  });
});

test('every assertion is tried both ways', () => {
  const all = new Set(Object.keys(matchers));
  expect([new Set(holding.map(([name]) => name)), new Set(failing.map(([, name]) => name))]).toEqual([all, all]);
});

test('a compiled builder has what the passes left', async () => {
  const compiled = await shopKernel().replaceClass(s.Smtp, s.FakeMailer).compile();
  expect(compiled).toHaveService(s.keys.mailer, s.FakeMailer);
  expect(compiled).not.toHaveService(s.Unused);
});
