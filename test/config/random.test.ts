import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { processConfig, toggle } from 'tenon-di/config';
import { env } from 'tenon-di/kernel';
import { afterEach, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { z } from 'zod';
import { settings as settingsFor } from '../properties/settings.js';
import { project } from './support.js';

const settings = settingsFor(40);
const runs = settings.numRuns;
const timeout = 30_000 + runs * 100;

const prototypes = () => [Object, Array, Function].map(({ prototype }) => Reflect.ownKeys(prototype));
const pristine = prototypes();
afterEach(() => expect(prototypes()).toEqual(pristine));

const app = project('');
const db = {
  name: 'db',
  schema: z.object({ a: z.record(z.string(), z.unknown()).optional(), t: toggle(z.object({})) }),
};

function boot(text: string | Uint8Array, options = {}, file = 'services.yaml') {
  writeFileSync(join(app.root, file), text);
  return app.start('boot', { config: file, bundles: [db], ...options });
}

/** A result, or undefined after one of our own errors. */
async function attempt(action: () => unknown) {
  try {
    return await action();
  } catch (error) {
    if (error.name !== 'WiringError' || error.code === 'bundle-failed' || 'cause' in error) throw error;
    expect(error.message).not.toMatch(/made its schema throw|\[object Object\]|\bundefined\b/);
    return undefined;
  }
}

const built = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 10 }).map((parts) => parts.join(''));
const NAMES = ['__proto__', 'constructor', 'prototype', 'toString', 'then', 'a', 'b'];
const anyText = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  built(
    ...NAMES,
    '%',
    '%%',
    '@',
    '$&',
    '${a}',
    '`',
    '"',
    "'",
    '\\',
    '\n',
    ' ',
    '*/',
    '</script>',
    '\u2028',
    'env(',
    ')',
  ),
);
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    anyText,
    fc.integer(),
    fc.constantFrom(null, true, 1.5),
    fc.array(tie('data'), { maxLength: 3 }),
    fc.array(fc.tuple(anyText, tie('data')), { maxLength: 3 }).map(Object.fromEntries),
  ),
}));

it('gives back any data that is escaped', { timeout }, async () => {
  const escape = (value, isKey = false) => {
    if (typeof value === 'string') return value.replaceAll('%', '%%').replace(/^@/, isKey ? '@' : '@@');
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => escape(item));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [escape(key, true), escape(item)]));
  };
  await fc.assert(
    fc.asyncProperty(data, fc.boolean(), async (value, asJson) => {
      const file = {
        parameters: { p: escape(value) },
        services: { a: { class: 'Node', arguments: [escape(value), '%p%'] } },
      };
      const yaml = stringify(file, { defaultStringType: 'QUOTE_DOUBLE', doubleQuotedAsJSON: true });
      const container = await (asJson ? boot(JSON.stringify(file), {}, 'a.json') : boot(yaml));
      expect(JSON.stringify([container.parameter('p'), ...container.get('a').args])).toBe(
        JSON.stringify([value, value, value]),
      );
    }),
    settings,
  );
});

it('fills in parameters and variables once, whatever they hold', { timeout }, async () => {
  const part = fc.oneof(fc.constantFrom({ name: '%p%' }, { name: '%env(V)%' }), anyText);
  await fc.assert(
    fc.asyncProperty(fc.array(part), anyText, anyText, async (parts, p, V) => {
      const text = `<${parts.map((it) => it.name ?? it.replaceAll('%', '%%')).join('')}`;
      const wanted = `<${parts.map((it) => (it.name ? (it.name === '%p%' ? p : V) : it)).join('')}`;
      let loaded;
      const container = await boot(
        JSON.stringify({ parameters: { text }, db: { a: { text } } }),
        {
          env: { V },
          bundles: [{ ...db, load: (_builder, config) => (loaded = config.a.text) }],
          configure: (builder) => builder.setParameter('p', p),
        },
        'a.json',
      );
      expect([container.parameter('text'), loaded]).toEqual([wanted, wanted]);
    }),
    settings,
  );
});

