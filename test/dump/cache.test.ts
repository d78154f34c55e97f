import { execFile } from 'node:child_process';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { application } from '../support/application.js';
import { fixtureFolder } from '../support/compile.js';

const plugin = (name) => `import { Service, Tag } from 'tenon-di'; @Service() @Tag('plugin') export class ${name} {}`;
const library = (version, body) => ({
  [`store/lib${version}/package.json`]: { name: 'lib', type: 'module', main: 'index.js' },
  [`store/lib${version}/index.js`]: `export class Base { ${body} }`,
});

const app = await application(
  {
    'services/report.ts': `import { Service, type Env, type Param, type Tagged } from 'tenon-di';
      // @ts-ignore
      import { Base } from 'lib';
      @Service() export class Report {
        constructor(plugins: Tagged<'plugin', object>, title: Param<'title'>, secret: Env<'SECRET'>) {
          console.log(plugins.map((it) => it.constructor.name).join(), title, secret);
        }
      }
      @Service({ eager: true }) export class Pool extends Base { constructor() { super(); } }`,
    'services/a.ts': plugin('A'),
    'services/c.ts': `import { Service, Tag } from 'tenon-di';
      import { Listener } from 'tenon-di/events';
      import { rank } from '../rank.js';
      @Service() @Tag('plugin', { priority: rank + Number(process.env.RANK ?? 0), key: process.env.KEY }) export class C {
        @Listener() on(event: RangeError | TypeError) {}
      }`,
    'spare/b.ts': plugin('B'),
    'settings.yaml': 'parameters: { title: first }\nservices: { report: "@./services/report.js#Report" }\n',
    'rank.ts': `export const rank = -1;`,
    'main.ts': `
      import { env } from 'node:process';
      import { eventsBundle } from 'tenon-di/events';
      import { Kernel } from 'tenon-di/kernel';
      const hook = async (builder: any) => (await 0, builder.setParameter('title', env.SECRET));
      const options: any = { configure: { configure: hook }, bundle: { bundles: [eventsBundle, { name: 'shop', build: (it: any) => it.addPass({ name: 'title', process: hook }) }] },
        module: { config: ['./settings.yaml', './extra.js'] } }[env.HOOK!];
      const kernel = new Kernel({
        root: import.meta.url, scan: './services', config: './settings.yaml', cacheDir: env.CACHE ?? '../cache',
        bundles: [eventsBundle], onWarning: ({ code }) => process.stdout.write(code + ' '), ...options,
      });
      await using container = await kernel.boot();
      container.get('report');`,
    'extra.ts': `export default (builder: any) => builder.setParameter('title', process.env.SECRET);`,
  },
  { rootFiles: { ...library(1, ''), ...library(2, `[Symbol.dispose]() { console.log('closed'); }`) } },
);

const cache = join(app.dir, 'cache');
const path = (file) => join(app.root, file);
const edit = (file, from, to) => writeFileSync(path(file), readFileSync(path(file), 'utf8').replace(from, to));
const cached = () => readdirSync(cache).map((name) => join(cache, name));

function install(version) {
  mkdirSync(join(app.dir, 'node_modules'), { recursive: true });
  rmSync(join(app.dir, 'node_modules/lib'), { force: true });
  symlinkSync(join(app.dir, `store/lib${version}`), join(app.dir, 'node_modules/lib'), 'junction');
}
install(1);

async function run(env = {}, ...flags) {
  const options = { env: { ...process.env, NODE_ENV: 'test', SECRET: 'hunter22', ...env } };
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, path('main.js')], options);
  return stdout.trim().replace('\n', ' ');
}

/** Every compilation writes the cache anew, so the files tell whether there was one. */
async function boot(env = {}) {
  const written = () =>
    cached()
      .map((file) => statSync(file).mtimeMs)
      .join();
  const before = written();
  const output = await run(env);
  return written() === before ? output : `compiled ${output}`;
}

