import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { node, tenon } from '../support/commands.js';
import { fixtureFolder, packageRoot } from '../support/compile.js';
import { describeBuild } from './suites/build.js';

describeBuild();

const oneLine = (text) => ({ status: 1, output: expect.stringMatching(new RegExp(`^error: .*${text}.*\n$`)) });

test('help, version and wrong usage', () => {
  expect(tenon('.', '--version')).toEqual({ status: 0, output: `${manifest.version}\n` });
  expect(tenon('.', '--help')).toEqual({ status: 0, output: expect.stringContaining('build [options]') });
  expect([tenon('.'), tenon('.', 'bild'), tenon('.', 'build', '--fast')].map(({ status }) => status)).toEqual([
    2, 2, 2,
  ]);
});

test('a missing tsconfig and a cycle of references get one line', () => {
  const dir = fixtureFolder({ 'loop/tsconfig.json': { files: [], references: [{ path: '.' }] } });
  expect(tenon(dir, 'build', '-p', 'none.json')).toEqual(oneLine('no tsconfig at'));
  expect(tenon(dir, 'build', '-p', 'loop')).toEqual(oneLine('form a cycle'));
});

test('an unsupported TypeScript gets one line', () => {
  const dir = fixtureFolder({ 'tsconfig.json': {}, 'node_modules/typescript/package.json': { version: '5.4.5' } });
  expect(tenon(dir, 'build')).toEqual(oneLine('is 5.4.5. Run: npm install'));
});

test('a missing TypeScript gets one line', () => {
  // A copy, since this package's own folder has one.
  const dir = fixtureFolder({
    'node_modules/typescript/.keep': '',
    'app/tsconfig.json': {},
    'app/package.json': { type: 'module' },
  });
  cpSync(join(packageRoot, 'dist/esm'), join(dir, 'app/tenon'), {
    recursive: true,
    filter: (path) => !path.endsWith('types'),
  });
  expect(node(join(dir, 'app'), 'tenon/cli.js', 'build')).toEqual(oneLine('none is installed'));
});
