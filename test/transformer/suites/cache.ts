import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Project } from '../../../dist/esm/project.js';
import { settings } from '../../properties/settings.js';
import { node, tenon, tenonBin } from '../../support/commands.js';
import { fixtureFolder, writeFiles, writeProject } from '../../support/compile.js';

const CACHE = 'node_modules/.cache/tenon-di/programs';
/** What changed within the last moment is not cached. */
const settle = () => sleep(25);

const tsconfig = (options = {}, include = ['src']) => ({
  compilerOptions: { module: 'preserve', target: 'es2022', lib: ['es5'], types: [], strict: true, ...options },
  include,
});
const PATHS = { paths: { '@/*': ['./override/*', './src/*'] } };
const takes = (from: string, name = 'T') =>
  `import type { ${name} } from '${from}'; export class Taker { constructor(it: ${name}) {} }`;
const aliasTo = (name: string) => `export interface ${name} { ${name}: 1 } export type T = ${name};`;

/** Each path with the contents that it may have. The first is where it starts, and `undefined` is no file. */
const FORMS = {
  'tsconfig.json': [{ extends: './base.json' }, { extends: './base.json', include: ['src', 'extra'] }],
  'base.json': [tsconfig(PATHS), tsconfig({ ...PATHS, target: 'es2017' }), tsconfig()],
  'package.json': [{ name: 'app' }, { name: 'shop' }, { name: 'app', main: 'dist/index.js' }].map((it) => ({
    ...it,
    imports: { '#own': './lib/own.js' },
  })),
  'src/index.ts': [undefined, "export * from './ports/index.js';", "export { A as Renamed } from './ports/index.js';"],
  'src/ports/index.ts': [aliasTo('A'), aliasTo('B'), undefined],
  'src/ports.ts': [undefined, aliasTo('Shadow')],
  'src/barrel.ts': ["export * from './ports';", "export * from 'acme';"],
  'override/ports.ts': [undefined, aliasTo('Override')],
  'lib/own.ts': [undefined, aliasTo('Own')],
  'src/globals.ts': [
    undefined,
    'interface Clock { now: 1 }',
    "import type { T } from './ports'; declare global { type Clock = T }",
  ],
  'extra/more.d.ts': [
    'interface Later { a: 1 }',
    "declare module 'untyped' { export interface T { declared: 1 } }",
    undefined,
  ],
  'src/base.ts': [
    'export class Base { m(): number { return 1; }\n constructor(a: Date) {} }',
    'export class Base { m(): number {\n return 2; }\n constructor(a: Date) {} }',
    'export class Base { m(): number { return 1; }\n constructor(a: RegExp) {} }',
  ],
  'src/make.ts': [
    'export function make() { return new Date(); } export const enum Size { A = 1 }',
    'export function make() { return /a/; } export const enum Size { A = 1 }',
    'export function make(): Date { return new Date(1); } export const enum Size { A = 2 }',
  ],
  'src/own.ts': ['{}', 'Service()(target)'].map(
    (body) => `import { Service } from 'tenon-di'; export function Own(target: any): void { ${body}; }`,
  ),
  'src/chain.ts': [
    "import type { T as Inner } from './ports'; type Middle = Inner; export type { Middle as Outer }; export default class A {}",
    "import type { T as Inner } from 'acme'; type Middle = Inner; export type { Middle as Outer }; export default interface A {}",
    "type Middle = import('./ports').T[]; export type { Middle as Outer }; class B {} export default B;",
  ],
  'src/names.ts': ['', 'export type Also = Rate;', "import type { Outer } from './chain';"].map(
    (more) => `export type Rate = { a: 1 }; ${more}`,
  ),
  'src/data.json': [{ a: 1 }, { b: 1 }],
  'node_modules/acme/index.d.ts': [aliasTo('V1'), aliasTo('V2')],
  'node_modules/acme/package.json': [{ name: 'acme' }, { name: 'acme', types: 'other.d.ts' }],
  'src/node_modules/acme/index.d.ts': [undefined, aliasTo('Nested')],
  'node_modules/untyped/index.d.ts': [undefined, aliasTo('Typed')],
  'node_modules/@types/untyped/index.d.ts': [undefined, aliasTo('Described')],
};

