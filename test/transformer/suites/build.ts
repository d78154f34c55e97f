import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node, tenon, tenonBin, watching } from '../../support/commands.js';
import { defaultCompilerOptions, fixtureFolder, packageRoot, writeFiles, writeProject } from '../../support/compile.js';
import { expectNeverStale, staleProject } from './staleness.js';

const small = { lib: ['es2022'], types: [] };
const read = (dir, file) => readFileSync(join(dir, file), 'utf8');
const service = (name) => `import { Service } from 'tenon-di'; @Service() export class ${name} {}`;

export function describeBuild(typescript = join(packageRoot, 'node_modules/typescript')) {
  test('type errors are printed as tsc prints them, and the output is still written', () => {
    const files = {
      'a.ts': `${service('A')} const size: number = 'x';\nexport const pair: { a: { b: 1 } } = { a: {} as { b: 2 } };`,
    };
    const dir = writeProject(files, { compilerOptions: small, typescript });
    const { output } = node(dir, join(typescript, 'bin/tsc'), '--noEmit');
    expect(output).toContain('src/a.ts(1,');
    expect(tenon(dir, 'build')).toEqual({ status: 1, output });
    expect(read(dir, 'dist/a.js')).toContain('tenon/2 service');
  });

  test('noEmitOnError counts a misuse too', () => {
    const files = { 'a.ts': service('A').replace('class', 'abstract class') };
    const dir = writeProject(files, { compilerOptions: { ...small, noEmitOnError: true }, typescript });
    expect(tenon(dir, 'build')).toEqual({
      status: 1,
      output: expect.stringMatching(/^src\/a\.ts\(1,37\): error TS94001: .*\n$/),
    });
    expect(existsSync(join(dir, 'dist'))).toBe(false);
  });

  test.each([{ sourceMap: true }, { inlineSourceMap: true, inlineSources: true }])(
    '%o points at the source',
    (options) => {
      const line = `}) export class A { constructor() { idOf<A>(); throw new Error('é'); } } new A();`;
      const files = { 'a.ts': `import { idOf, Service } from 'tenon-di';\n@Service({\n  id: '😀',\n${line}` };
      const dir = writeProject(files, { compilerOptions: { ...small, ...options }, typescript });
      expect(tenon(dir, 'build').status).toBe(0);
      const { output } = node(dir, '--enable-source-maps', 'dist/a.js');
      expect(output).toContain(`a.ts:4:${line.indexOf('new Error') + 1})`);
      expect(output).toContain(line);
    },
  );

  test('referenced projects are built first, and give the keys that their sources do', () => {
    const compilerOptions = { ...defaultCompilerOptions, ...small, composite: true, declarationMap: true };
    const dir = fixtureFolder(
      {
        'tsconfig.json': { files: [], references: [{ path: 'web app' }] },
        'bücher/package.json': { name: 'books', type: 'module', exports: './dist/index.js' },
        'bücher/tsconfig.json': { compilerOptions },
        'bücher/src/index.ts': `export type { Shelf } from './deep/shelf.js';`,
        'bücher/src/deep/shelf.ts': `export interface Shelf {} export interface Inner {} export class Oak implements Shelf, Inner {}`,
        'web app/package.json': { name: 'web', type: 'module' },
        'web app/tsconfig.json': {
          compilerOptions: { ...compilerOptions, paths: { '@books/*': ['../bücher/src/*'] } },
          references: [{ path: '../bücher' }],
        },
        'web app/src/page one.ts': `
          import type { Inner, Shelf } from '@books/deep/shelf.js';
          export class Page implements Shelf, Inner {}`,
      },
      typescript,
    );
    expect(tenon(dir, 'build')).toEqual({ status: 0, output: '' });
    const provides = '"provides":["books#Shelf","books/deep/shelf#Inner"]';
    expect(read(dir, 'bücher/dist/deep/shelf.js')).toContain(provides);
    expect(read(dir, 'web app/dist/page one.js')).toContain(
      `src/page%20one.ts:3 Page', 'web/page one#Page', '{${provides}`,
    );
    expect(read(dir, 'web app/dist/page one.d.ts')).not.toContain('tenon');
    expect(existsSync(join(dir, 'web app/dist/page one.d.ts.map'))).toBe(true);
  });

  test('projects that share one package.json agree on keys, and may be built from elsewhere', () => {
    const compilerOptions = { ...defaultCompilerOptions, composite: true };
    const dir = fixtureFolder(
      {
        'package.json': { name: 'shop', type: 'module' },
        'libs/core/tsconfig.json': { compilerOptions: { ...compilerOptions, outDir: '../../out/core' } },
        'libs/core/src/clock.ts': 'export class Clock {}',
        'apps/web/tsconfig.json': {
          compilerOptions: { ...compilerOptions, resolveJsonModule: true },
          include: ['src', 'src/*.json'],
          references: [{ path: '../../libs/core' }],
        },
        'apps/web/src/data.json': '{}',
        'apps/web/src/page.ts': `
          import type { Clock } from '../../../libs/core/src/clock.js';
          import data from './data.json' with { type: 'json' };
          export class Page { constructor(clock: Clock, size = process.argv.length, all = data) {} }`,
      },
      typescript,
    );
    expect(tenon(packageRoot, 'build', '-p', join(dir, 'apps/web'))).toEqual({ status: 0, output: '' });
    const key = 'shop/libs/core/src/clock#Clock';
    expect(read(dir, 'out/core/clock.js')).toContain(`'${key}'`);
    expect(read(dir, 'apps/web/dist/page.js')).toContain(`"key":"${key}"`);
    expect(read(dir, 'apps/web/dist/data.json')).toContain('{}');
  });

  test('a fault in the options is printed as tsc prints it', () => {
    const compilerOptions = { ...small, sourceMap: true, inlineSourceMap: true, outDirectory: 'x' };
    const dir = writeProject({ 'a.ts': service('A') }, { compilerOptions, typescript });
    const { output } = node(dir, join(typescript, 'bin/tsc'));
    expect(output).toContain('tsconfig.json(');
    expect(tenon(dir, 'build')).toEqual({ status: 1, output });
  });

  test('an incremental project is built afresh, and a leftover service is named', () => {
    const dir = staleProject({ incremental: true, tsBuildInfoFile: 'dist/info' }, typescript);
    writeFiles(dir, { 'src/old.ts': service('Old') });
    expect(tenon(dir, 'build', '-p', '.').status).toBe(0);
    writeFiles(dir, { 'src/index.ts': `export type { Mailer } from './types.js';` });
    rmSync(join(dir, 'src/old.ts'));
    const { status, output } = tenon(join(dir, 'src'), 'build');
    expect([status, output]).toEqual([0, expect.stringContaining('old.js holds a service whose source is gone')]);
    expect(read(dir, 'dist/service.js')).toContain('"app#Mailer"');
  });

  test('--watch is never stale, and follows new and deleted files and a broken tsconfig', async () => {
    const dir = staleProject({}, typescript);
    const { built } = watching(dir, tenonBin, 'build', '--watch');
    await expectNeverStale(dir, built);
    writeFiles(dir, { 'src/new/folder/late.ts': service('Late') });
    await built();
    expect(read(dir, 'dist/new/folder/late.js')).toContain('app/new/folder/late#Late');
    rmSync(join(dir, 'src/new'), { recursive: true });
    await built();
    expect(existsSync(join(dir, 'dist/new/folder/late.js'))).toBe(false);

    const tsconfig = read(dir, 'tsconfig.json');
    writeFiles(dir, { 'tsconfig.json': tsconfig.replace('"src/**/domain/**"', '1') });
    expect(await built()).toContain('must be a list of globs');
    writeFiles(dir, { 'tsconfig.json': tsconfig.replace('src/**/domain/**', 'src/base.ts') });
    await built();
    expect(read(dir, 'dist/base.js')).toContain('tenon/2 included');
  });
}
