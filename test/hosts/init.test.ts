import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, TENON } from './project.js';

const read = (app, file) => readFileSync(join(app.dir, file), 'utf8');

test('an empty folder becomes a project that runs, and a second init changes nothing', () => {
  const app = project({});
  ['package.json', 'tsconfig.json'].forEach(app.remove);
  const { status, output } = app.node(TENON, 'init');
  expect(output.match(/(?<=^created +)\S+/gm)).toEqual([
    'package.json',
    'tsconfig.json',
    'src/app.ts',
    'src/services/greeter.ts',
    'src/main.ts',
  ]);
  expect(status).toBe(0);
  expect(app.node(TENON, 'run', 'src/main.ts')).toEqual({ status: 0, output: 'Hello, world!\n' });
  expect(app.node(TENON, 'init').output).toMatch(/^(kept .*\n){4}$/);
});

test('an existing CommonJS project keeps its type, scripts, comments and layout, and builds', () => {
  const tsconfig = [
    '\uFEFF{',
    '\t// ours',
    '\t"compilerOptions": {',
    '\t\t"module": "commonjs", /* for now */',
    '\t\t"rootDir": "src", "outDir": "dist",',
    '\t\t"target": "es2020" // old',
    '\t},',
    '}',
  ].join('\r\n');
  const manifest = { name: 'old', scripts: { build: 'tsc' } };
  const app = project({ 'package.json': manifest, 'tsconfig.json': tsconfig, 'src/old.ts': 'export {};' });
  expect(app.node(TENON, 'init').output).toMatch(/kept +the script "build".*tenon build/);
  expect(JSON.parse(read(app, 'package.json'))).toEqual({
    name: 'old',
    scripts: { build: 'tsc', start: 'tenon run src/main.ts' },
  });
  const edited = read(app, 'tsconfig.json');
  expect(edited).toContain('"transform": "tenon-di/transformer"');
  expect(edited.replace(/\t\t"plugins": \[[^]*?\],\r\n/, '')).toBe(tsconfig);
  expect(app.node(TENON, 'build')).toEqual({ status: 0, output: '' });
  expect(app.node('dist/main.js').output).toBe('Hello, world!\n');
});

test("the user's own files and inherited plugins stay, and no sample imports them", () => {
  const files = {
    'src/app.ts': 'export const app = 1;',
    'base.json': '{ "compilerOptions": { "plugins": [{ "name": "theirs" }] } }',
    'tsconfig.json': '{ "extends": "./base.json" }',
  };
  const app = project(files);
  expect(app.node(TENON, 'init').status).toBe(0);
  for (const [file, text] of Object.entries(files)) expect(read(app, file)).toBe(text);
  expect(existsSync(join(app.dir, 'src/main.ts'))).toBe(false);
});

test.each([
  ['tsconfig.json', '{\n"compilerOptions": {', 'tsconfig.json:2 is not valid JSON'],
  ['package.json', '[]', 'package.json does not hold an object'],
  ['package.json', '{ "scripts": "none" }', 'package.json has a value of the wrong type at "scripts"'],
])('%s holding %j is refused, and nothing is written', (file, text, fault) => {
  const app = project({ 'package.json': '{}', [file]: text });
  const before = [read(app, 'package.json'), read(app, 'tsconfig.json')];
  expect(app.node(TENON, 'init')).toEqual({ status: 1, output: expect.stringContaining(`error: ${fault}`) });
  expect([read(app, 'package.json'), read(app, 'tsconfig.json')]).toEqual(before);
  expect(existsSync(join(app.dir, 'src'))).toBe(false);
});