const USERS = {
  'src/a.ts': takes('./barrel'),
  'src/b.ts': takes('@/ports'),
  'src/c.ts': takes('untyped'),
  'src/d.ts': takes('linked'),
  'src/e.ts': takes('#own'),
  'src/f.ts': 'export class Taker { constructor(clock: Clock, later: Later) {} }',
  'src/g.ts': "import { Base } from './base'; export class Heir extends Base {}",
  'src/h.ts': `import { Factory, Service } from 'tenon-di'; import { make, Size } from './make'; import data from './data.json';
    @Service() export class Makers { size = Size.A; @Factory() made() { return make(); } @Factory() data() { return data; } }`,
  'src/i.ts': "import { Own } from './own'; @Own export class Decorated {}",
  'src/j.ts':
    "import A, { type Outer } from './chain'; export { A }; export class Taker { constructor(a: A, outer: Outer) {} }",
  'src/k.ts': "import type * as all from './barrel'; export class Taker { constructor(it: all.T) {} }",
  'src/l.ts': `import { Factory, Service } from 'tenon-di'; import type { Rate } from './names';
    @Service() export class Rates { @Factory() rate(): Rate { return { a: 1 }; } }`,
  'test/unlisted.ts': takes('../src/ports'),
};

function startingProject(typescript?: string) {
  const present = Object.entries(FORMS).flatMap(([path, [first]]) => (first === undefined ? [] : [[path, first]]));
  const dir = fixtureFolder(
    {
      ...Object.fromEntries(present),
      ...USERS,
      'node_modules/acme/other.d.ts': aliasTo('Other'),
      'node_modules/untyped/index.js': '',
      // Or the fixture would link the repository's own folder of that name.
      'node_modules/@types/.keep': '',
      'node_modules/.store/0/linked/index.d.ts': aliasTo('First'),
      'node_modules/.store/1/linked/index.d.ts': aliasTo('Second'),
    },
    typescript,
  );
  symlinkSync('.store/0/linked', join(dir, 'node_modules/linked'));
  return dir;
}

function write(dir, path, content) {
  const file = join(dir, path);
  if (content === undefined) return rmSync(file, { force: true });
  const before = statSync(file, { throwIfNoEntry: false });
  writeFiles(dir, { [path]: content });
  // As npm, git and rsync may leave it.
  if (before) utimesSync(file, before.atime, before.mtime);
}

const edits = Object.entries(FORMS).flatMap(([path, forms]) => forms.map((_, form) => ['write', path, form]));
const ACTIONS = {
  write: (dir, path, form) => write(dir, path, FORMS[path][form]),
  relink(dir, version) {
    rmSync(join(dir, 'node_modules/linked'));
    symlinkSync(`.store/${version}/linked`, join(dir, 'node_modules/linked'));
  },
  rename(dir) {
    const [from, to] = ['src/ports', 'src/moved'].map((it) => join(dir, it));
    if (!existsSync(from)) return renameSync(to, from);
    rmSync(to, { recursive: true, force: true });
    renameSync(from, to);
  },
};
const steps = [...edits, ['relink', 0], ['relink', 1], ['rename']];

function compiled(dir, cache, files = Object.keys(USERS)) {
  const project = new Project({ cwd: dir, cache });
  try {
    return files.map((file) => {
      const { code, map, diagnostics } = project.transform(file);
      return { file, code, map, diagnostics: diagnostics.map(({ code }) => code) };
    });
  } finally {
    project.close();
  }
}

