import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { project, shop, TENON, tsconfig, wantingPost } from '../hosts/project.js';
import { START, withSourcePackage } from '../dump/projects.js';

test('--watch writes when the wiring changes, only then, and lives through faults', async () => {
  const reader = `import { Service, type Env } from 'tenon-di';\n@Service() export class Reader { constructor(at?: Env<'AT'>) {} }`;
  const app = project({ ...shop, 'src/services/reader.ts': reader, 'src/app.ts': 'export default (' });
  const dump = join(app.dir, 'src/container.js');
  const watcher = app.start(TENON, 'dump', '--watch', '--out', 'src/container.js');
  await watcher.prints('Found 1 problem');
  app.write({ 'src/app.ts': shop['src/app.ts'] });
  await watcher.prints('Wrote src/container.js');
  const written = statSync(dump).mtimeMs;

  app.write({ 'src/services/reader.ts': `\n\n${reader.replace('{} }', '{ void at; } read() {} }')}` });
  await watcher.prints('src/container.js is up to date');
  app.write({ 'src/wanted.ts': 'export interface Wanted { name: string }' });
  await watcher.prints('service-not-found');
  await watcher.prints('left the dump as it was');
  expect(statSync(dump).mtimeMs).toBe(written);

  app.write({
    'src/services/new/folder/pigeon.ts': `import { Service } from 'tenon-di'; import type { Wanted } from '../../../wanted.js';
      @Service() export class Pigeon implements Wanted { name = 'pigeon'; }`,
  });
  await watcher.prints('Wrote src/container.js');
  expect(readFileSync(dump, 'utf8')).toContain('new Signup(pigeon.get()');
  // The process that stands by for the next run has been waiting, and must not have crashed meanwhile.
  expect(watcher.everything()).not.toContain('EAGAIN');
}, 120_000);

test('tenon build refreshes a dump with the flags that made it, and fails where it cannot', () => {
  const app = project({
    ...shop,
    'tsconfig.json': tsconfig({ types: ['node'] }),
    'src/start.ts': START.replace('./container.js', '../generated/container.js'),
  });
  const flags = ['--out', 'generated/container.js', '--env', 'staging', '--entry', 'Signup'];
  expect(app.node(TENON, 'dump', ...flags).status).toBe(0);
  app.write(wantingPost);
  expect(app.node(TENON, 'build')).toEqual({
    status: 0,
    output: expect.stringContaining('Wrote generated/container.js'),
  });
  expect(app.node('dist/start.js').output).toBe('by post at noon\n');
  expect(readFileSync(join(app.dir, 'generated/container.js'), 'utf8')).toMatch(/^(?![^]*Sweets)[^]*, "staging"\]/);

  app.write({
    'src/services/senders.ts': shop['src/services/senders.ts'].replaceAll('()', "({ when: 'development' })"),
  });
  expect(app.node(TENON, 'build')).toEqual({ status: 1, output: expect.stringContaining('cannot be dumped again') });
}, 120_000);

test('tenon build takes a dump among the sources to the output, with its declarations', () => {
  const options = { types: ['node'], allowJs: true, declaration: true };
  const app = project({ ...shop, 'tsconfig.json': tsconfig(options), 'src/start.ts': START });
  expect(app.node(TENON, 'dump', '--out', 'src/container.js').status).toBe(0);
  app.write(wantingPost);
  expect(app.node(TENON, 'build')).toEqual({ status: 0, output: 'Wrote src/container.js.\n' });
  expect(app.node('dist/start.js').output).toBe('by post at noon\n');
}, 120_000);

test('tenon build warns of a dump among the sources that its output lacks', () => {
  const app = project({ ...shop, 'tsconfig.json': tsconfig({ types: ['node'] }), 'src/start.ts': START });
  expect(app.node(TENON, 'dump', '--out', 'src/container.js').status).toBe(0);
  expect(app.node(TENON, 'build')).toEqual({
    status: 0,
    output: expect.stringContaining('the output imports dist/container.js, which this build does not write'),
  });
}, 120_000);

test('a dump follows the output of the tsconfig that is built, past an older output', () => {
  const app = project({
    ...shop,
    'tsconfig.json': tsconfig({ types: ['node'], rootDir: '.' }),
    'tsconfig.build.json': { extends: './tsconfig.json', compilerOptions: { rootDir: 'src' } },
    'src/start.ts': START.replace('./container.js', '../generated/container.js'),
  });
  expect(app.node(TENON, 'dump', '--out', 'generated/container.js').status).toBe(0);
  app.write({ 'dist/src/app.js': "throw new Error('old');", ...wantingPost });
  expect(app.node(TENON, 'build', '-p', 'tsconfig.build.json').status).toBe(0);
  expect(app.node('dist/start.js').output).toBe('by post at noon\n');
}, 120_000);

test('a run that hangs gives way to the next edit, and is not reported as a fault', async () => {
  const hanging = `console.log('loading'); setInterval(() => {}, 1000); await new Promise(() => {}); export {};`;
  const app = project({ ...shop, 'src/app.ts': hanging });
  const watcher = app.start(TENON, 'dump', '--watch', '--out', 'src/container.js');
  await watcher.prints('loading');
  await setTimeout(10_100);
  app.write({ 'src/app.ts': shop['src/app.ts'] });
  await watcher.prints('Wrote src/container.js');
  expect(watcher.everything()).not.toContain('app-failed');
}, 120_000);

test("a service may import Bun's own module", () => {
  const files = `import { file } from 'bun'; import { Service } from 'tenon-di';
    @Service() export class Files { read(path: string) { return file(path); } }`;
  expect(project({ ...shop, 'src/services/files.ts': files }).node(TENON, 'check').status).toBe(0);
});

test("a dump's declarations do not make tenon build write into another package", () => {
  const app = project({ ...withSourcePackage, 'tsconfig.json': tsconfig({ types: ['node'] }) });
  symlinkSync(join(app.dir, 'packages/core'), join(app.dir, 'node_modules/core'), 'junction');
  expect(app.node(TENON, 'dump', '--out', 'src/container.js').status).toBe(0);
  expect(app.node(TENON, 'build')).toEqual({ status: 0, output: expect.stringContaining('does not compile') });
  expect(readdirSync(join(app.dir, 'packages/core/src'))).toEqual(['index.ts']);
}, 120_000);

test('tenon dump says when Node would read its file as CommonJS', () => {
  const app = project({
    ...shop,
    'package.json': { name: 'app', type: 'commonjs' },
    'src/app.ts': shop['src/app.ts'].replace('import.meta.url', '__dirname'),
  });
  expect(app.node(TENON, 'dump', '--out', 'src/container.js').output).toContain('End its name in .mjs');
});

test('boot() where eval is forbidden points to the dump', () => {
  const app = project({
    'main.js': `import { Kernel } from 'tenon-di/kernel';
      await new Kernel({ root: import.meta.url, scan: './none' }).boot().catch((error) => console.log(error.code, error.message));`,
  });
  expect(app.node('--disallow-code-generation-from-strings', 'main.js').output).toMatch(
    /^eval-forbidden .*\nRun "tenon dump/,
  );
});