describe('one application through its changes', () => {
  test('processes that boot at once all succeed, and the next reuses their work with its own variables', async () => {
    expect(await Promise.all([run(), run(), run()])).toEqual(Array(3).fill('A,C first hunter22'));
    expect(await boot({ SECRET: 'other' })).toBe('A,C first other');
    expect(await run({}, '--disallow-code-generation-from-strings')).toBe('A,C first hunter22');
    expect(readFileSync(cached()[0], 'utf8')).not.toContain('hunter22');
  });

  test('the same bytes written again change nothing', async () => {
    edit('services/a.js', '', '');
    expect(await boot()).toBe('A,C first hunter22');
  });

  test('a decorator’s argument that comes from a variable is read at each boot', async () => {
    expect([await boot({ RANK: '5' }), await boot()]).toEqual([
      'compiled C,A first hunter22',
      'compiled A,C first hunter22',
    ]);
  });

  test.each([
    [
      'a scanned file is added',
      () => writeFileSync(path('services/b.js'), readFileSync(path('spare/b.js'))),
      'A,B,C first hunter22',
    ],
    ['a scanned file is changed', () => edit('services/a.js', /(['"])plugin\1/, '"other"'), 'B,C first hunter22'],
    ['a module that a decorator uses is changed', () => edit('rank.js', '-1', '1'), 'C,B first hunter22'],
    ['a scanned file is removed', () => rmSync(path('services/b.js')), 'C first hunter22'],
    ['a config file is changed', () => edit('settings.yaml', 'first', 'again'), 'C again hunter22'],
    ['a link to a library leads to another version', () => install(2), 'C again hunter22 closed'],
  ])('it compiles again when %s', async (_what, change, expected) => {
    change();
    expect([await boot(), await boot()]).toEqual([`compiled ${expected}`, expected]);
    expect(cached()).toHaveLength(1);
  });

  const expected = 'C again hunter22 closed';

  test('a truncated file is replaced', async () => {
    truncateSync(cached()[0], 200);
    expect([await boot(), await boot()]).toEqual([`compiled ${expected}`, expected]);
  });

  test('each environment has its own container', async () => {
    expect([await boot({ NODE_ENV: 'production' }), await boot()]).toEqual([`compiled ${expected}`, expected]);
  });

  test('a folder outside the project works, and one that cannot be written is a warning', async () => {
    const outside = join(fixtureFolder(), 'cache');
    rmSync(join(outside, '../node_modules'), { recursive: true });
    await run({ CACHE: outside });
    expect(await run({ CACHE: outside }, '--disallow-code-generation-from-strings')).toBe(expected);
    expect(await run({ CACHE: './rank.js/cache' })).toBe(`cache-skipped ${expected}`);
  });

  test.each(['configure', 'bundle', 'module'])(
    'a build that runs a %s hook of the user’s is never kept',
    async (HOOK) => {
      for (const SECRET of ['hunter22', 'other'])
        expect(await boot({ HOOK, SECRET })).toBe(`cache-skipped C ${SECRET} ${SECRET} closed`);
    },
  );

  test('nor is one whose tag holds a variable’s value', async () => {
    expect(await boot({ KEY: 'a-long-token' })).toBe(`cache-skipped ${expected}`);
  });
});

test.each([
  [
    'the schema of a tag',
    `const T = defineTag('t', { '~standard': { version: 1, vendor: 'x', validate: (value: any) => ({ value }) } }); @T({})`,
    /schema of the tag "t"/,
  ],
  ['an object that cannot be compared', `@Tag('t', { since: new Date() })`, /holds a Date/],
])('%s is a reason to compile each time', async (_what, decorator, reason) => {
  const small = await application(`${decorator} @Service() export class A {}`);
  await small.kernel({ cacheDir: '../cache' }).boot();
  expect(small.warnings).toEqual([{ code: 'cache-skipped', message: expect.stringMatching(reason) }]);
});
