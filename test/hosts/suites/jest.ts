import { describe, expect, test } from 'vitest';
import {
  commonJsShop,
  conditional,
  project,
  saveAsUtf16,
  shop,
  type Toolchain,
  tsconfig,
  wantingPost,
} from '../project.js';

const JEST = ['node_modules/jest/bin/jest.js', '--no-watchman'];

const config = { transform: { '\\.[cm]?tsx?$': 'tenon-di/jest' }, cacheDirectory: '<rootDir>/.cache' };

const files = {
  ...commonJsShop,
  'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
  'jest.config.json': config,
  'test/report.test.ts': `import kernel from '../src/app.js';
    import { Signup } from '@/services/signup';
    test('report', async () => {
      const signup = (await kernel.boot()).get(Signup);
      expect(signup).toBeInstanceOf(Signup);
      console.log(signup.report());
    });`,
};

export function describeJest(toolchain: Toolchain = {}) {
  describe('Jest', () => {
    test('scans, globs, dumps, mocks, traces and coverage work in a CommonJS project', () => {
      const app = project(
        {
          ...files,
          'src/shop.yaml': 'shop:\n  city: Oslo',
          'src/word.ts': `export const word = 'real';`,
          'src/plain.ts': 'export class Plain {\n}\nnew Plain();',
          'test/more.test.ts': `import { expect, jest, test } from '@jest/globals';
            import { z } from 'zod';
            import kernel from '../src/app.js';
            import { Signup } from '../src/services/signup.js';
            import { word } from '../src/word.js'; import '../src/plain.js';
            const fake = 'fake';
            jest.mock('@/word.js', () => ({
              word: fake,
            }));
            test('mock', () => expect(word).toBe('fake'));
            test('glob', async () => {
              const container = await kernel.with({ scan: './services/**/*.js' }).boot();
              expect(container.get(Signup).report()).toBe('by mail at noon');
            });
            test('config', async () => {
              const bundle = { name: 'shop', schema: z.object({ size: z.number().default(1), city: z.string() }) };
              const load = (builder, config) => builder.setParameter('shop', config);
              const container = await kernel.with({ config: './shop.yaml', bundles: [{ ...bundle, load }] }).boot();
              expect(container.parameter('shop')).toEqual({ size: 1, city: 'Oslo' });
            });
            test('dump', () => kernel.dump('../container.mjs'));
            test('trace', async () => (await kernel.boot()).get(Signup).fail());`,
        },
        toolchain,
      );
      const { output } = app.node(...JEST, '--runInBand', '--coverage');
      expect(output).toContain('by mail at noon');
      expect(output).toMatch(/Tests: +1 failed, 5 passed/);
      expect(output).toMatch(/signup\.ts:7:\d+\)\n.*more\.test\.ts:22:/);
      // The record of `Plain` is never read, and must not count as untested code.
      expect(output).toMatch(/ signup\.ts +(\| +100 ){4}/);
      expect(output).toMatch(/ plain\.ts +(\| +100 ){4}/);
    });

    test('so do ES modules', () => {
      const esm = { ...config, extensionsToTreatAsEsm: ['.ts'] };
      const app = project(
        { ...files, ...shop, 'package.json': { type: 'module' }, 'jest.config.json': esm },
        toolchain,
      );
      const { status, output } = app.node('--experimental-vm-modules', ...JEST);
      expect(output).toContain('by mail at noon');
      expect(status).toBe(0);
    });

    test('a project of ES modules, as tenon init writes it, needs no flag', () => {
      const app = project(
        {
          ...files,
          ...shop,
          ...conditional.files,
          'package.json': { type: 'module', imports: conditional.imports },
          'jest.config.json': {
            ...config,
            collectCoverageFrom: ['src/*.d.ts'],
            testEnvironmentOptions: { customExportConditions: ['node', 'custom'] },
          },
          'src/globals.d.ts': 'declare const BUILD: string;',
          'test/meta.test.ts': `import { createRequire } from 'node:module';
            import { dirname } from 'node:path';
            import { fileURLToPath } from 'node:url';
            import '../src/side.js';
            const __dirname = dirname(fileURLToPath(import.meta.url));
            const require = createRequire(import.meta.url);
            test('meta', () => {
              expect([import.meta.dirname, 'import.meta'.split('.')]).toEqual([__dirname, ['import', 'meta']]);
              expect(require('../package.json').type).toBe('module');
            });`,
        },
        toolchain,
      );
      saveAsUtf16(app.dir, 'src/app.ts');
      const { status, output } = app.node(...JEST, '--runInBand', '--coverage');
      expect(output.match(/by mail at noon|custom custom|Failed to/g).sort()).toEqual([
        'by mail at noon',
        'custom custom',
      ]);
      expect(status).toBe(0);
    });

    test('its cache is never stale', () => {
      const app = project(files, toolchain);
      expect(app.node(...JEST).output).toContain('by mail');
      app.write(wantingPost);
      expect(app.node(...JEST).output).toContain('by post');
    });

    test.each(['--maxWorkers=2', '--runInBand'])('--watchAll %s is never stale', async (flag) => {
      const app = project(files, toolchain);
      const { prints } = app.start(...JEST, '--watchAll', flag);
      await prints('by mail');
      await prints('Ran all test suites');
      app.write(wantingPost);
      await prints('by post');
    });
  });
}
