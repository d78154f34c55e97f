import { describe, expect, test } from 'vitest';
import { project, saveAsUtf16, shop, TENON, type Toolchain, tsconfig, wantingPost } from '../project.js';

export const START = `import tenon from 'tenon-di/plugin';
  const [, , entry, mode] = process.argv;
  const watch = mode === 'watch';
  const done = (error) => {
    console.log(error ? String(error.message ?? error) : 'bundled');
    if (error && !watch) process.exitCode = 1;
  };`;

/** Each bundles `entry` into `out/main.js`, once or whenever a file changes. esbuild and Vite minify. */
export const bundlers = {
  esbuild: `import { build, context } from 'esbuild';
    const report = { name: 'report', setup: (it) => it.onEnd(({ errors }) => done(errors[0]?.text)) };
    const options = {
      entryPoints: [entry], outfile: 'out/main.js', bundle: true, minify: true, sourcemap: true, format: 'esm',
      platform: 'node', logLevel: 'silent', plugins: [tenon.esbuild(), report],
    };
    await (watch ? (await context(options)).watch() : build(options).catch(() => {}));`,
  rollup: `import * as rollup from 'rollup';
    const output = { file: 'out/main.js', sourcemap: true };
    const options = { input: entry, output, external: [/^tenon-di/], plugins: [tenon.rollup()] };
    if (watch) rollup.watch(options).on('event', ({ code, error }) => /^(BUNDLE_END|ERROR)$/.test(code) && done(error));
    else await rollup.rollup(options).then((bundle) => bundle.write(output)).then(() => done(), done);`,
  vite: `import { build } from 'vite';
    const rolldownOptions = { output: { entryFileNames: 'main.js' } };
    const built = build({
      logLevel: 'silent', plugins: [tenon.vite()],
      build: { ssr: entry, outDir: 'out', minify: true, sourcemap: true, watch: watch ? {} : null, rolldownOptions },
    });
    if (watch) (await built).on('event', ({ code, error }) => /^(BUNDLE_END|ERROR)$/.test(code) && done(error));
    else await built.then(() => done(), done);`,
  webpack: `import webpack from 'webpack';
    webpack({
      mode: 'production', target: 'node20', entry: './' + entry, watch, devtool: 'source-map', plugins: [tenon.webpack()],
      experiments: { outputModule: true }, output: { path: process.cwd() + '/out', filename: 'main.js', module: true },
      optimization: { minimize: false },
      cache: { type: 'filesystem', cacheDirectory: process.cwd() + '/.cache' },
    }, (error, stats) => done(error ?? stats.compilation.errors[0] ?? stats.compilation.warnings[0]));`,
  rspack: `import { rspack } from '@rspack/core';
    rspack({
      mode: 'production', target: 'node20', entry: './' + entry, watch, devtool: 'source-map', plugins: [tenon.rspack()],
      output: { path: process.cwd() + '/out', filename: 'main.js', module: true }, optimization: { minimize: false },
    }, (error, stats) => done(error ?? stats.compilation.errors[0] ?? stats.compilation.warnings[0]));`,
  tsdown: `import { build } from 'tsdown';
    await build({
      config: false, entry: { main: entry }, outDir: 'out', fixedExtension: false, sourcemap: true, watch, logLevel: 'silent',
      plugins: [tenon.rollup()], onSuccess: () => done(),
    }).catch(done);`,
  // Its watcher lists every file below the working directory, and here node_modules links to a great many.
  tsup: `if (watch) process.chdir('src');
    const { build } = await import('tsup');
    const root = import.meta.dirname + '/';
    await build({
      config: false, entry: { main: root + entry }, outDir: root + 'out', outExtension: () => ({ js: '.js' }),
      format: 'esm', sourcemap: true, watch, silent: true,
      external: [/^tenon-di/], esbuildPlugins: [tenon.esbuild()], onSuccess: async () => done(),
    }).catch(done);`,
};

const files = {
  ...shop,
  'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
  'src/plain.ts': `export const show = (text: string): void => console.log(text);`,
  'src/by-hand.ts': `import { Kernel } from 'tenon-di/kernel';
    import { show } from './plain';
    import { Clock } from '@/services/domain/clock.js';
    import { Courier, Smtp } from './services/senders.js';
    import { Signup } from './services/signup.js';
    const configure = (builder) => [Clock, Courier, Smtp, Signup].forEach((it) => builder.register(it));
    const signup = (await new Kernel({ root: import.meta.url, configure }).boot()).get(Signup);
    show(signup.report());
    if (process.argv[2]) signup.fail();`,
  'src/dump.ts': `import kernel from './app.js';\nawait kernel.dump('./container.js');`,
  'src/dumped.ts': `import { createContainer } from './container.js';
    import { Signup } from './services/signup.js';
    console.log((await createContainer()).get(Signup).report());`,
  'src/wrong.ts': `import { Service } from 'tenon-di';\n@Service() export abstract class Base {}`,
};

export function describeBundlers(toolchain: Toolchain = {}, names = ['esbuild', 'rollup', 'vite', 'webpack']) {
  describe.each(names)('%s', (name) => {
    const script = bundlers[name];
    const create = () => project({ ...files, 'bundle.js': `${START}\n${script}` }, toolchain);
    const bundled = { status: 0, output: 'bundled\n' };

    test('bundles classes that are registered by hand, with source maps, and a second build is never stale', () => {
      const app = create();
      saveAsUtf16(app.dir, 'src/services/senders.ts');
      expect(app.node('bundle.js', 'src/by-hand.ts')).toEqual(bundled);
      const { output } = app.node('--enable-source-maps', 'out/main.js', 'fail');
      expect(output).toMatch(/^by mail at noon\n[^]*at .*signup\.ts:7:/);
      app.write(wantingPost);
      expect(app.node('bundle.js', 'src/by-hand.ts')).toEqual(bundled);
      expect(app.node('out/main.js').output).toBe('by post at noon\n');
    });

    test('bundles a dump made from sources, where a bundled scan says to do so', () => {
      const app = create();
      expect(app.node(TENON, 'run', 'src/dump.ts')).toEqual({ status: 0, output: '' });
      expect(app.node('bundle.js', 'src/dumped.ts')).toEqual(bundled);
      expect(app.node('out/main.js').output).toBe('by mail at noon\n');
      expect(app.node('bundle.js', 'src/main.ts')).toEqual(bundled);
      expect(app.node('out/main.js').output).toContain('A bundled program has no files to scan');
    });

    test('fails on a misuse', () => {
      const { status, output } = create().node('bundle.js', 'src/wrong.ts');
      expect(output).toMatch(/src\/wrong\.ts\(2,\d+\): error TS94001/);
      expect(status).toBe(1);
    });

    test('watch mode is never stale', async () => {
      const app = create();
      const { prints } = app.start('bundle.js', 'src/by-hand.ts', 'watch');
      await prints('bundled');
      expect(app.node('out/main.js').output).toBe('by mail at noon\n');
      app.write(wantingPost);
      await expect
        .poll(() => app.node('out/main.js').output, { timeout: 45_000, interval: 500 })
        .toBe('by post at noon\n');
    });
  });
}
