import { defineBundle, Kernel } from 'tenon-di/kernel';
import { describe, expect, test } from 'vitest';
import { application, failure } from '../support/application.js';
import { compile, writeFiles, writeProject } from '../support/compile.js';
import { run } from './shop.js';

const APP = `import { Kernel } from 'tenon-di/kernel'; export default new Kernel({ root: import.meta.url, scan: './services' });`;
const users = (count, parameter) =>
  Array.from(
    { length: count },
    (_, n) => `@Service() export class ${parameter.split(' ')[1]}User${n} { constructor(${parameter}) {} }`,
  );

describe('one cause at many places', () => {
  const source = [
    `import { Service } from 'tenon-di'; export interface Log { write(): void } export interface Missing { a: 1 }`,
    '@Service() export class FileLog implements Log { write() {} }',
    '@Service() export class NullLog implements Log { write() {} }',
    "@Service({ lifetime: 'scoped' }) export class Tx {}",
    ...users(30, 'log: Log'),
    ...users(2, 'it: Missing'),
    ...users(2, 'tx: Tx'),
  ];
  const { dir } = compile({ 'app.ts': APP, 'services/all,1.ts': source.join('\n') });
  const check = (...flags) => run(dir, ['check', '--app', 'dist/app.js', ...flags]);

  test('is told once, and then its places', async () => {
    const { stdout } = await check();
    expect(stdout.match(/NullLog|^src.*|The same.*/gm)).toEqual([
      'src/services/all,1.ts:5  service-ambiguous',
      'NullLog',
      'The same in 29 more places:',
      'src/services/all,1.ts:35  service-not-found',
      'The same in 1 more place:',
      'src/services/all,1.ts:37  lifetime-captive',
      'The same in 1 more place:',
    ]);
    expect(stdout).toContain('    src/services/all,1.ts:34  LogUser29 needs one Log for "log".\n');
    expect(stdout).toMatch(/\n34 problems in/);
  });

  test('keeps an entry for each in problems and --json', async () => {
    const error = await failure(() => new Kernel({ root: `${dir}/dist`, scan: './services' }).boot());
    expect([error.problems.length, error.message.match(/NullLog/g).length]).toEqual([34, 1]);
    expect(error.message).toContain('and 9 more, which "tenon check" lists');
    expect(JSON.parse((await check('--format', 'json')).stdout).problems).toHaveLength(34);
  });

  test('gives an annotation for each with --format github', async () => {
    const { status, stdout } = await check('--format', 'github');
    const lines = stdout.trimEnd().split('\n');
    expect([status, lines.length]).toEqual([1, 35]);
    expect(lines[0]).toMatch(
      /^::error file=.*src\/services\/all%2C1\.ts,line=5,title=service-ambiguous::LogUser0 needs .*:%0A {2}FileLog/,
    );
  });
});

test('a missing parameter is one cause, and two missing types of one name are two', async () => {
  const file = (name) => `import { Service, type Param } from 'tenon-di'; export interface Db { a: 1 }
    @Service() export class ${name} { constructor(db: Db, domain: Param<'domain'>) {} }`;
  const { dir } = compile({ 'app.ts': APP, 'services/a.ts': file('A'), 'services/b.ts': file('B') });
  const { stdout } = await run(dir, ['check', '--app', 'dist/app.js']);
  expect(stdout.match(/[\w-]+-not-found|The same.*/g)).toEqual([
    'service-not-found',
    'parameter-not-found',
    'The same in 1 more place:',
    'service-not-found',
  ]);
});

