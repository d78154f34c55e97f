import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commonJsShop, conditional, project, shop, tsconfig, wantingPost } from '../hosts/project.js';
import { compilers } from './compilers.js';

const node = join(import.meta.dirname, 'node_modules/.bin/bun');
const PRELOAD = ['--no-install', '--preload', 'tenon-di/register'];

describe.each(['6', '7'])('Bun on TypeScript %s', (version) => {
  const toolchain = { typescript: compilers[version], node };

  test('runs and scans sources, with one class for each way to name it, and traces to the right line', () => {
    const app = project(
      {
        ...shop,
        ...conditional.files,
        'package.json': { name: 'app', type: 'module', imports: conditional.imports },
        'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
        'src/services/signup.js': `throw new Error('Stale output ran.');`,
        'src/old.cts': `class Old {}\nexport = { name: Old.name };`,
        'src/plain.cts': `module.exports = { name: 'plain' };`,
        'src/all.ts': `import './side.js';
          import kernel from './app.js';
          import old from './old.cjs';
          import { Signup } from './services/signup.js';
          import { Signup as Aliased } from '@/services/signup';
          const signup = (await kernel.boot()).get(Signup);
          console.log(signup.report(), String(Aliased === Signup && require('./services/signup').Signup === Signup));
          console.log(old.name, require('./plain.cts').name);
          signup.fail();`,
      },
      toolchain,
    );
    const { status, output } = app.node('--conditions=custom', ...PRELOAD, 'src/all.ts');
    expect(output).toMatch(/^custom custom\nby mail at noon true\nOld plain\n[^]*at fail \(.*signup\.ts:7:/);
    expect(status).toBe(1);
  });

  test('JSX that the compiler preserves reaches Bun as it was written', () => {
    const source = `/** @jsxRuntime classic @jsx h */
      const h = (_tag, _props, text) => text;
      class Link { render() { return <a>see  https://example.com</a>; } }
      console.log(new Link().render());`;
    const app = project({ 'tsconfig.json': tsconfig({ jsx: 'preserve' }), 'src/link.tsx': source }, toolchain);
    expect(app.node(...PRELOAD, 'src/link.tsx')).toEqual({ status: 0, output: 'see  https://example.com\n' });
  });

  test('a hot reload reads the types again', async () => {
    const app = project(shop, toolchain);
    const { prints, everything } = app.start('--hot', ...PRELOAD, 'src/main.ts');
    await prints('by mail');
    app.write(wantingPost);
    // Bun may not start for a save that comes right after its first run, so this saves until it does.
    let saves = 0;
    const secondReport = () => {
      const report = everything().match(/by \w+(?= at)/g)[1];
      if (!report) app.write({ 'src/main.ts': shop['src/main.ts'] + '\n'.repeat(++saves) });
      return report;
    };
    await expect.poll(secondReport, { timeout: 60_000, interval: 5000 }).toBe('by post');
  });

  test('bun test does too, in a CommonJS project', () => {
    const source = `import { expect, test } from 'bun:test';
      import kernel from '../src/app.js';
      import { Signup } from '../src/services/signup.js';
      test('report', async () => expect((await kernel.boot()).get(Signup).report()).toBe('by mail at noon'));`;
    const bunfig = 'preload = ["tenon-di/register"]\n\n[test]\npreload = ["tenon-di/register"]\n';
    const app = project({ ...commonJsShop, 'bunfig.toml': bunfig, 'test/a.test.ts': source }, toolchain);
    expect(app.node('test')).toEqual({ status: 0, output: expect.stringContaining('1 pass') });
    expect(app.node('--no-install', 'src/main.ts')).toEqual({ status: 0, output: 'by mail at noon\n' });
  });
});

test('a scan finds the services that a loader of the user’s own has transformed, those under "include" too', () => {
  const preload = `import tenon from 'tenon-di/plugin';
    const compiler = tenon.rollup();
    const load = ({ path }) => ({ contents: compiler.load.call({ meta: {} }, path).code, loader: 'js' });
    Bun.plugin({ name: 'own', setup: (build) => void build.onLoad({ filter: /src.*\\.ts$/ }, load) });`;
  const app = project(
    { ...shop, 'src/services/script.ts': `throw new Error('A script ran.');`, 'preload.js': preload },
    { node },
  );
  expect(app.node('--no-install', '--preload', './preload.js', 'src/main.ts')).toEqual({
    status: 0,
    output: 'by mail at noon\n',
  });
});