/** Prints whether a compiler started: TypeScript 7 as a process, the others as a script. */
const SPY = `let started = false;
const [vm, processes] = [require('node:vm'), require('node:child_process')];
for (const [owner, name] of [[vm.Script.prototype, 'runInThisContext'], [processes, 'spawn']])
  owner[name] = new Proxy(owner[name], { apply: (...args) => ((started = true), Reflect.apply(...args)) });
process.on('exit', () => console.log('compiler:', started));`;

export function describeCache(typescript?: string) {
  test('after any changes, what the cache gives equals a clean compilation', { timeout: 0 }, async () => {
    const run = async (dir, sequence) => {
      for (const [[action, ...args], skipped] of sequence) {
        ACTIONS[action](dir, ...args);
        await settle();
        // A run that needs only some files must not make the cache vouch for the others.
        if (skipped) compiled(dir, true, ['src/f.ts']);
        else expect(compiled(dir, true), JSON.stringify([action, args])).toEqual(compiled(dir, false));
      }
    };
    const warmProject = async () => {
      const dir = startingProject(typescript);
      await settle();
      compiled(dir, true);
      expect(readdirSync(join(dir, CACHE)).length).toBeGreaterThan(1);
      return dir;
    };
    // First each change on its own, from the start and back.
    const alone = Object.entries(FORMS).flatMap(([path, forms]) =>
      [...forms.keys(), 0].slice(1).map((form) => ['write', path, form]),
    );
    await run(
      await warmProject(),
      [...alone, ['relink', 1], ['rename']].map((step) => [step, false]),
    );
    const sequences = fc.array(fc.tuple(fc.constantFrom(...steps), fc.boolean()), { minLength: 8, maxLength: 8 });
    const { numRuns, seed } = settings(100);
    await fc.assert(
      fc.asyncProperty(sequences, async (sequence) => run(await warmProject(), sequence)),
      { numRuns: Math.ceil(numRuns / 50), seed, endOnFailure: true },
    );
  });

  const makes = (from) => `import { Factory, Service } from 'tenon-di'; import { make } from '${from}';
    @Service() export class Makers { @Factory() made() { return make(); } }`;
  const reexports = (from) => ({
    'node_modules/lib/index.d.ts': `export * from '${from}';`,
    'src/a.tsx': takes('lib'),
  });
  const types = [aliasTo('A'), aliasTo('B')];
  test.each([
    ['a package that imports a source', reexports('../../src/p'), 'src/p.ts', types],
    ['a package that imports a source through paths', reexports('@/p'), 'src/p.ts', types],
    ['a package that imports the project by name', reexports('app/p'), 'src/p.ts', types],
    ['a generated client', reexports('.gen/client'), 'node_modules/.gen/client/index.d.ts', [undefined, aliasTo('B')]],
    [
      'a part that a package generates',
      { ...reexports('./made/types'), 'node_modules/lib/made/empty.js': '' },
      'node_modules/lib/made/types.d.ts',
      [undefined, aliasTo('B')],
    ],
    [
      'the runtime of JSX',
      {
        'src/jsx-runtime.ts':
          "import type { T } from './p'; export namespace JSX { export interface Element extends T {} }",
        'src/make.tsx': 'export const make = () => <a />;',
        'src/a.tsx': makes('./make'),
      },
      'src/p.ts',
      types,
    ],
    [
      'a require within a function',
      { 'src/make.cjs': "exports.make = () => require('./p.cjs').it;", 'src/a.tsx': makes('./make.cjs') },
      'src/p.cjs',
      ['exports.it = new Date();', 'exports.it = /a/;'],
    ],
  ])('it follows %s', async (_, files, path, [before, after]) => {
    const options = { ...PATHS, allowJs: true, jsx: 'react-jsx', jsxImportSource: '@' };
    const manifest = { name: 'app', exports: { './p': './src/p.ts' } };
    const dir = fixtureFolder(
      { 'tsconfig.json': tsconfig(options), 'package.json': manifest, 'node_modules/lib/index.js': '', ...files },
      typescript,
    );
    symlinkSync('..', join(dir, 'node_modules/app'));
    const results = [];
    for (const content of [before, after]) {
      write(dir, path, content);
      await settle();
      results.push(compiled(dir, true, ['src/a.tsx']));
    }
    expect(results[1]).toEqual(compiled(dir, false, ['src/a.tsx']));
    expect(results[1]).not.toEqual(results[0]);
  });

  describe('tenon run', () => {
    const sources = {
      'clock.ts': "export class Clock { now(): string { return 'one'; } }",
      'main.ts': `import { Clock } from './clock.js'; export class Main { constructor(clock: Clock) {} } console.log(new Clock().now());`,
    };
    const compilerOptions = { lib: ['es5', 'dom'], types: [] };
    async function warm() {
      const dir = writeProject(sources, { typescript, compilerOptions });
      await settle();
      expect(tenon(dir, 'run', 'src/main.ts')).toEqual({ status: 0, output: 'one\n' });
      const entries = () => readdirSync(join(dir, CACHE)).map((name) => join(dir, CACHE, name));
      return { dir, entries, run: (...flags) => tenon(dir, 'run', ...flags, 'src/main.ts').output };
    }

    test('an unchanged project starts no compiler, and an edit recompiles only what it reaches', async () => {
      const { dir, entries, run } = await warm();
      writeFiles(dir, { 'spy.cjs': SPY });
      const spied = (...args) => node(dir, '-r', './spy.cjs', '--input-type=module', '-e', ...args).output;
      const script = `const { Project } = await import('${new URL('../../../dist/esm/project.js', import.meta.url)}');
        const project = new Project(); project.transform('src/main.ts').dependencies(); project.close();`;
      await settle();
      expect([spied(script), spied(script)]).toEqual(['compiler: true\n', 'compiler: false\n']);

      // A mark in the stored output shows for as long as that is reused.
      for (const file of entries()) {
        const text = readFileSync(file, 'latin1').slice(27).replace('console.log(new', "console.log('reused', new");
        writeFileSync(file, createHash('sha1').update(text, 'latin1').digest('base64url') + text, 'latin1');
      }
      write(dir, 'src/clock.ts', sources['clock.ts'].replace('one', 'two'));
      expect([run(), run('--no-cache')]).toEqual(['reused two\n', 'two\n']);
      write(dir, 'src/clock.ts', `${sources['clock.ts']} export class NotImported {}`);
      expect(run()).toBe('reused one\n');
      write(dir, 'src/clock.ts', sources['clock.ts'].replace('Clock {', 'Clock { more = 1;'));
      expect(run()).toBe('one\n');
    });

    test('a damaged cache, one that cannot be written, and parallel runs do no harm', async () => {
      const { dir, entries, run } = await warm();
      for (const file of entries()) truncateSync(file, statSync(file).size >> 1);
      const parallel = [1, 2].map(() =>
        promisify(execFile)(process.execPath, [tenonBin, 'run', 'src/main.ts'], { cwd: dir }),
      );
      expect(await Promise.all(parallel)).toEqual([1, 2].map(() => ({ stdout: 'one\n', stderr: '' })));
      // Permissions would not stop root.
      rmSync(join(dir, 'node_modules/.cache'), { recursive: true });
      writeFiles(dir, { 'node_modules/.cache': 'a file' });
      expect(run()).toBe('one\n');
    });
  });

  test('old entries go, and so do those past the limit', async () => {
    const dir = writeProject(
      { 'a.ts': 'export class A {}' },
      { typescript, compilerOptions: { lib: ['es5'], types: [] } },
    );
    writeFiles(dir, Object.fromEntries(Array.from({ length: 250 }, (_, n) => [`${CACHE}/${n}`, ''])));
    utimesSync(join(dir, CACHE, '249'), 0, 0);
    await settle();
    compiled(dir, true, ['src/a.ts']);
    expect(readdirSync(join(dir, CACHE))).toHaveLength(200);
    expect(existsSync(join(dir, CACHE, '249'))).toBe(false);
  });
}