describe.concurrent('a module that fails to load', () => {
  const service = (line) => `${line}\nimport { Service } from 'tenon-di';\n@Service() export class A {}`;
  const rootFiles = { 'node_modules/old/index.js': '\nReflect.missing();' };
  const compilerOptions = { lib: ['es2022'], types: [] };
  const problemsIn = async (dir, ...flags) =>
    JSON.parse((await run(dir, ['check', '--json', ...flags])).stdout).problems.map(
      ({ code, location, message }) => `${code} ${location?.file}:${location?.line} ${message}`,
    );

  test.each([
    [
      'a throw',
      { 'services/a.ts': service("import '../b.js';"), 'b.ts': "export {};\n\nthrow new Error('no');" },
      /^import-failed src.b\.ts:3 /,
    ],
    ['a syntax error', { 'services/a.ts': `${service('')}\nlet = ;` }, /^import-failed src.services.a\.ts:4 /],
    [
      'an import of a missing file',
      { 'services/a.ts': service("\nimport './gone.js';") },
      /^import-failed src.services.a\.ts:2 .* cannot be imported/,
    ],
    [
      'an import of a missing package',
      { 'services/a.ts': service("\nimport * as it from '@no/gone/part'; it;") },
      /^import-failed src.services.a\.ts:2 /,
    ],
    [
      'an exit',
      { 'services/a.ts': service('\nprocess.exit(0);') },
      /^app-failed src.services.a\.ts:2 src.services.a\.ts ended/,
    ],
    [
      'the scan, for an await that never ends',
      { 'services/a.ts': service(''), 'services/b.ts': service('await new Promise(() => {});') },
      /^scan-circular .*b\.ts never finishes/,
    ],
    ['a package', { 'app.ts': `import 'old'; ${APP}` }, /^app-failed .*thrown at node_modules.old.index\.js:2\./s],
  ])('is placed at %s', async (_, files, expected) => {
    const dir = writeProject({ 'app.ts': APP, ...files }, { rootFiles, compilerOptions });
    expect(await problemsIn(dir)).toEqual([expect.stringMatching(expected)]);
  });

  test('is placed at a syntax error in built code', async () => {
    const { dir } = compile({ 'app.ts': APP, 'services/a.ts': service("import '../b.js';"), 'b.ts': '' });
    writeFiles(dir, { 'dist/b.js': 'export {};\nlet = ;' });
    expect(await problemsIn(dir, '--app', 'dist/app.js')).toEqual([
      expect.stringMatching(/^import-failed dist.b\.js:2 /),
    ]);
  });

  test('is grouped only with those that fail at the same line', async () => {
    const files = {
      'bad.ts': "throw new Error('no');",
      ...Object.fromEntries(['a', 'b'].map((name) => [`services/${name}.ts`, service("import '../bad.js';")])),
      'services/c.ts': service("throw new Error('no');"),
    };
    const { stdout } = await run(writeProject({ 'app.ts': APP, ...files }, { compilerOptions }), ['check']);
    expect(stdout.match(/^src\S+|The same.*/gm)).toEqual([
      'src/bad.ts:1',
      'The same in 1 more place:',
      'src/services/c.ts:1',
    ]);
  });

  test('does not have the line of an env file shown', async () => {
    const { dir } = compile({
      'app.ts': APP.replace("scan: './services'", "envFiles: '.env'"),
      '.env': 'KEY="hunter22\n',
    });
    const { stdout } = await run(dir, ['check', '--app', 'dist/app.js']);
    expect(stdout).toContain('.env:1  config-invalid');
    expect(stdout).not.toContain('hunter22');
  });
});

describe('one key registered twice', async () => {
  const app = await application('@Service() export class A {}');
  const warningsOf = async (kernel) =>
    (await kernel.compile()).warnings.map(({ code, message }) => `${code} ${message}`);
  const twice = (builder) => {
    builder.value('key', 'new');
    builder.value('key', 'old');
  };

  test.each([
    ['configure', { configure: twice }],
    ['a bundle', { bundles: [defineBundle({ name: 'b', load: twice })] }],
    ['an alias', { configure: (builder) => (builder.value('key', 1), builder.alias('key', app.s.A)) }],
  ])('warns in %s, with both places', async (_, options) => {
    expect(await warningsOf(app.kernel(options))).toEqual([
      expect.stringMatching(/^registered-twice "key" .* at .*reports\.test\.ts:\d+/),
    ]);
  });

  test('is meant in another hook, over a scan, and after remove()', async () => {
    const configure = (builder) => [
      builder.register(app.s.A),
      builder.value('key', 1),
      builder.remove('key'),
      builder.value('key', 2),
    ];
    expect(await warningsOf(app.kernel({ configure }).with({ configure }))).toEqual([]);
  });
});