it('reads a variable while building as it does at boot', { timeout }, async () => {
  const steps = built(
    'int:',
    'float:',
    'bool:',
    'not:',
    'json:',
    'csv:',
    'base64:',
    'trim:',
    'default::',
    'default:a:',
    'default:',
    'constructor:',
    ':',
  );
  const value = fc.oneof(
    anyText,
    fc.json({ maxDepth: 2 }),
    fc.base64String(),
    fc.constantFrom('1', '3.9', 'on', '', undefined),
  );
  await fc.assert(
    fc.asyncProperty(
      steps.map((it) => it.split(':').slice(-4).join(':')),
      fc.constantFrom('V', '__proto__', 'toString'),
      value,
      async (chain, name, V) => {
        const variable = env(chain + name);
        const configure = (builder) => (builder.setParameter('a', '7'), builder.setParameter('p', variable));
        const atBoot = await attempt(async () => [(await boot('', { env: { V }, configure })).parameter('p')]);
        const early = await attempt(() =>
          processConfig(z.array(z.unknown()), [[variable]], { env: { V }, parameters: { a: '7' } }),
        );
        expect(JSON.stringify(early)).toBe(JSON.stringify(atBoot));
      },
    ),
    settings,
  );
});

it('answers any YAML-like text with a container or its own error', { timeout }, async () => {
  const noise = built(
    ...NAMES,
    ': ',
    '- ',
    '? ',
    '\n',
    '\n  ',
    '\n    ',
    '\t',
    '[',
    ']',
    '{',
    '}',
    ', ',
    '&x ',
    '*x',
    '<<: ',
    '|',
    '>',
    '"',
    "'",
    '#',
    '%',
    '@',
    '!',
    '!!int ',
    '!service ',
    '---\n',
    '...\n',
    '%YAML 1.1\n',
    '\0',
    '\uFEFF',
    '~',
    '.nan',
  );
  const start = fc.constantFrom(
    '',
    'parameters:\n  ',
    'parameters:\n  p: ',
    'services:\n  ',
    'services:\n  a: ',
    'db:\n  a: ',
    'db: {a: {',
    'imports: ',
    'when@test: ',
  );
  const text = fc.oneof(
    fc.tuple(start, noise).map((parts) => parts.join('')),
    fc.uint8Array(),
  );
  await fc.assert(
    fc.asyncProperty(
      text,
      fc.constantFrom('services.yaml', 'services.yaml', 'a.json'),
      async (content, file) => void (await attempt(() => boot(content, {}, file))),
    ),
    { ...settings, numRuns: runs * 3 },
  );
});

it('answers any value under any key of a service in the same way', { timeout }, async () => {
  const keys =
    'class arguments calls tags bind factory constructor parent alias decorates decoration_priority decoration_inner_name decoration_on_invalid deprecated public shared lifetime abstract synthetic provides dispose eager priority'.split(
      ' ',
    );
  // Imports run code, so no word may lead out of the project's folder.
  const word = fc.constantFrom(
    ...NAMES,
    'Node',
    'add',
    'make',
    'name',
    'method',
    'tag',
    '$a',
    'index_1',
    '99999999999',
    '~',
    'true',
    '1',
    "''",
    "'@a'",
    "'@?b'",
    "'@.inner'",
    'a.inner',
    "'@b.inner'",
    "'%p%'",
    "'%a%'",
    "'%env(V)%'",
    "'#'",
    "'a#b<'",
    "'./#a'",
    "'Node::create'",
    "'::'",
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      word,
      fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join(', ')}]`),
      fc.tuple(word, tie('value')).map(([key, item]) => `{${key}: ${item}}`),
      fc
        .tuple(
          fc.constantFrom(
            '!tagged_iterator',
            '!tagged_locator',
            '!service',
            '!service_closure',
            '!service_locator',
            '!iterator',
          ),
          tie('value'),
        )
        .map((parts) => parts.join(' ')),
    ),
  }));
  const entry = fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 }).map(
    (fields) =>
      `{${Object.entries({ class: 'Node', ...fields })
        .map((pair) => pair.join(': '))
        .join(', ')}}`,
  );
  const id = fc.constantFrom('b', 'b', 'b', 'constructor', 'Node', '_defaults', '_instanceof', "''");
  await fc.assert(
    fc.asyncProperty(
      entry,
      id,
      fc.oneof(entry, value, fc.constant('{class: Node}')),
      value,
      async (a, name, b, imports) => {
        await attempt(() => boot(`parameters: {p: 1}\nservices:\n  a: ${a}\n  ${name}: ${b}`, { env: { V: 'v' } }));
        await attempt(() => boot(`imports: [${imports}]`));
      },
    ),
    { ...settings, numRuns: runs * 2 },
  );
});
