import { join } from 'node:path';
import fc from 'fast-check';
import { processConfig, runtime } from 'tenon-di/config';
import { concat, env, param } from 'tenon-di/kernel';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { settings } from '../properties/settings.js';
import { failure, ways } from '../support/application.js';
import { project } from './support.js';

const outcome = (booting) =>
  booting.then(
    (container) => container.parameter('v'),
    (error) => error.problems.map(({ code, message }) => `${code} ${message}`).join('\n'),
  );

/** The variable as read at boot, in a dump, and by bundle config while building. */
function readers(files) {
  const app = project(files);
  const bundle = {
    name: 'b',
    schema: z.object({ v: z.unknown() }),
    load: (builder, { v }) => builder.setParameter('v', v),
  };
  return [...ways, 'building'].map((way) => [
    way,
    (expression, variables) => {
      const configure = (builder) =>
        way === 'building'
          ? builder.addConfig('b', { v: env(expression) })
          : builder.setParameter('v', env(expression));
      const options = { env: variables, configure, bundles: way === 'building' ? [bundle] : [] };
      return outcome(app.start(way === 'dump' ? way : 'boot', options));
    },
    app,
  ]);
}

const invalid = (text) => expect.stringMatching(new RegExp(`^env-invalid .*${text}`));
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each(
  readers({
    bom: '\uFEFFpäss\r\n',
    le: utf16('\uFEFFpäss\r\n'),
    be: utf16('\uFEFFpäss\r\n').swap16(),
    unmarked: utf16('päss\r\n'),
    empty: '',
    legacy: Buffer.from('päss', 'latin1'),
    utf32: Buffer.from([0xff, 0xfe, 0, 0, 0x70, 0, 0, 0]),
    cyrillic: utf16('пароль 1'),
    'services.yaml': `parameters:
      dir: /srv
      port: 80
      list: [1]
      odd: '%%port%%'
      host: '%env(HOST)%.org'
      url: '%env(resolve:URL)%'
      env(HOST): example
      env(URL): none
      env(ZONE): eu`,
  }),
)('a variable (%s)', (_, read, app) => {
  const file = (name) => read('file:F', { F: join(app.root, name) });

  it('file: decodes UTF-8 and UTF-16, and refuses the rest', async () => {
    for (const name of ['bom', 'le', 'be', 'unmarked']) expect(await file(name), name).toBe('päss\r\n');
    expect(await file('empty')).toBe('');
    for (const name of ['legacy', 'utf32', 'cyrillic', '.'])
      expect(await file(name)).toEqual(invalid('UTF-8 or UTF-16'));
  });

  it('json: refuses a number that would lose digits', async () => {
    const kept =
      '[9007199254740991, -0, 0.0, 1.50, 1E21, 0.10000000000000001, 5e-324, "9007199254740993", "\\\\", "\\"1e999"]';
    expect(await read('json:J', { J: kept })).toEqual(JSON.parse(kept));
    for (const number of ['9007199254740993', '-12345678901234567890', '1e400', '1e-400', '0.12345678901234567891'])
      expect(await read('json:J', { J: `{"a\\\\": [${number}]}` }), number).toEqual(invalid('digits'));
  });

  it('resolve: fills in parameters and variables, once', async () => {
    const V = '%dir%/a:%port% %host% %odd% 100%% 5% %env(OTHER)% %env(ZONE)% %kernel.environment%';
    expect(await read('resolve:V', { V, OTHER: '%dir%' })).toBe('/srv/a:80 example.org %port% 100% 5% %dir% eu test');
    expect(await read('resolve:V', { V: '%host%', HOST: 'a' })).toBe('a.org');
    expect(await read('json:resolve:V', { V: '{"port": %port%}' })).toEqual({ port: 80 });
  });

  it.each(['p%40secret%21', '%list%', '%url%', '%env(UNSET)%', '%env(int:V)%', '%constructor%'])(
    'resolve: refuses %j without showing it',
    async (V) => {
      const message = await read('resolve:V', { V });
      expect(message).toEqual(invalid('V must be .*Write %% for a percent sign'));
      expect(message).not.toContain(V.split('%')[1]);
    },
  );
});

