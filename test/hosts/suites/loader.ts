import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import {
  commonJsShop,
  conditional,
  project,
  saveAsUtf16,
  shop,
  TENON,
  type Toolchain,
  tsconfig,
  wantingPost,
} from '../project.js';

const REGISTER = ['--import', 'tenon-di/register'];

/** Every way to name a source must lead to the one class. */
const spellings = {
  'src/thing/index.ts': `export * from './thing.js';`,
  'src/thing/thing.ts': 'export class Thing {}',
  'src/thing/thing.js': `throw new Error('Stale output ran.');`,
  'src/data.json': { answer: 42 },
  'src/spellings.ts': `import { Thing as A } from './thing/thing.js';
    import { Thing as B } from './thing/thing';
    import { Thing as C } from './thing';
    import { Thing as D } from './thing/thing.ts';
    import { Thing as E } from '@/thing/thing.js';
    import { Thing as F } from '#thing';
    import { Thing as G } from 'app/thing';
    import data from './data.json';
    import('./thing/index.js').then(({ Thing }) => console.log(new Set([A, B, C, D, E, F, G, Thing]).size, data.answer));`,
  'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] }, resolveJsonModule: true }),
};

export function describeLoader(toolchain: Toolchain = {}) {
  describe.each([
    ['module', shop],
    ['commonjs', commonJsShop],
  ])('the loader in a project of type %s', (type, files) => {
    const app = project(
      {
        ...files,
        ...spellings,
        ...conditional.files,
        'package.json': {
          name: 'app',
          type,
          imports: { ...conditional.imports, '#thing': './dist/thing/thing.js' },
          exports: { './thing': './dist/thing/thing.js' },
        },
        'src/süß & co/fail.ts': `import kernel from '../app.js';
          import { Signup } from '../services/signup.js';
          kernel.boot().then((container) => container.get(Signup).fail());`,
        'src/args.ts': `console.log(process.argv.slice(1), typeof require === 'undefined' || require.main === module);
          process.exitCode = 7;`,
        'src/dump.mts': `import { Kernel } from 'tenon-di/kernel';
          import { Signup } from './services/signup.js';
          import { Byhand } from './by-hand.js';
          const configure = (builder) => builder.register(Byhand);
          await new Kernel({ root: import.meta.url, scan: './services', configure }).dump('./container.mjs');
          const container = await (await import('./container.mjs')).createContainer();
          console.log(container.get(Signup).report(), container.get(Byhand) instanceof Byhand);`,
        'src/by-hand.ts': 'export class Byhand {}',
      },
      toolchain,
    );

    test('tenon run scans sources, and runs only those with services', () => {
      expect(app.node(TENON, 'run', 'src/main.ts')).toEqual({ status: 0, output: 'by mail at noon\n' });
    });

    test('--import gives traces that point at the sources', () => {
      const { status, output } = app.node(...REGISTER, 'src/süß & co/fail.ts');
      expect(output).toMatch(/Error: on line 7\n.*signup\.ts:7:\d+\)\n.*fail\.ts:3:/);
      expect(status).toBe(1);
    });

    test('--require serves too', () => {
      expect(app.node('--require', 'tenon-di/register', 'src/main.ts')).toEqual({
        status: 0,
        output: 'by mail at noon\n',
      });
    });

    test('imports resolve as they do for TypeScript', () => {
      expect(app.node(...REGISTER, 'src/spellings.ts')).toEqual({ status: 0, output: '1 42\n' });
    });

    test('"imports" follow the conditions that Node was given', () => {
      expect(app.node('-C', 'custom', ...REGISTER, 'src/side.ts')).toEqual({ status: 0, output: 'custom custom\n' });
    });

    test('the program is the main module, and its arguments and exit code pass through', () => {
      const { status, output } = app.node(TENON, 'run', 'src/args.ts', '--help', 'a b', '-V');
      expect(output.replace(/\s+/g, ' ')).toBe(`[ '${app.dir}/src/args.ts', '--help', 'a b', '-V' ] true `);
      expect(status).toBe(7);
    });

    test('a container is dumped from sources, and the dump runs on them', () => {
      expect(app.node(TENON, 'run', 'src/dump.mts')).toEqual({ status: 0, output: 'by mail at noon true\n' });
    });
  });

  describe('the loader', () => {
    test('a signal reaches the program once', async () => {
      const source = `const timer = setInterval(() => {}, 1000);
        process.once('SIGTERM', () => setTimeout(() => { clearInterval(timer); process.exitCode = 3; }, 100));
        console.log('ready');`;
      const { child, prints } = project({ 'src/main.ts': source }, toolchain).start(TENON, 'run', 'src/main.ts');
      await prints('ready');
      child.kill('SIGTERM');
      expect(await once(child, 'exit')).toEqual([3, null]);
    });

    test('after Ctrl-C, which reaches the whole process group, the program can still import a source', async () => {
      const source = `const timer = setInterval(() => {}, 1000);
        process.once('SIGINT', () => setTimeout(() => import('./late.js').finally(() => clearInterval(timer)), 300));
        console.log('ready');`;
      const app = project({ 'src/main.ts': source, 'src/late.ts': 'process.exitCode = 4 as number;' }, toolchain);
      const { child, prints } = app.start(TENON, 'run', 'src/main.ts');
      await prints('ready');
      process.kill(-child.pid, 'SIGINT');
      expect(await once(child, 'exit')).toEqual([4, null]);
    });

    test('require and import give one class, whichever comes first', () => {
      const app = project(
        {
          'src/first.ts': 'export class First {}',
          'src/base.ts': 'export class Base {}',
          'src/second.ts': `import { Base } from './base.js';
            import { First } from './first.js';
            export default class Second extends Base { first = First; url = import.meta.url; }`,
          'src/main.ts': `import { createRequire } from 'node:module';
            import { First } from './first.js';
            const require = createRequire(import.meta.url);
            const Second = require('./second.js').default;
            const [second, { Base }] = [await import('./second.js'), await import('./base.js')];
            const { first, url } = new Second();
            console.log(require('./first.js').First === First, first === First, second.default === Second);
            console.log(Second.prototype instanceof Base, url === import.meta.resolve('./second.ts'));`,
        },
        toolchain,
      );
      expect(app.node('--no-warnings', TENON, 'run', 'src/main.ts')).toEqual({
        status: 0,
        output: 'true true true\ntrue true\n',
      });
    });

    test('what a build accepts runs too: UTF-16, helpers without tslib, a nested "type" and CommonJS under "preserve"', () => {
      const app = project(
        {
          ...shop,
          'package.json': { name: 'app', jest: { module: { type: 'commonjs' } }, type: 'module' },
          'tsconfig.json': tsconfig({ target: 'esnext', importHelpers: true }),
          'src/using.ts': `import './main.js';\nimport old from '../kept/old.cjs';\nusing none = null;\nconsole.log(await old);`,
          'kept/tsconfig.json': { compilerOptions: { module: 'preserve' } },
          'kept/old.cts': `export = 'old';`,
        },
        toolchain,
      );
      saveAsUtf16(app.dir, 'src/services/senders.ts');
      saveAsUtf16(app.dir, 'src/services/signup.ts', 'be');
      expect(app.node(TENON, 'run', 'src/using.ts')).toEqual({ status: 0, output: 'old\nby mail at noon\n' });
    });

    test('no import of a type is left, though a local has its name', () => {
      const app = project(
        {
          'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
          'src/types.ts':
            'export interface size { n: number }\nexport type unit = string;\nexport interface Scale {}\nexport const one = 1;',
          'src/main.ts': `import { Env, Service } from 'tenon-di';
            import { one, Scale, size, unit } from './types.js';
            @Service() export class Ruler {
              measure(size: number, { unit: Env = 'cm' } = {}, scale?: Scale): size { return { n: size + Env }; }
            }
            console.log(new Ruler().measure(one).n);`,
        },
        toolchain,
      );
      expect(app.node(TENON, 'run', 'src/main.ts')).toEqual({ status: 0, output: '1cm\n' });
    });

    test('a compile error is printed as tsc prints it, and nothing else', () => {
      const wrong = `import { Service } from 'tenon-di';\n@Service() export abstract class Base {}`;
      const app = project({ 'src/main.ts': `import './wrong.js';`, 'src/wrong.ts': wrong }, toolchain);
      const { status, output } = app.node(TENON, 'run', 'src/main.ts');
      expect(output).toMatch(/^src\/wrong\.ts\(2,\d+\): error TS94001: Base is abstract.*\n$/);
      expect(status).toBe(1);
    });

    test('it needs no tsconfig, and a forked child has the loader too', () => {
      const app = project(
        {
          ...shop,
          'src/services/domain/clock.ts': `import { Service } from 'tenon-di'; @Service() export class Clock { now = 'one'; }`,
          'package.json': { name: 'app' },
          'src/fork.ts': `import { fork } from 'node:child_process';\nawait 0;\nfork('src/main.ts');`,
        },
        toolchain,
      );
      app.remove('tsconfig.json');
      expect(app.node(TENON, 'run', 'src/fork.ts')).toEqual({ status: 0, output: 'by mail at one\n' });
    });

    test("it serves Node's test runner and worker threads", () => {
      const source = `import { once } from 'node:events';
        import { test } from 'node:test';
        import { Worker } from 'node:worker_threads';
        test('worker', () => once(new Worker(new URL('../src/main.ts', import.meta.url)), 'exit'));`;
      const app = project({ ...shop, 'test/a.test.ts': source }, toolchain);
      const { status, output } = app.node(...REGISTER, '--test', 'test/a.test.ts');
      expect(output).toContain('by mail at noon');
      expect(status).toBe(0);
    });

    test('node --watch restarts for a file that holds only types', async () => {
      const app = project(shop, toolchain);
      const { prints } = app.start('--watch', ...REGISTER, 'src/main.ts');
      await prints('by mail');
      await prints('Completed');
      app.write(wantingPost);
      await prints('by post');
    });
  });
}
