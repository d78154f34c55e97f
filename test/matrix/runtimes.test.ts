import { join } from 'node:path';
import { expect, test } from 'vitest';
import { untransformed, UNTRANSFORMED_OUTPUT } from '../dump/projects.js';
import { compilers } from './compilers.js';
import { bundlerConfig, frameworkProject, freePort, KERNEL, PATIENTLY } from './frameworks/support.js';
import { succeeded, tool, VISITS } from './frameworks/support.js';
import { nodes } from './nodes.js';

const DUMP = ['dump', '--out', 'src/container.js'];

/** `Shop` takes its two services the other way round. */
const swapped = (app) => ({
  'src/services/all.ts': app
    .read('src/services/all.ts')
    .replace(/(readonly events: \w+), (readonly caller: \w+<\w+>)/, '$2, $1'),
});

test.each([
  ['.js', { module: 'nodenext', moduleResolution: 'nodenext', noEmit: false, outDir: 'dist' }, '5.9'],
  ['', {}, '7'],
])('tsx runs a dump where imports end in "%s", and refuses a stale one', async (ending, options, version) => {
  const files = { ...untransformed(ending), 'tsconfig.json': bundlerConfig({ ...options, types: ['node'] }) };
  const app = await frameworkProject(files, compilers[version]);
  const run = () => app.run(process.execPath, tool('tsx/dist/cli.mjs'), 'src/main.ts');
  succeeded(app.tenon(...DUMP));
  expect(run()).toEqual({ status: 0, output: UNTRANSFORMED_OUTPUT });
  app.write(swapped(app));
  expect(run()).toEqual({ status: 1, output: expect.stringContaining('dump-stale') });
});

test('Deno checks and runs a dump, and refuses a stale one', async () => {
  const app = await frameworkProject({
    ...untransformed('.ts'),
    'package.json': { name: 'app', type: 'module', dependencies: { 'tenon-di': '*' } },
    'tsconfig.json': bundlerConfig({ allowImportingTsExtensions: true }),
  });
  const deno = (...args) => app.run(process.execPath, tool('deno/bin.cjs'), 'run', '--quiet', '--cached-only', ...args);
  succeeded(app.tenon(...DUMP));
  expect(deno('--check', 'src/main.ts')).toEqual({ status: 0, output: UNTRANSFORMED_OUTPUT });
  app.write(swapped(app));
  expect(deno('src/main.ts')).toEqual({ status: 1, output: expect.stringContaining('Shop has changed since') });
});

test('a Cloudflare Worker has a scope for each request, disposes, and is told not to boot', async () => {
  const app = await frameworkProject({
    'tsconfig.json': bundlerConfig(),
    'wrangler.json': {
      name: 'app',
      main: 'src/worker.ts',
      compatibility_date: '2026-01-01',
      compatibility_flags: ['nodejs_compat'],
      vars: { WORD: 'welcome' },
      build: { command: `node node_modules/tenon-di/dist/esm/cli.js ${DUMP.join(' ')}`, watch_dir: 'src' },
    },
    'src/app.ts': KERNEL,
    'src/services/visits.ts': VISITS.replace("word = 'hello';", "constructor(readonly word: Env<'WORD'>) {}").replace(
      'type Current',
      '$&, type Env',
    ),
    'src/services/bindings.ts': `import { env, RpcTarget } from 'cloudflare:workers'; import { Service } from 'tenon-di';
      @Service() export class Bindings extends RpcTarget { word() { return env.WORD; } }`,
    'src/worker.ts': `import { sharedContainer } from './container.js';
      import { Desk, Visit } from './services/visits';
      export default {
        async fetch(request: Request, env: Record<string, string>) {
          const name = new URL(request.url).pathname.slice(1);
          if (name === 'boot') return new Response(await import('./app').then((app) => app.default.boot()).catch((error) => error.code));
          const container = await sharedContainer({ env });
          const desk = container.get(Desk);
          if (name === 'dispose') return container.dispose().then(() => new Response(desk.counts()));
          await using scope = container.createScope();
          scope.get(Visit).name = name;
          return new Response(await scope.run(() => desk.greet()));
        },
      };`,
  });
  const [port, inspector] = [await freePort(), await freePort()];
  const places = ['--ip', '127.0.0.1', '--port', port, '--inspector-ip', '127.0.0.1', '--inspector-port', inspector];
  const { get } = await app.serve(
    port,
    nodes['24'],
    join(tool('wrangler'), 'bin/wrangler.js'),
    'dev',
    ...places.map(String),
  );
  expect(await Promise.all([get('/Ada'), get('/Bob')])).toEqual(['welcome Ada', 'welcome Bob']);
  expect(await get('/dispose')).toBe('opened 1, closed 1, left 3');
  expect(await get('/boot')).toBe('eval-forbidden');

  app.write({
    'src/services/howdy.ts': `import { Service } from 'tenon-di'; import type { Greeting } from './visits';
      @Service({ primary: true }) export class Howdy implements Greeting { word = 'howdy'; }`,
  });
  await expect.poll(() => get('/Ada'), PATIENTLY).toBe('howdy Ada');
  app.write({ 'src/worker.ts': app.read('src/worker.ts').replace('.name = name;', ".name = name + '!';") });
  await expect.poll(() => get('/Ada'), PATIENTLY).toBe('howdy Ada!');
});
