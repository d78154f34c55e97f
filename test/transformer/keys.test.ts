import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { includeMatcher } from '../../transformer/hosts/settings.js';
import {
  describedPackage,
  joinPath,
  modulePath,
  parentOf,
  relativePath,
  slashed,
} from '../../transformer/read/paths.js';
import { compile } from '../support/compile.js';
import { load, recordOf } from './records.js';

const compilerOptions = { types: [] };

describe('paths', () => {
  test.each([
    ['C:\\Users\\Zoë K\\app', 'c:/users/Zoë K/app/src/Mail.ts', 'src/Mail.ts'],
    ['\\\\server\\share\\app', '//server/share/app/src/a.ts', 'src/a.ts'],
    ['/home/app', '/home/app-two/a.ts', '../app-two/a.ts'],
    ['/home/app', '/home/App/a.ts', '../App/a.ts'],
    ['/app', '/app/cafe\u0301/a.ts', 'caf\u00e9/a.ts'],
  ])('from %s to %s', (folder, file, expected) => expect(relativePath(slashed(folder), file)).toBe(expected));

  test('going up ends at the root of a drive or a server', () => {
    expect(['C:/app', 'C:', '//server/share', '//server'].map(parentOf)).toEqual([
      'C:',
      undefined,
      '//server',
      undefined,
    ]);
    expect([joinPath('C:/app/src', '../a.js'), joinPath('//server/share', './a')]).toEqual([
      'C:/app/a.js',
      '//server/share/a',
    ]);
  });

  test('a source and its declarations have one module path', () => {
    const roots = ['src/', 'dist/', 'dist/types/'];
    const paths = ['src/mail/smtp.mts', 'dist/types/mail/smtp.d.mts', 'mail/smtp.ts'];
    expect(paths.map((path) => modulePath(path, roots))).toEqual(['mail/smtp', 'mail/smtp', '~/mail/smtp']);
    expect(['@types/babel__core', '@types/pg', '@a/b'].map(describedPackage)).toEqual(['@babel/core', 'pg', '@a/b']);
  });

  test('include starts from a folder whose name may look like a glob', () => {
    const folder = 'C:/work (old)/[app]';
    const matches = (include) =>
      ['src/domain/a.ts', 'src/b.ts', '../lib/c.ts'].map((file) =>
        includeMatcher(folder, include)(joinPath(folder, file)),
      );
    expect(matches(['.\\src\\domain'])).toEqual([true, false, false]);
    expect(matches(['src/**/*.ts', '!src/domain/**'])).toEqual([false, true, false]);
    expect(matches('.')).toEqual([true, true, false]);
    expect(matches(['${configDir}/src/*.ts', '../lib/**'])).toEqual([false, true, true]);
    expect(matches(undefined)).toEqual([false, false, false]);
  });
});

test("a type that the package's entries export goes by its public name", async () => {
  const exports = {
    '.': { types: './dist/types/index.d.ts', default: './dist/index.js' },
    './testing': './dist/testing/index.js',
    './parts/*': './dist/parts/*.js',
  };
  const { dir } = compile(
    {
      'index.ts': `export * from './barrel.js'; export * as mail from './mail.js'; export type { Main as default } from './all.js';`,
      'barrel.ts': `export type { Both, Inner as Renamed } from './all.js';`,
      'mail.ts': `export type { Grouped } from './all.js';`,
      'testing/index.ts': `export type { Both, Fake } from '../all.js';`,
      'parts/one.ts': `export type { Part } from '../all.js';`,
      'all.ts': `
        ${['Both', 'Inner', 'Grouped', 'Main', 'Fake', 'Part', 'Private'].map((name) => `export interface ${name} {}`).join('\n')}
        export class All implements Both, Inner, Grouped, Main, Fake, Part, Private {}`,
    },
    { packageJson: { name: '@acme/kit', exports }, compilerOptions },
  );
  expect(recordOf((await load(dir, 'dist/all.js')).All).provides).toEqual(
    ['#Both', '#Renamed', '#mail.Grouped', '/all#Private', '/default#Main', '/parts/one#Part', '/testing#Fake'].map(
      (key) => `@acme/kit${key}`,
    ),
  );
});

describe('packages built without the transformer', () => {
  const rootFiles = {
    'node_modules/acme/package.json': {
      name: 'acme',
      type: 'module',
      exports: { '.': './dist/index.js', './pool': './dist/pool.js' },
    },
    'node_modules/acme/dist/package.json': { type: 'module' },
    'node_modules/acme/dist/index.d.ts': `export { P as Pool } from './chunk-1a2b.js';`,
    'node_modules/acme/dist/pool.d.ts': `export { P as Pool, C as Config } from './chunk-1a2b.js';`,
    'node_modules/acme/dist/chunk-1a2b.d.ts': `
      interface Config { url: string }
      declare class Pool$1 { constructor(config: Config, size?: number); end(): void }
      export { Pool$1 as P, type Config as C };`,
    'node_modules/@types/old/package.json': { name: '@types/old' },
    'node_modules/@types/old/index.d.ts': `declare class Old {} declare namespace Old { class Client {} } export = Old;`,
  };

  test('a key does not depend on the entry that was imported', async () => {
    const user = `
      import type { Pool } from 'acme/pool';
      import type Old from 'old';
      export class User { constructor(pool: Pool, old: Old, client: Old.Client) {} }`;
    const { dir, diagnostics } = compile({ 'user.ts': user }, { rootFiles, compilerOptions, check: true });
    expect(diagnostics).toEqual([]);
    expect(recordOf((await load(dir, 'dist/user.js')).User).foreign).toEqual({
      'acme#Pool': ['acme/pool', 'Pool'],
      'old#Old': ['old', 'default'],
      'old#Client': ['old', 'default', 'Client'],
    });
  });

  test('register and value get the records of foreign classes, and other calls stay as they are', () => {
    const setup = `
      import type { ContainerBuilder } from 'tenon-di/kernel';
      import * as acme from 'acme';
      class Own {}
      export function configure(builder: ContainerBuilder, other: { register(a: unknown): void }) {
        builder.register(acme.Pool);
        const Renamed = acme.Pool;
        builder.register('pool', Renamed,);
        builder.value(Map, new Map());
        builder.register(Own);
        other.register(acme.Pool);
      }`;
    const { dir } = compile({ 'setup.ts': setup }, { rootFiles, compilerOptions });
    const calls = [];
    const record = (...args) => calls.push(args[2]);
    const body = readFileSync(join(dir, 'dist/setup.js'), 'utf8').replace(/import .*|export /g, '');
    new Function('acme', `${body}; return configure`)({})({ register: record, value: record }, { register: record });

    const [[pool], [none, renamed], [map], ...others] = calls;
    expect(pool.slice(0, 2)).toEqual(['tenon/2 plain src/setup.ts:6 Pool', 'acme#Pool']);
    expect(JSON.parse(pool[2])).toMatchObject({
      members: ['end'],
      parameters: [
        { name: 'config', line: 6, need: { key: 'acme/pool#Config' } },
        { need: { kind: 'value', absent: 'undefined' } },
      ],
    });
    expect([none, renamed[1], map[1], others]).toEqual([
      undefined,
      'acme#Pool',
      'globalThis#Map<$0,$1>',
      [undefined, undefined],
    ]);
  });
});
