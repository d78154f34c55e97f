import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineBundle } from 'tenon-di/kernel';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { ways } from '../support/application.js';
import { project } from './support.js';

const parameter = async (files, options = {}) => (await project(files).start('boot', options)).parameter('p');

describe('a file as people save it', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const forms = Object.entries({
    'a byte-order mark': (text) => `\uFEFF${text}`,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'UTF-16LE': (text) => utf16(`\uFEFF${text}`),
    'UTF-16BE': (text) => utf16(`\uFEFF${text}`).swap16(),
    'UTF-16 with no mark': utf16,
  });

  it.each(forms)('%s', async (_name, save) => {
    expect(await parameter({ 'a.YML': save('parameters:\n  p: |\n    café\n    二\n') }, { config: 'a.YML' })).toBe(
      'café\n二\n',
    );
    expect(await parameter({ 'a.JSON': save('{\n"parameters": {"p": "café"}\n}') }, { config: '*.json' })).toBe('café');
    expect(await project({ 'services.yaml': save('parameters:\n  p: 1\n  p: 2\n') }).problems()).toEqual([
      expect.stringMatching(/^services.yaml:3 /),
    ]);
  });

  it.each(['', '\n', '# nothing\n', '---\n', '---\n...\n', 'parameters:\nservices:\nimports:\n'])(
    'with nothing in it: %j',
    async (text) => {
      expect(
        await parameter({
          'services.yaml': 'imports: [a.yaml, b.json]\nparameters: {p: 1}\n---\n',
          'a.yaml': text,
          'b.json': '// nothing',
        }),
      ).toBe(1);
    },
  );

  it('with anchors and merge keys', async () => {
    const text =
      'parameters:\n  a: &a {x: 1, y: 1}\n  b: &b {y: 2, z: 2}\n  p:\n    x: 0\n    <<: [*a, *b]\n    list: [*a]\n';
    expect(await parameter(text)).toEqual({ x: 0, y: 1, z: 2, list: [{ x: 1, y: 1 }] });
  });

  it('with the scalars of YAML 1.2', async () => {
    const text =
      "parameters:\n  p: [1_000, 0o17, 0x1f, '007', 2024-01-02, 12:30, ~, !!str 1, {1.10: a, null: b}, '@@x']";
    expect(await parameter(text)).toEqual([
      1000,
      15,
      31,
      '007',
      '2024-01-02',
      '12:30',
      null,
      '1',
      { '1.10': 'a', null: 'b' },
      '@x',
    ]);
  });

  it('warns of a boolean that YAML 1.2 reads as text', async () => {
    const app = project("parameters:\n  quoted: 'no'\n  p: no\n");
    expect((await app.start()).parameter('p')).toBe('no');
    expect(app.warnings.map(app.brief)).toEqual(['services.yaml:3 config-ambiguous']);
  });

  it.each([
    ['parameters:\n\tp: 1\n', 2, /tab/],
    ['parameters:\n  p: 1\n\tq: 1\n', 3, /tab/],
    ['parameters:\n  p: 1\n  p: 2\n', 3, /"p" is a duplicate: line 2/],
    ['services:\n  a: @b\n', 2, /"@" needs quotes/],
    ['parameters:\n  p: %q%\n', 2, /"%" needs quotes/],
    ['parameters:\n  p: [a, %q%]\n', 2, /"%" needs quotes/],
    ['%q%: 1\n', 1, /"%" needs quotes/],
    ['services:\n  a:\n    class: Node\n    public: yes\n', 4, /true or false.*"yes" is text/],
    [Buffer.from('parameters:\n  p: café\n', 'latin1'), 2, /legacy code page/],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), 1, /UTF-32/],
    ['parameters:\n  p: 1\n\x1a', 3, /U\+001A/],
    ['parameters:\n\u00a0\u00a0p: 1\n', 2, /no-break space/],
    ['parameters:\n  p: “a”\n', 2, /typographic/],
    ['parameters:\n  p: 01234\n', 2, /leading zero/],
    ['parameters:\n  p: 12345678901234567890\n', 2, /too big/],
    ['parameters:\n  p: {a:1}\n', 2, /space after/],
    ['parameters:\n  p: *.txt\n', 2, /"\*" needs quotes/],
    ['parameters:\n  p: &a [*a]\n', 2, /inside its own anchor/],
    ['parameters:\n  p: !php/const X\n', 2, /!php\/const/],
    ['parameters:\n  p: !!binary aGk=\n', 2, /!!binary/],
    ['parameters:\n  p: {{ name }}\n', 2, /needs quotes/],
    ["parameters:\n  p: '%env(X)'\n", 2, /closing "%"/],
    ['parameters:\n  p:\u00a01\n  q: 2\n', 2, /no-break space/],
    ["parameters:\n  p: '@x'\n", 2, /cannot hold a service/],
    ['parameters: {}\n---\nservices: {}\n', 2, /second document/],
    ['parameters:\n  p: [1,, 2]\n', 2, /Two commas/],
    ['```yaml\nparameters: {}\n```', 1, /Markdown fence/],
    ['- a\n', 1, /must be a map/],
    ['when@test:\n  when@test: {}\n', 2, /cannot stand inside/],
    ['when@a,b: {}\n', 1, /one environment/],
    ['servces: {}\n', 1, /unknown-bundle.*Did you mean "services"/],
  ])('gets the line and the cause for %j', async (text, line, cause) => {
    const problems = await project({ 'services.yaml': text }).problems();
    expect(problems).toEqual([expect.stringMatching(cause)]);
    expect(problems[0]).toMatch(`services.yaml:${line} `);
  });

  it.each([
    ['{\n"a": 1\n"b": 2}', /^a.json:3 .*comma expected/],
    ["{\n'a': 1}", /^a.json:2 .*double quotes/],
    ['{"parameters": {"a": 1,\n"a": 2}}', /^a.json:2 .*duplicate/],
  ])('gets them for the JSON %j', async (text, cause) => {
    expect(await project({ 'a.json': text }).problems({ config: 'a.json' })).toEqual([expect.stringMatching(cause)]);
  });
});

