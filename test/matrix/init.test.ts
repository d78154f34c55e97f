import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, TENON } from '../hosts/project.js';
import { compileFolder } from '../support/compile.js';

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
  expect(app.node(TENON, 'init').output).toMatch(/^(kept .*\n){2}$/);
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
    scripts: { build: 'tsc' },
  });
  const edited = read(app, 'tsconfig.json');
  expect(edited).toContain('"transform": "tenon-di/transformer"');
  expect(edited.replace(/\t\t"plugins": \[[^]*?\],\r\n/, '')).toBe(tsconfig);
  expect(readdirSync(join(app.dir, 'src'))).toEqual(['app.ts', 'old.ts']);
  app.write({
    'src/clock.ts': `import { Service } from 'tenon-di';\n@Service() export class Clock { now = 'noon'; }`,
    'src/old.ts': `import kernel from './app';\nimport { Clock } from './clock';
      kernel.boot().then((container) => console.log(container.get(Clock).now));`,
  });
  expect(app.node(TENON, 'build')).toEqual({ status: 0, output: '' });
  expect(app.node('dist/old.js').output).toBe('noon\n');
});

test("the user's own files and inherited plugins stay, and the commands find the kernel beside them", () => {
  const files = {
    'src/app.ts': 'export const app = 1;',
    'base.json': '{ "compilerOptions": { "plugins": [{ "name": "theirs" }] } }',
    'tsconfig.json': '{ "extends": "./base.json" }',
  };
  const app = project(files);
  expect(app.node(TENON, 'init').status).toBe(0);
  for (const [file, text] of Object.entries(files)) expect(read(app, file)).toBe(text);
  expect(readdirSync(join(app.dir, 'src'))).toEqual(['app.ts', 'kernel.ts']);
  expect(JSON.parse(read(app, 'package.json')).tenon).toEqual({ app: 'src/kernel.ts' });
  expect(app.node(TENON, 'check').status).toBe(0);
  expect(app.node(TENON, 'init').output).toMatch(/^(kept .*\n)+$/);
});

const code = 'export const ours = 1;';

test("in a solution such as Vite's, the project with the sources gets the plugin, and no file is shadowed", () => {
  const app = project({
    'tsconfig.json': { files: [], references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }] },
    'tsconfig.node.json': { include: ['vite.config.ts'] },
    'tsconfig.app.json': { compilerOptions: { module: 'preserve', noEmit: true }, include: ['src'] },
    'vite.config.ts': code,
    'src/App.tsx': code,
    'src/main.tsx': code,
    'pnpm-lock.yaml': '',
  });
  const { output } = app.node(TENON, 'init');
  expect(output.match(/(?<=^(created|changed) +)[\w./]+/gm)).toEqual([
    'package.json',
    'tsconfig.app.json',
    'src/kernel.ts',
  ]);
  expect(output).toMatch(/tenon-di\/plugin.*\n.*tenon dump.*\n.*createContainer.*\n +pnpm exec tenon check\n$/);
});

test.each([
  ['lib/app.ts', { include: ['lib'] }, { 'lib/http/server.ts': code }, "scan: '.' }"],
  ['app.ts', { compilerOptions: { outDir: 'out' } }, { 'index.ts': code }, "exclude: ['./out']"],
  ['src/kernel.ts', { include: ['src'] }, { 'src/app/index.ts': code }, "scan: '.' }"],
  ['source/app.ts', { include: ['source/**/*.ts'] }, { 'eslint.config.js': code }, "scan: './services' }"],
])('the kernel goes to %s under the tsconfig %j', (kernel, tsconfig, files, text) => {
  const app = project({ 'tsconfig.json': tsconfig, ...files });
  expect(app.node(TENON, 'init').output).not.toContain('to "include"');
  expect(JSON.parse(read(app, 'package.json')).tenon.app).toBe(kernel);
  expect(read(app, kernel)).toContain(text);
});

test.each([
  ['next', 'tenon.next(config, { dump: "src/container.js" })'],
  ['wrangler', '"npx tenon dump --env production --out src/container.js"'],
  ['vite', 'tenon.vite({ dump: "src/container.js" })'],
])('a project on %s is led to a dump, and its kernel compiles with no globals', (host, step) => {
  const app = project({
    'package.json': { name: 'app', type: 'module', devDependencies: { [host]: '*' } },
    'tsconfig.json': {
      compilerOptions: { module: 'preserve', noEmit: true, lib: ['esnext'], types: [], skipLibCheck: true },
      include: ['src'],
    },
    'src/index.ts': code,
  });
  const { output } = app.node(TENON, 'init');
  expect([output.includes(step), output.includes('boot()')]).toEqual([true, false]);
  expect(compileFolder(app.dir, { check: true })).toEqual([]);
});

test.each([
  ['tsconfig.build.json', { extends: './tsconfig.json' }, {}, 'Build with "tenon build -p tsconfig.build.json"'],
  ['deno.json', {}, {}, 'See Deno under Deploying'],
  ['package.json', { type: 'module', devDependencies: { '@types/bun': '*' } }, { noEmit: true }, 'In bunfig.toml'],
  ['package.json', { type: 'module' }, { erasableSyntaxOnly: true }, 'remove "erasableSyntaxOnly"'],
])('the next steps follow %s holding %j, and the check that ends them passes', (file, content, options, step) => {
  const app = project({
    'package.json': { name: 'app' },
    'tsconfig.json': { compilerOptions: { module: 'nodenext', types: [], ...options }, include: ['src'] },
    'src/index.ts': code,
    [file]: content,
  });
  expect(app.node(TENON, 'init').output).toContain(step);
  expect(app.node(TENON, 'check').status).toBe(0);
});

test('a tsconfig that names its files one by one is told to list the kernel', () => {
  const app = project({ 'tsconfig.json': { files: ['src/index.ts'] }, 'src/index.ts': code });
  expect(app.node(TENON, 'init').output).toContain('Add "src" to "include" in tsconfig.json');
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
