import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { application } from '../support/application.js';
import { fixtureFolder } from '../support/compile.js';

const plugin = (name) => `import { Service, Tag } from 'tenon-di'; @Service() @Tag('plugin') export class ${name} {}`;

const app = await application({
  'services/report.ts': `import { Service, type Env, type Param, type Tagged } from 'tenon-di';
    @Service() export class Report {
      constructor(plugins: Tagged<'plugin', object>, title: Param<'title'>, size: Param<'size', number>, mark: Param<'mark'>, secret: Env<'SECRET'>) {
        console.log(plugins.map((it) => it.constructor.name).join(), title, size, mark, secret);
      }
    }`,
  'services/a.ts': plugin('A'),
  'spare/b.ts': plugin('B'),
  'settings.yaml': 'parameters: { title: first }\nshop: { size: 1 }\n',
  'mark.ts': `export const mark = 'old';`,
  'main.ts': `
    import { Kernel } from 'tenon-di/kernel';
    import { z } from 'zod';
    import { mark } from './mark.js';
    import { Report } from './services/report.js';
    const { CACHE = '../cache', READS } = process.env;
    const kernel = new Kernel({
      root: import.meta.url, scan: './services', config: './settings.yaml', cacheDir: CACHE,
      bundles: [{ name: 'shop', schema: z.object({ size: z.number() }), load: (builder, config: any) => builder.setParameter('size', config.size) }],
      configure(builder) {
        process.stdout.write('compiled ');
        const title = READS && process.env.SECRET;
        if (title) builder.setParameter('title', title);
        builder.addPass({ name: 'mark', process: (it) => it.setParameter('mark', mark) });
      },
      onWarning: ({ code }) => process.stdout.write(code + ' '),
    });
    (await kernel.boot()).get(Report);`,
});

const cache = join(app.dir, 'cache');
const path = (file) => join(app.root, file);
const edit = (file, from, to) => writeFileSync(path(file), readFileSync(path(file), 'utf8').replace(from, to));
const cached = () =>
  readdirSync(cache)
    .map((name) => readFileSync(join(cache, name), 'utf8'))
    .join();

async function boot(env = {}) {
  const options = { env: { ...process.env, NODE_ENV: 'test', SECRET: 'hunter2', ...env } };
  return (await promisify(execFile)(process.execPath, [path('main.js')], options)).stdout.trim();
}

describe('one application through its changes', () => {
  test('processes that boot at once all succeed, and the next reuses their work with its own variables', async () => {
    for (const output of await Promise.all([boot(), boot(), boot()]))
      expect(output).toMatch(/^(compiled )?A first 1 old hunter2$/);
    expect(await boot({ SECRET: 'other' })).toBe('A first 1 old other');
    expect(cached()).not.toContain('hunter2');
  });

  test('the same bytes written again change nothing', async () => {
    edit('services/a.js', '', '');
    expect(await boot()).toBe('A first 1 old hunter2');
  });

  test.each([
    [
      'a scanned file is added',
      () => writeFileSync(path('services/b.js'), readFileSync(path('spare/b.js'))),
      'A,B first 1 old',
    ],
    ['a scanned file is changed', () => edit('services/a.js', /(['"])plugin\1/, '"other"'), 'B first 1 old'],
    ['a scanned file is removed', () => rmSync(path('services/b.js')), ' first 1 old'],
    ['a config file is changed', () => edit('settings.yaml', 'first', 'again'), ' again 1 old'],
    ['a module that a pass uses is changed', () => edit('mark.js', 'old', 'new'), ' again 1 new'],
  ])('it compiles again when %s', async (_what, change, expected) => {
    change();
    expect(await boot()).toBe(`compiled ${expected} hunter2`);
    expect(readdirSync(cache)).toHaveLength(2);
  });

  test.each(['.mjs', '.json'])('a truncated %s file is replaced', async (ending) => {
    truncateSync(
      join(
        cache,
        readdirSync(cache).find((name) => name.endsWith(ending)),
      ),
      200,
    );
    expect([await boot(), await boot()]).toEqual(['compiled  again 1 new hunter2', 'again 1 new hunter2']);
  });

  test('each environment has its own container', async () => {
    expect([await boot({ NODE_ENV: 'production' }), await boot()]).toEqual([
      'compiled  again 1 new hunter2',
      'again 1 new hunter2',
    ]);
  });

  test('a folder outside the project works, and one that cannot be written is a warning', async () => {
    const outside = join(fixtureFolder(), 'cache');
    rmSync(join(outside, '../node_modules'), { recursive: true });
    expect([await boot({ CACHE: outside }), await boot({ CACHE: outside })].at(-1)).toBe('again 1 new hunter2');
    expect(await boot({ CACHE: './mark.js/cache' })).toBe('compiled cache-skipped  again 1 new hunter2');
  });

  test('a container that holds a variable’s value is never kept', async () => {
    rmSync(cache, { recursive: true });
    expect(await boot({ READS: '1' })).toBe('compiled cache-skipped  hunter2 1 new hunter2');
    edit('settings.yaml', 'size: 1', "size: '%env(int:SIZE)%'");
    expect(await boot({ SIZE: '7' })).toBe('compiled cache-skipped  again 7 new hunter2');
    expect(await boot({ SIZE: '8' })).toBe('compiled cache-skipped  again 8 new hunter2');
    expect(readdirSync(app.dir)).not.toContain('cache');
  });
});

test('another version of Tenon does not reuse it', async () => {
  const small = await application(`@Service() export class A {}`);
  let compilations = 0;
  const kernel = small.kernel({ cacheDir: '../cache', configure: () => void compilations++ });
  await kernel.boot();
  await kernel.boot();
  const file = join(
    small.dir,
    'cache',
    readdirSync(join(small.dir, 'cache')).find((name) => name.endsWith('.json')),
  );
  expect(compilations).toBe(1);
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), version: '0.0.1' }));
  await kernel.boot();
  expect(compilations).toBe(2);
});