describe.each(ways)('parameters through %s', (way) => {
  it('stand in keys', async () => {
    const container = await project("parameters:\n  p: {'%k%': 1, '%%k%%': 2, __proto__: {x: 1}}\n  k: key\n").start(
      way,
    );
    expect(Object.entries(container.parameter('p'))).toEqual([
      ['key', 1],
      ['%k%', 2],
      ['__proto__', { x: 1 }],
    ]);
  });

  it("read a file, and use the application's own processor", async () => {
    const app = project({
      'services.yaml': "imports: [shout.js]\nparameters: {p: '%env(shout:trim:file:F)%'}",
      'shout.js':
        "export const shout = (text) => text.toUpperCase();\nexport default (builder) => builder.addEnvProcessor('shout', shout);",
      secret: 'key\n',
    });
    expect((await app.start(way, { env: { F: join(app.root, 'secret') } })).parameter('p')).toBe('KEY');
  });
});

describe('imports', () => {
  const seen = [];
  const log = defineBundle({
    name: 'log',
    schema: z.array(z.string()),
    load: (_builder, config) => seen.splice(0, Infinity, ...config),
  });
  const order = async (files, options) => (
    await project(files).start('boot', { bundles: [log], ...options }),
    [...seen]
  );
  const entries = (...paths) => Object.fromEntries(paths.map((path) => [path, `{"log": ["${path}"]}`]));

  it('mix formats in both directions', async () => {
    const files = {
      'services.yaml': 'imports: [sub/a.js]\nlog: [yaml]',
      'sub/a.js':
        "export default async (builder) => { await builder.import('./b.json'); builder.addConfig('log', ['%js%']); };",
      'sub/b.json':
        '{"$schema": "x", "imports": [{"resource": "%kernel.root%/%kernel.environment%.cjs"}], "log": ["json"]}',
      'test.cjs': "module.exports = (builder) => builder.addConfig('log', ['cjs']);",
    };
    expect(await order(files)).toEqual(['cjs', 'json', '%js%', 'yaml']);
  });

  it('load a directory by its convention', async () => {
    const wanted = [
      'c/packages/a.yml',
      'c/packages/b.json',
      'c/packages/test/a.yaml',
      'c/services.yaml',
      'c/services_test.yaml',
    ];
    const others = [
      'c/packages/ci/a.yaml',
      'c/services_ci.yaml',
      'c/routes.yaml',
      'c/services.old.yaml',
      'c/packages/a.yaml.bak',
      'c/packages/.a.yaml',
    ];
    expect(await order(entries(...others, ...wanted.toReversed()), { config: './c' })).toEqual(wanted);
  });

  it('load globs and plain directories in order, without the file that asks', async () => {
    const files = {
      'services.yaml': "imports: ['*.yaml', 'd/', 'd/*.none', '[x]/all.yaml']",
      '[x]/all.yaml': "imports: ['*.json']",
      ...entries('b.yaml', 'a.yaml', 'd/z.yaml', 'd/e/f.json', '[x]/g.json'),
    };
    expect(await order(files)).toEqual(['a.yaml', 'b.yaml', 'd/e/f.json', 'd/z.yaml', '[x]/g.json']);
  });

  it('run no module just because it lies in a plain directory', async () => {
    const files = { 'services.yaml': 'imports: [d]', 'd/script.js': "throw new Error('ran');", ...entries('d/a.yaml') };
    expect(await order(files)).toEqual(['d/a.yaml']);
  });

  it('take only a whole file URL as one', async () => {
    const app = project("imports: ['file:a.yaml']");
    expect(await app.problems()).toEqual([expect.stringMatching(/import-not-found.*project-\d+.file:a.yaml/)]);
  });

  it('report the faults of all files at once', async () => {
    const app = project({
      'services.yaml': 'imports:\n  - a.yaml\n  - b.yml\n  - c.js\n  - d.js\n  - e.txt\n',
      'a.yaml': 'a: [',
      'b.yaml': '',
      'c.js': 'export default {};',
      'd.js': "export default () => {\n  throw new Error('boom');\n};",
      'e.txt': '',
    });
    expect(await app.problems()).toEqual([
      expect.stringMatching(/^a.yaml:1 config-invalid/),
      expect.stringMatching(/^services.yaml:3 import-not-found.*Did you mean "b.yaml"/),
      expect.stringMatching(/^c.js:1 config-invalid.*function of the builder/),
      expect.stringMatching(/^d.js:2 import-failed.*boom/),
      expect.stringMatching(/^services.yaml:6 config-invalid.*no config file/),
    ]);
  });

  it('find a cycle through a module or a link', async () => {
    const app = project({
      'services.yaml': 'imports: [a.js, link/services.yaml]',
      'a.js': "export default (builder) => builder.import('./services.yaml');",
    });
    symlinkSync(app.root, join(app.root, 'link'), 'junction');
    expect(await app.problems()).toEqual([
      expect.stringMatching(/import-circular.*a.js → .*services.yaml/),
      expect.stringMatching(/import-circular.*link/),
    ]);
  });

  it('excuse only the optional file itself, or with ignore_errors: true turn faults into warnings', async () => {
    const files = (ignore) => ({
      'services.yaml': `imports: [{resource: a.yaml, ignore_errors: ${ignore}}]`,
      'a.yaml': 'imports: [nope.yaml]',
    });
    expect(await project(files('not_found')).problems()).toEqual([expect.stringMatching(/^a.yaml:1 import-not-found/)]);
    const app = project(files(true));
    await app.start();
    expect(app.warnings.map(app.brief)).toEqual(['a.yaml:1 import-not-found']);
  });

  it.each(['./d', './d/*.json', './nope'])('refuse a kernel whose config %s finds nothing', async (config) => {
    expect(await project({ 'd/db.yaml': '' }).problems({ config })).toEqual([
      expect.stringMatching(/import-not-found/),
    ]);
  });

  it("warn of Symfony's name for Node's environment", async () => {
    const app = project('when@prod: {}\n');
    await app.start('boot', { environment: 'production' });
    expect(app.warnings).toMatchObject([
      { code: 'config-ambiguous', message: expect.stringContaining('when@production') },
    ]);
  });

  it('list the files that were read, and see a change at the next boot', async () => {
    const app = project({ 'services.yaml': "imports: ['d/*']", 'd/a.yaml': 'parameters: {p: 1}' });
    expect((await app.kernel().load()).resources()).toEqual([
      join(app.root, 'services.yaml'),
      join(app.root, 'd/a.yaml'),
    ]);
    rmSync(join(app.root, 'd/a.yaml'));
    writeFileSync(join(app.root, 'd/b.yaml'), 'parameters: {p: 2}');
    expect((await app.start()).parameter('p')).toBe(2);
  });
});