describe.each(ways)('a variable at a runtime key (%s)', (way) => {
  const app = project('');
  const start = (schema, reference, variables, use = (it) => it) => {
    const load = (builder, { key }) => builder.setParameter('v', use(key));
    const bundles = [{ name: 'b', schema: z.object({ key: schema }), load }];
    return outcome(app.start(way, { bundles, env: variables, configure: (b) => b.addConfig('b', { key: reference }) }));
  };

  it.each([
    [z.int().min(1).max(65535), 'int:', '80', '-5', 'at least 1'],
    [z.number().lt(1).multipleOf(0.1), 'float:', '0.3', '0.35', 'a multiple of 0.1'],
    [z.int32(), 'float:', '7', '7.5', 'a whole number'],
    [z.string().length(2), '', '😀é', 'secret', 'at most 2 characters long'],
    [z.string().regex(/^<\/script>$/i), '', '</SCRIPT>', 'secret', String.raw`text that matches /^<\/script>$/i`],
    [z.email(), '', 'a@example.org', 'secret', 'text in the format "email"'],
    [z.url({ protocol: /^smtps?$/ }), '', 'smtp://h', 'http://secret', 'a URL whose protocol matches /^smtps?$/'],
    [z.string().startsWith('sk_'), '', 'sk_1', 'secret', 'text that starts with "sk_"'],
    [z.enum(['a', 'b']).default('a'), '', 'b', 'secret', 'one of "a","b"'],
    [z.array(z.string().min(2)), 'csv:', 'ab,cd', 'secret,', 'a list whose every item is at least 2 characters long'],
    [z.object({ n: z.int().max(1) }), 'json:', '{"n":1}', '{"n":2}', 'a map whose "n" is at most 1'],
    [z.record(z.string(), z.int()), 'json:', '{}', '{"secret":""}', 'a map whose every value is a number'],
    [z.object({ n: z.int().optional() }), 'json:', '{}', '{"secret":1}', 'a map with no key but "n"'],
    [z.record(z.enum(['a', 'b']), z.int()), 'json:', '{"a":1,"b":2}', '{"a":1}', 'a map with the key "b"'],
    [
      z.partialRecord(z.enum(['a', 'b']), z.int()),
      'json:',
      '{"a":1}',
      '{"secret":1}',
      'a map with no key but "a", "b"',
    ],
    [
      z.record(z.string().max(1), z.int()),
      'json:',
      '{"a":1}',
      '{"secret":1}',
      'a map whose every key is at most 1 character long',
    ],
    [z.tuple([z.string(), z.int()]), 'json:', '["a",1]', '["a","secret"]', 'a list whose item 2 is a number'],
    [z.tuple([z.string()]), 'csv:', 'a', 'a,secret', 'at most 1 item long'],
    [
      z.object({ a: z.int() }).and(z.object({ b: z.int() })),
      'json:',
      '{"a":1,"b":2}',
      '{"a":1}',
      'a map with the key "b"',
    ],
    [z.string().min(5).pipe(z.string()), '', 'abcde', 'a', 'at least 5 characters long'],
    [z.object({ n: z.number().pipe(z.int().max(5)) }), 'json:', '{"n":5}', '{"n":6}', 'a map whose "n" is at most 5'],
    [z.record(z.int(), z.int()), 'json:', '{"1":1}', '{"secret":1}', 'a map whose every key is a number'],
    [z.xor([z.string().min(1), z.string().min(2)]), '', 'a', 'secret', 'a value that only one of its options takes'],
    [z.object({ n: z.never().optional() }), 'json:', '{}', '{"n":1}', 'a map whose "n" is left out'],
    [z.httpUrl(), '', 'http://example.org', 'http:secret.org', 'a URL that starts with http:// or https://'],
    [z.httpUrl(), '', 'http://example.org', 'http://secret', 'a URL whose hostname is allowed by its schema'],
    [z.union([z.literal('auto'), z.url()]), '', 'auto', 'secret', 'one of "auto", or a URL'],
  ])('meets the rules of its schema (%#)', async (schema, processor, good, bad, wanted) => {
    const plain = await outcome(
      app.start('boot', { env: { V: good }, configure: (b) => b.setParameter('v', env(`${processor}V`)) }),
    );
    expect(await start(runtime(schema), env(`${processor}V`), { V: good })).toEqual(plain);
    expect(await start(runtime(schema), env(`${processor}V`), { V: bad })).toBe(
      `env-invalid The value of "b.key", which comes from the variable V, must be ${wanted}.`,
    );
  });

  it('is checked as a whole text, also inside another', async () => {
    const [schema, text] = [runtime(z.string().max(4)), concat(env('A'), ':', env('B'))];
    const inside = (key) => concat('<<', key, '>>');
    expect(await start(schema, text, { A: 'a', B: 'bb' }, inside)).toBe('<<a:bb>>');
    expect(await start(schema, text, { A: 'aa', B: 'bb' }, inside)).toEqual(invalid('A and B, must be at most 4'));
    expect(await start(schema, text, { A: 'aaaaa' })).toMatch(/^env-not-found [^\n]*$/);
  });

  it('is trimmed as its schema says, and may be null by default', async () => {
    expect(await start(runtime(z.string().trim().toLowerCase().max(1)), env('V'), { V: ' A ' })).toBe('a');
    expect(await start(runtime(z.string().min(1)), env('default::V'), {})).toBe(null);
  });

  it('goes through both sides of a pipe, and is coerced inside a value', async () => {
    const level = z
      .string()
      .toLowerCase()
      .pipe(z.enum(['debug', 'info']));
    expect(await start(runtime(level), env('V'), { V: 'DEBUG' })).toBe('debug');
    const schema = runtime(z.object({ level, port: z.coerce.number() }));
    expect(await start(schema, env('json:V'), { V: '{"level":"INFO","port":"5"}' })).toEqual({
      level: 'info',
      port: 5,
    });
  });

  it('gets the defaults of its fields', async () => {
    const schema = z.object({
      a: z.int(),
      tls: z.boolean().default(true),
      pool: z.object({ max: z.int().default(4) }).prefault({}),
    });
    expect(await start(runtime(schema), env('json:V'), { V: '{"a":1}' })).toEqual(schema.parse({ a: 1 }));
  });

  it('is refused where only code could convert it', async () => {
    for (const schema of [z.string().transform(Number), z.stringbool(), z.preprocess(String, z.string())])
      expect(await start(runtime(schema), env('V'), { V: '1' })).toMatch(
        /^config-invalid .*Convert it with a processor/,
      );
    const rewritten = [z.coerce.date(), z.coerce.bigint(), z.url({ normalize: true }), z.string().slugify()];
    for (const schema of rewritten)
      expect(await start(runtime(schema), env('V'), { V: '1' })).toMatch(/^config-invalid .*only its schema's code/);
    for (const inner of [...rewritten, z.string().transform(Number), z.any().default(new Map())]) {
      expect(await start(runtime(z.object({ inner })), env('json:V'), { V: '{}' })).toMatch(
        /^config-invalid .*only its schema's code/,
      );
    }
    expect(await start(runtime(z.stringbool()), env('bool:V'), { V: '1' })).toBe(true);
  });
});

it('the rules of a runtime key agree with zod, and follow it into other config', () => {
  const step = (name, operand) => operand.map((it) => (schema) => schema[name](it));
  const small = fc.integer({ min: 0, max: 4 });
  const texts = fc.string({ unit: fc.constantFrom('a', 'B', ' ', '😀', '\n'), maxLength: 5 });
  const built = (base, steps) =>
    fc.array(fc.oneof(...steps), { maxLength: 3 }).map((all) => all.reduce((it, add) => add(it), base));
  const textSchema = built(z.string(), [
    ...['min', 'max', 'length'].map((name) => step(name, small)),
    ...['startsWith', 'endsWith', 'includes'].map((name) => step(name, texts)),
    ...['trim', 'toUpperCase', 'lowercase'].map((name) => step(name, fc.constant(undefined))),
    step('regex', fc.constantFrom(/^a/gm, /b$/i, /^.$/u)),
  ]);
  const numberSchema = built(z.number(), [
    ...['gt', 'gte', 'lt', 'lte'].map((name) => step(name, small)),
    step('multipleOf', fc.constantFrom(0.1, 2)),
    step('int', fc.constant(undefined)),
  ]);
  const numbers = fc.integer({ min: -10, max: 50 }).map((it) => it / 10);
  const one = fc.oneof(fc.tuple(textSchema, texts), fc.tuple(numberSchema, numbers));
  fc.assert(
    fc.property(one, ([item, value]) => {
      const schema = z.array(item);
      const reference = processConfig(runtime(schema), [env('json:V')]);
      const read = () => processConfig(z.unknown(), [reference], { env: { V: JSON.stringify([value]) } });
      const { data, error } = schema.safeParse([value]);
      if (error) expect(read).toThrow('must be a list whose every item is');
      else expect(read()).toEqual(data);
    }),
    settings(1000),
  );
});

describe.each(['inner first', 'outer first'])('a limit, written %s', (order) => {
  const app = project('');
  const boot = (count, entry, options = {}) => {
    const entries = Array.from({ length: count }, (_, n) => entry(n));
    if (order === 'outer first') entries.reverse();
    const configure = (builder) => entries.forEach(([name, value]) => builder.setParameter(name, value));
    return app.start('boot', { configure, ...options });
  };
  const before = (n) => (n === 0 ? 'x' : param(`p${n - 1}`));

  it.each([
    ['levels', 256, (n) => [`p${n}`, n % 2 ? [before(n)] : { a: before(n) }]],
    ['parameters', 256, (n) => [`p${n}`, before(n)]],
    ['parameters', 256, (n) => [`p${n}`, concat('-', before(n))]],
    ['variables', 100, (n) => [`p${n}`, env(n === 0 ? 'default::V' : `default:p${n - 1}:V${n}`)]],
  ])('allows as many %s as its message says (%i)', async (unit, most, entry) => {
    await boot(most, entry);
    const { code, message } = await failure(() => boot(most + 1, entry));
    expect([code, message]).toEqual([
      'limit-exceeded',
      expect.stringMatching(new RegExp(`ore than ${most} (${unit}|parameters)`)),
    ]);
  });

  it('holds for defaults that bundle config reads', () => {
    const read = (count) => {
      const entries = Array.from({ length: count }, (_, n) => [
        `p${n}`,
        env(n ? `default:p${n - 1}:V${n}` : 'default::V'),
      ]);
      const list = entries.map(([name]) => param(name));
      const options = { parameters: Object.fromEntries(entries), env: {} };
      return processConfig(z.array(z.null()), [order === 'outer first' ? list.reverse() : list], options);
    };
    expect(read(100)).toHaveLength(100);
    expect(() => read(101)).toThrow('More than 100 variables');
  });
});

it('one parameter expands to exactly as much as the message says', () => {
  const expand = (value, p) => () => processConfig(z.unknown(), [value], { parameters: { p } });
  expand(concat(param('p'), 'x'), 'x'.repeat(9_999_999))();
  expect(expand(concat(param('p'), 'xx'), 'x'.repeat(9_999_999))).toThrow('more than 10000000 characters');
  expand([param('p')], Array(499_999).fill(0))();
  expect(expand([param('p')], Array(500_000).fill(0))).toThrow('or 500000 values');
});

describe('many misspelt names', () => {
  const names = Array.from({ length: 120 }, (_, n) => `setting_${n}`);
  const typo = (name) => name.replace('setting', 'settnig');
  const yaml = (line) => names.map(line).join('\n');

  it.each([
    ['parameters', `parameters:\n${yaml((name) => `  ${name}: 1\n  z${name.length}${name}: '%${typo(name)}%'`)}`],
    ['services', `services:\n${yaml((name) => `  ${name}: { class: Node, arguments: ['@${typo(name)}'] }`)}`],
    ['parents', `services:\n${yaml((name) => `  ${name}: { class: Node, parent: ${typo(name)} }`)}`],
    ['config keys', `b:\n${yaml((name) => `  ${typo(name)}: 1`)}`],
  ])('of %s are all reported, and only the first search the long list', async (_, text) => {
    const schema = z.object(Object.fromEntries(names.map((name) => [name, z.int().optional()])));
    const problems = await project(text).problems({ bundles: [{ name: 'b', schema }] });
    expect(problems).toHaveLength(120);
    expect(problems[0]).toContain('Did you mean "setting_0"?');
    expect(problems.filter((it) => it.includes('Did you mean'))).toHaveLength(50);
  });
});
