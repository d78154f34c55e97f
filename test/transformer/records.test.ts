import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../support/compile.js';
import { load, needsOf, recordOf } from './records.js';
import { expectedMisuses, misuses, samples } from './samples.js';

const { dir, diagnostics } = compile(samples, { check: true });
const [needs, heirs, bases, annotated, odd, domain] = await Promise.all(
  ['needs', 'heirs', 'bases', 'annotated', 'odd', 'domain/pricing'].map((name) => load(dir, `dist/${name}.js`)),
);
const needsOfClass = (target) => needsOf(recordOf(target));
const keysOf = (target) =>
  Object.fromEntries(Object.entries(needsOfClass(target)).map(([name, need]) => [name, need.key]));
const t = (name) => `app/types#${name}`;
const mailer = { kind: 'type', key: t('Mailer') };

test('sound code has no diagnostics', () => expect(diagnostics).toEqual([]));

describe('keys', () => {
  test('follow the declaration, however the type is spelled', () => {
    expect(Object.values(needsOfClass(needs.Spellings))).toEqual(Array(10).fill(mailer));
  });

  test('name defaults, namespaces, globals, built-in modules and values', () => {
    expect(keysOf(needs.Names)).toEqual({
      fallback: t('Fallback'),
      gateway: t('Billing.Gateway'),
      date: 'globalThis#Date',
      decoder: 'string_decoder#StringDecoder',
      bare: 'string_decoder#StringDecoder',
      color: t('Color'),
      instance: t('Smtp'),
      value: t('Smtp'),
      limits: t('typeof limits'),
      type: t('typeof Smtp'),
    });
    expect(keysOf(needs.Library).schema).toMatch(/^zod#ZodType<string,string,/);
  });

  test('hold type arguments, defaults filled in', () => {
    const repo = (argument) => t(`Repo<${argument}>`);
    expect(keysOf(needs.Generics)).toEqual({
      bare: repo(t('User')),
      full: repo(t('User')),
      aliased: repo(t('User')),
      nested: repo(repo(t('Post'))),
      list: repo(`ReadonlyArray<${t('User')}>`),
      union: repo(`Union<${t('Post')},${t('User')},null>`),
      literal: repo('"a,\\"b>"'),
      port: repo(t('Port')),
      shape: repo('Object<Field<"a",Function<number,void>>,Optional<"b",string>>'),
      pair: repo(`Tuple<${t('User')},1>`),
    });
  });

  test('an alias of an unnamed type is a key of its own', () => {
    const names = ['Clock', 'Port', 'Level', 'Json', `Handler<${t('User')}>`, 'Flags', 'Settings', 'Both', 'Hosts'];
    expect(Object.values(needsOfClass(needs.Aliases))).toMatchObject(
      names.map((name) => ({ kind: 'type', key: t(name) })),
    );
  });

  test('idOf gives the same ones', () => {
    expect(annotated.ids).toEqual([t(`Repo<${t('User')}>`), t('Clock'), t('Smtp')]);
  });
});

describe('needs', () => {
  test('every optional form', () => {
    const optional = { ...mailer, absent: 'undefined' };
    expect(needsOfClass(needs.Optionals)).toEqual({
      union: optional,
      nullable: { ...mailer, absent: 'null' },
      both: optional,
      aliased: optional,
      initialized: optional,
      inferred: { ...optional, key: t('Smtp') },
      marked: optional,
    });
  });

  test('every form of list', () => {
    const all = { kind: 'all', key: t('Mailer') };
    expect(needsOfClass(needs.Lists)).toEqual({
      a: all,
      b: all,
      c: all,
      d: all,
      aliased: { ...all, alias: t('Mailers') },
      frozen: { ...all, alias: `globalThis#Readonly<Array<${t('Mailer')}>>` },
      rest: all,
    });
    expect(
      recordOf(needs.Lists)
        .parameters.map(({ rest }) => rest === true)
        .indexOf(true),
    ).toBe(6);
  });

  test('marker types, nested and through aliases', () => {
    const named = { kind: 'named', id: 'n', key: t('Mailer') };
    expect(needsOfClass(needs.Markers)).toEqual({
      param: { kind: 'param', name: 'p', as: 'string' },
      typed: { kind: 'param', name: 'p' },
      named,
      tagged: { kind: 'tagged', tag: 't', key: t('Mailer') },
      locator: { kind: 'locator', tag: 't', key: t('Mailer') },
      lazy: { kind: 'lazy', of: mailer },
      current: { kind: 'current', of: { kind: 'type', key: t('User') } },
      from: { kind: 'param', name: 'mail.from', as: 'string' },
      setting: { kind: 'env', name: 'SIZE', as: 'number' },
      later: { kind: 'lazy', of: named },
      lazyList: { kind: 'lazy', of: { kind: 'all', key: t('Mailer') } },
      lazyMaybe: { kind: 'lazy', of: { ...mailer, absent: 'undefined' } },
      maybeLazy: { kind: 'lazy', of: mailer, absent: 'undefined' },
    });
  });

  test('how a variable is parsed', () => {
    expect(Object.values(needsOfClass(needs.Variables)).map(({ as, absent }) => (absent ? [as, absent] : as))).toEqual([
      'string',
      'number',
      'boolean',
      ['debug', 'info'],
      ['red', 'green'],
      ['off', 'on'],
      ['number', 'undefined'],
      ['number', 'undefined'],
    ]);
  });

  test('what cannot be autowired is a value', () => {
    const value = (text) => ({ kind: 'value', text });
    expect(needsOfClass(needs.Values)).toEqual({
      text: value('string'),
      texts: value('string[]'),
      anything: value('any'),
      shape: value('{ a: 1 }'),
      either: { ...value('Mailer | User'), anyOf: [t('Mailer'), t('User')] },
      '#5': { kind: 'type', key: t('Deps') },
      size: { ...value('number'), absent: 'undefined' },
    });
  });

  test('the longest overload counts, and what another leaves out is optional', () => {
    expect(needsOfClass(needs.Overloaded)).toEqual({
      mailer,
      user: { kind: 'type', key: t('User'), absent: 'undefined' },
    });
  });

  test('only members that are not optional are required', () => {
    expect(recordOf(needs.Spellings).parameters[0].need.requires).toEqual(['send']);
    expect(recordOf(needs.Names).parameters[2].need.requires).toEqual(
      expect.arrayContaining(['getDate', 'toISOString']),
    );
  });

  test('a generic class keeps its parameters', () => {
    const record = recordOf(needs.Store);
    expect(record).toMatchObject({
      key: 'app/needs#Store<$0>',
      provides: [t('Reader<Array<$0>>')],
      typeDefaults: [t('User')],
    });
    expect(keysOf(needs.Store)).toEqual({ repo: t('Repo<$0>'), item: '$0' });
  });
});

describe('inheritance', () => {
  const timed = { clock: { kind: 'type', key: t('Clock') }, zone: { kind: 'param', name: 'zone', as: 'string' } };

  test('a constructor comes through generic bases, with its place', () => {
    const { provides, members, parameters } = recordOf(heirs.Posts);
    expect(provides).toEqual([
      `app/bases#Base<${t('Post')},"posts">`,
      `app/heirs#Middle<${t('Post')}>`,
      t(`Reader<${t('Post')}>`),
      t(`Repo<${t('Post')}>`),
    ]);
    expect(members).toEqual(['[Symbol.asyncDispose]', 'find', 'save', 'source', 'table']);
    expect(parameters).toMatchObject([
      { name: 'source', file: 'src/bases.ts', line: 5, need: { key: t(`Repo<Array<${t('Post')}>>`) } },
      { name: 'table', file: 'src/bases.ts', line: 6, need: { kind: 'param', name: 'posts' } },
    ]);
    expect(recordOf(bases.Base)).toMatchObject({ role: 'plain', abstract: true });
  });

  test('through a mixin', () => {
    expect(needsOfClass(heirs.Mixed)).toEqual(timed);
    expect(recordOf(heirs.Mixed).provides).toEqual(expect.arrayContaining(['app/bases#Stamped', 'app/bases#Timed']));
  });

  test('through forwarded arguments, a computed type and a declaration file', () => {
    expect(needsOfClass(heirs.Forwarding)).toEqual(timed);
    expect(needsOfClass(heirs.Picked)).toEqual({ mailer });
    expect(recordOf(heirs.Bus).provides[0]).toMatch(/^events#EventEmitter</);
    expect(needsOfClass(heirs.Bus).options.absent).toBe('undefined');
  });

  test('an intersection provides its parts', () => {
    expect(recordOf(heirs.Twofold).provides).toEqual([t('Both'), t('Mailer'), t(`Reader<${t('Post')}>`)]);
  });
});

describe('annotations', () => {
  const methods = Object.fromEntries(recordOf(annotated.Factories).methods.map((method) => [method.name, method]));

  test.each(['ByNamespace', 'ByBarrel', 'ByConstant', 'ByTag', 'ByCustomTag'])('%s is a service', (name) => {
    expect(recordOf(annotated[name]).role).toBe('service');
    expect(Object.getOwnPropertySymbols(annotated[name])).toEqual([]);
  });

  test('arguments stay expressions', () => {
    expect(recordOf(annotated.ByNamespace).values).toEqual([[{ priority: 1, decorates: t('Mailer') }]]);
    expect(recordOf(annotated.ByTag)).toMatchObject({
      annotations: [
        { kind: 'tag', value: 0 },
        { kind: 'tag', value: 1 },
      ],
      values: [['a', { key: 'k' }], ['b']],
    });
    expect(recordOf(annotated.ByCustomTag).values[0][Symbol.for('tenon-di.use')].args).toEqual([
      'route',
      { path: '/' },
    ]);
    expect(methods.handle.annotations.map(({ kind }) => kind)).toEqual(['custom', 'tag']);
  });

  test('an abstract class may carry tags and factories', () => {
    expect(recordOf(annotated.TaggedBase)).toMatchObject({
      role: 'plain',
      methods: [{ product: { key: t('Clock') } }],
    });
  });

  test.each([
    ['plain', t(`Repo<${t('User')}>`), undefined],
    ['inferred', t('Smtp'), undefined],
    ['promised', t('Smtp'), true],
    ['like', t('Mailer'), true],
    ['sometimes', t('Clock'), true],
    ['thenable', 'app/annotated#Query', undefined],
    ['settings', t('Settings'), undefined],
    ['size', undefined, undefined],
    ['start', undefined, true],
  ])('the method %s', (name, key, isAsync) => {
    expect([methods[name].product?.key, methods[name].async]).toEqual([key, isAsync]);
  });

  test("a factory's parameters, and what its product provides", () => {
    expect(needsOf(methods.plain)).toEqual({ mailer });
    expect(methods.inferred.product).toEqual({
      key: t('Smtp'),
      provides: [t('Mailer')],
      members: ['send'],
      inferred: true,
      witness: 'send',
    });
    expect(methods.decoder.static).toBe(true);
  });

  test('classes from declaration files say where they are imported', () => {
    const decoder = { 'string_decoder#StringDecoder': ['node:string_decoder', 'StringDecoder'] };
    expect(recordOf(annotated.Factories).foreign).toEqual(decoder);
    expect(recordOf(needs.Names).foreign).toEqual({ ...decoder, 'globalThis#Date': ['', 'Date'] });
  });
});

describe('plain classes', () => {
  test('each has a key of its own', () => {
    const classes = [
      odd.Object,
      odd.default,
      odd.Outer.Same,
      odd.Other.Same,
      odd.Held,
      odd.made[0],
      odd.first(),
      odd.second(),
      odd.$Größe,
    ];
    expect(classes.map((each) => recordOf(each).key)).toEqual([
      'app/odd#Object',
      'app/odd#default',
      'app/odd#Outer.Same',
      'app/odd#Other.Same',
      'app/odd#Held',
      'app/odd~1#anonymous',
      'app/odd~1#Local',
      'app/odd~2#Local',
      'app/odd#%24Größe',
    ]);
    expect(recordOf(odd.Outer.Same).header).not.toBe(recordOf(odd.Other.Same).header);
  });

  test('behave as before', () => {
    expect([odd.Object.count, Object.keys(odd.Object), odd.Held.name]).toEqual([2, ['count'], 'Held']);
  });

  test('members are left out when they cannot all be known', () => {
    expect([recordOf(odd.Open).members, recordOf(odd.Map).members]).toEqual([undefined, []]);
  });

  test('include takes only those that can be constructed', () => {
    const roles = [domain.Pricing, domain.Rule, domain.Money, domain.local()].map((each) => recordOf(each).role);
    expect(roles).toEqual(['included', 'plain', 'plain', 'plain']);
  });

  test('a file with nothing to record is untouched', () => {
    expect(readFileSync(join(dir, 'dist/untouched.js'), 'utf8')).toBe('export const sum = (a, b) => a + b;\n');
  });
});

test('each misuse is reported at its line', () => {
  const found = compile({ 'wrong.ts': misuses }).diagnostics.map((text) =>
    text.replace(/^src\/wrong\.ts:(\d+) TS(\d+) .*/, '$1 $2'),
  );
  expect(found.sort()).toEqual([...expectedMisuses].sort());
});