describe('limits', () => {
  const range = (length, line) => Array.from({ length }, (_, index) => line(index));
  const chain = (length, imports) =>
    Object.fromEntries(
      range(length + 1, (n) => [
        n ? `${n}.json` : 'services.yaml',
        JSON.stringify({ imports: n < length ? range(imports, () => `${n + 1}.json`) : [] }),
      ]),
    );
  const bomb = (line) => `parameters:\n  p0: &p0 xxxxxxxxxx\n${range(40, line).join('\n')}`;

  it.each(
    Object.entries({
      'file size': `# ${'x'.repeat(5 * 2 ** 20)}`,
      tokens: { 'services.yaml': 'imports: [a.json]', 'a.json': `[${'1,'.repeat(5e5)}1]` },
      'flow nesting': `parameters: ${'['.repeat(1e6)}`,
      'block nesting': '- '.repeat(1e6),
      'JSON nesting': { 'services.yaml': 'imports: [a.json]', 'a.json': '['.repeat(1e6) },
      'nesting through aliases': `parameters:\n  p0: &p0 x\n${range(200, (n) => `  p${n + 1}: &p${n + 1} [*p${n}]`).join('\n')}`,
      aliases: bomb((n) => `  p${n + 1}: &p${n + 1} [*p${n}, *p${n}]`),
      'parameters in text': bomb((n) => `  p${n + 1}: '%p${n}%%p${n}%'`),
      'parameters in lists': bomb((n) => `  p${n + 1}: ['%p${n}%', '%p${n}%']`),
      'uses of a large parameter': `${bomb((n) => (n < 16 ? `  p${n + 1}: ['%p${n}%', '%p${n}%']` : `  q${n}: '%p16%'`))}`,
      'import depth': chain(101, 1),
      'import count': chain(30, 2),
    }),
  )('stop at %s', async (_name, files) => {
    expect((await project(files).problems())[0]).toMatch(/limit-exceeded/);
  });
});
