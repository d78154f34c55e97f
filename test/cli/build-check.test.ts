import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportsKernel } from '../../src/cli/kernel-export.js';
import { fixtureFolder, writeFiles, writeProject } from '../support/compile.js';
import { run } from './shop.js';

const kernel = `import { Kernel } from 'tenon-di/kernel';\nconst kernel = new Kernel({ root: '.', scan: 'dist/a.js' });\n`;
const broken = `import { Service } from 'tenon-di';\ninterface B { b: 1 }\n@Service() export class A { constructor(b: B) {} }`;
const quick = { compilerOptions: { noCheck: true, types: [], lib: ['es5'] } };

describe.concurrent('tenon build', () => {
  test('fails on broken wiring after emitting, unless told not to check', async () => {
    const dir = writeProject({ 'app.ts': `${kernel}export default kernel;`, 'a.ts': broken }, quick);
    expect(await run(dir, ['build'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('src/a.ts:3  service-not-found'),
    });
    expect(existsSync(join(dir, 'dist/a.js'))).toBe(true);
    expect(await run(dir, ['build', '--no-check'])).toEqual({ status: 0, stdout: '', stderr: '' });
  });

  test('does not run a src/app.ts that is no kernel, says so, and checks a named module', async () => {
    const entry = `import kernel from './wiring.js';\nconsole.log('RAN');\nconst app = { kernel };\nexport default app;`;
    const dir = writeProject(
      { 'app.ts': entry, 'wiring.ts': `${kernel}export default kernel;`, 'a.ts': broken },
      quick,
    );
    expect(await run(dir, ['build'])).toEqual({
      status: 0,
      stdout: '',
      stderr: expect.stringContaining('no wiring was checked, because the default export of src/app.ts is no kernel'),
    });
    expect((await run(dir, ['build', '--app', 'src/wiring.ts'])).stdout).toContain('service-not-found');
  });

  test('every command finds the kernel that package.json names, and refuses a wrong entry', async () => {
    const packageJson = { tenon: { app: 'src/wiring.ts' } };
    const dir = writeProject(
      { 'wiring.ts': `${kernel}export default kernel;`, 'a.ts': broken },
      { ...quick, packageJson },
    );
    expect((await run(dir, ['build'])).stdout).toContain('service-not-found');
    writeFiles(dir, { 'package.json': { type: 'module', tenon: { app: 'dist/wiring.js' } } });
    expect((await run(dir, ['check'])).stdout).toContain('service-not-found');
    writeFiles(dir, { 'package.json': { type: 'module', tenon: { app: 'src/gone.ts' } } });
    expect(await run(join(dir, 'src'), ['list'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no file src/gone.ts, which "tenon.app"'),
    });
    writeFiles(dir, { 'package.json': { type: 'module', tenon: 'src/wiring.ts' } });
    expect(await run(dir, ['build'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("must name the kernel's module"),
    });
  });

  test('only warns of a default module that boots', async () => {
    const dir = writeProject({ 'app.ts': `${kernel}await kernel.boot();\nexport default kernel;` }, quick);
    expect(await run(dir, ['build'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('src/app.ts was not checked'),
    });
  });
});

const from = "import { Kernel } from 'tenon-di/kernel';";
const modules = fixtureFolder({
  'base.ts': `${from} export const base = new Kernel({}); export default base; export function make() { return new Kernel({}); }`,
});

test.each([
  [true, `${from} export default new Kernel({});`],
  [true, "import { Kernel as K } from 'tenon-di/kernel'; export default new K({});"],
  [true, "import * as di from 'tenon-di/kernel'; export default new di.Kernel({});"],
  [true, `${from} const app: Kernel = new Kernel({}); export { app as default };`],
  [true, "export { default } from './base.js';"],
  [true, "import { base } from './base.js'; export default base.with({});"],
  [true, "import shared from './base.js'; export default shared.with({});"],
  [true, "import { make } from './base.js'; export default await make();"],
  [true, "import { createKernel } from '@acme/platform'; export default createKernel();"],
  [false, `${from} const kernel = new Kernel({}); const app = express(); export default app;`],
  [false, `${from} export const kernel = new Kernel({});\n// export default kernel;`],
  [false, `${from} export default async function start() { await new Kernel({}).boot(); }`],
  [false, `${from} export default class App { kernel = new Kernel({}); }`],
])('a default export is taken for a kernel (%s): %s', (expected, source) => {
  writeFiles(modules, { 'app.ts': source });
  expect(exportsKernel(join(modules, 'app.ts'))).toBe(expected);
});
