import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { conditional, project, shop, type Toolchain, tsconfig, wantingPost } from '../project.js';

const VITEST = 'node_modules/vitest/vitest.mjs';

const files = {
  ...shop,
  'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
  'vitest.config.js': `import tenon from 'tenon-di/plugin';\nexport default { plugins: [tenon.vite()] };`,
  // It imports no service, so only the scan ties it to them.
  'test/report.test.ts': `import { test } from 'vitest';
    import kernel from '../src/app.js';
    import { idOf } from 'tenon-di';
    import type { Signup } from '../src/services/signup.js';
    test('report', async () => {
      const container = await kernel.boot();
      console.log(container.get(idOf<Signup>()).report(), container.has('extra') ? 'with extra' : 'alone');
    });`,
};

export function describeVitest(toolchain: Toolchain = {}) {
  describe('Vitest', () => {
    test('a scan yields the classes that the test imports, with mocks, traces and dumps', () => {
      const app = project(
        {
          ...files,
          'src/by-hand.ts': 'export class Byhand {}',
          'src/services/signup.test.ts': `import { expect, test, vi } from 'vitest';
            import kernel from '../app.js';
            import { Byhand } from '../by-hand.js';
            import { Signup } from '@/services/signup.js';
            vi.mock('./domain/clock.js', async (original) => {
              const module = await original();
              module.Clock.prototype.mocked = true;
              return module;
            });
            test('same class', async () => {
              const signup = (await kernel.boot()).get(Signup);
              expect(signup).toBeInstanceOf(Signup);
              expect(signup.clock.mocked).toBe(true);
            });
            test('dump', async () => {
              await kernel.with({ configure: (builder) => builder.register(Byhand) }).dump('./container.js');
              const file = '../container.js';
              const container = await (await import(file)).createContainer();
              expect(container.get(Signup)).toBeInstanceOf(Signup);
              expect(container.get(Byhand)).toBeInstanceOf(Byhand);
            });
            test('trace', async () => (await kernel.boot()).get(Signup).fail());`,
        },
        toolchain,
      );
      const { output } = app.node(VITEST, 'run');
      expect(output).toContain('by mail at noon');
      expect(output).toContain('Tests  1 failed | 3 passed');
      expect(output).toMatch(/Error: on line 7\n.*src\/services\/signup\.ts:7:/);
    });
  });
}

export function describeVitestFreshness(toolchain: Toolchain = {}, major = 4) {
  // Version 5 has its cache on by default.
  const cache = major === 4 ? ['--experimental.fsModuleCache'] : [];
  describe('Vitest is never stale', () => {
    test('in watch mode', async () => {
      const app = project(files, toolchain);
      if (major >= 4) expect(app.node(VITEST, 'run', ...cache).status).toBe(0);
      const { prints } = app.start(VITEST, 'watch', ...cache);
      const ran = async (text) => {
        await prints(text);
        await prints('Waiting for file changes');
      };
      await ran('by mail at noon alone');
      app.write(wantingPost);
      await ran('by post at noon alone');
      app.write({ 'src/services/domain/clock.ts': `export class Clock { now = 'dusk'; }` });
      await ran('by post at dusk alone');
      // As an editor does, first empty.
      app.write({ 'src/services/extra.ts': '' });
      await setTimeout(500);
      app.write({
        'src/services/extra.ts': `import { Service } from 'tenon-di'; @Service({ id: 'extra' }) export class Extra {}`,
      });
      await ran('by post at dusk with extra');
      app.remove('src/services/extra.ts');
      await ran('by post at dusk alone');
    });

    if (major < 4) return;

    test('with its cache on disk', () => {
      const mapping = (name) => ({ 'tsconfig.json': tsconfig({ paths: { '@side': [`./src/${name}.ts`] } }) });
      const side = `import { test } from 'vitest'; import { side } from '@side'; test('side', () => console.log('on the', side));`;
      const app = project({ ...files, ...conditional.files, ...mapping('web'), 'test/side.test.ts': side }, toolchain);
      const run = () => app.node(VITEST, 'run', ...cache).output;
      expect(
        run()
          .match(/by mail|on the web|deprecated/gi)
          .sort(),
      ).toEqual(['by mail', 'on the web']);
      app.write({ ...wantingPost, ...mapping('server') });
      expect(
        run()
          .match(/by post|on the server/g)
          .sort(),
      ).toEqual(['by post', 'on the server']);
    });

    test.runIf(major === 4)("nor is Vite's server", async () => {
      const server = `import { createServer } from 'vite';
        const server = await createServer({ configFile: 'vitest.config.js', server: { middlewareMode: true, ws: false } });
        const { runner } = server.environments.ssr;
        await runner.import('/src/main.ts');
        server.watcher.on('change', () => setTimeout(() => runner.import('/src/main.ts')));`;
      const app = project({ ...files, 'server.js': server }, toolchain);
      const { prints } = app.start('server.js');
      await prints('by mail');
      app.write(wantingPost);
      await prints('by post');
    });
  });
}
