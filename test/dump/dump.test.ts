import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { concat, env, param } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { application, codes, failure } from '../support/application.js';
import { compileFolder, fixtureFolder } from '../support/compile.js';

const files = {
  'services.ts': `
    import { Init, Service, type Current, type Env, type Locator, type Param } from 'tenon-di';
    @Service() export class Db { constructor(readonly url: Env<'DB_URL'>, readonly folder: Param<'data'>) {} @Init() async open() {} }
    @Service() export class Api { constructor(readonly db: Db, readonly formats: Locator<'format', object>) {} }
    @Service() export class Greeter { constructor(readonly clock: Clock) {} }
    @Service() export class Clock {}
    export class Box { constructor(readonly content?: unknown) {} }
    export const shared = { hits: 0 };`,
  'extra.ts': `
    import { defineBundle } from 'tenon-di/kernel';
    export const log: string[] = [];
    export class Unscanned {}
    export const shout = (text: string) => text.toUpperCase();
    export const whole = defineBundle({ name: 'whole', boot() { log.push('boot ' + this.name); }, shutdown: () => log.push('stop whole') });
    export function startUp() { log.push('boot hooks'); }
    export const hidden = () => class Hidden {};`,
};
const app = await application(files);
const { s } = app;
const extra = await app.load('extra.js');
const variables = { DB_URL: 'db://hunter2' };
const setData = (builder) => builder.setParameter('data', concat(param('kernel.root'), '/data'));
const kernelOf = (of, configure?, options = {}) =>
  of.kernel({ env: variables, configure: setData, ...options }).with({ configure });
const read = (of, file) => readFileSync(join(of.root, file), 'utf8');

test('it has the same bytes wherever it is built, with no value and no absolute path', async () => {
  const twin = await application(files);
  for (const each of [app, twin]) await kernelOf(each).dump('container.js');
  expect(read(twin, 'container.js')).toBe(read(app, 'container.js'));
  expect(read(app, 'container.js')).toContain(
    'const greeter = singleton(root, "Greeter", (function () { return new Greeter(clock.get()); }));',
  );
  expect(read(app, 'container.js')).not.toMatch(/hunter2|tenon-fixture/);
});

test('it works after the folder is moved, and kernel.root moves with it', async () => {
  await kernelOf(app).dump('container.js');
  const moved = join(fixtureFolder({ 'package.json': { type: 'module' } }), 'else where');
  cpSync(app.root, moved, { recursive: true });
  const { createContainer } = await import(pathToFileURL(join(moved, 'container.js')).href);
  const container = await createContainer({ env: { DB_URL: 'other' } });
  expect({ ...container.get('app/services#Db') }).toEqual({ url: 'other', folder: `${moved}/data` });
  expect(await codes(() => createContainer({ env: {} }))).toBe('env-not-found');
});

test('its declarations type the container', async () => {
  const typed = await application({
    'services.ts': `import { Service } from 'tenon-di'; @Service() export class A { n = 1; }`,
  });
  await typed.kernel().dump('../src/container.js');
  const main = `import { createContainer } from './container.js'; import { A } from './services.js';
    const text: string = (await createContainer({ env: {} })).get(A).n;`;
  writeFileSync(join(typed.dir, 'src/main.ts'), main);
  expect(compileFolder(typed.dir, { check: true })).toEqual([
    expect.stringContaining("'number' is not assignable to type 'string'"),
  ]);
});

test('it imports whatever a module exports, scanned or not, and runs the hooks of bundles', async () => {
  const configure = (builder) => {
    setData(builder);
    builder.addEnvProcessor('shout', extra.shout);
    builder.register(extra.Unscanned);
    builder.register(s.Box).args([s.shared, env('shout:DB_URL'), Symbol.for('it')]);
  };
  const bundles = [extra.whole, { name: 'hooks', boot: extra.startUp }];
  const container = await app.start('dump', { configure, bundles, env: variables });
  expect(container.get(extra.Unscanned)).toBeInstanceOf(extra.Unscanned);
  expect(container.get(s.Box).content).toEqual([s.shared, 'DB://HUNTER2', Symbol.for('it')]);
  expect(container.get(s.Box).content[0]).toBe(s.shared);
  await container.dispose();
  expect(extra.log).toEqual(['boot whole', 'boot hooks', 'stop whole']);
});

test('all that cannot be imported is named, and the old file stays', async () => {
  mkdirSync(join(app.root, 'kept'));
  writeFileSync(join(app.root, 'kept/container.js'), 'old');
  const ring = { self: {} };
  ring.self = ring;
  const configure = (builder) => {
    builder.register('closure').factory(() => 1);
    builder.value('live', new Map());
    builder.register('hidden', extra.hidden());
    builder.value('ring', ring);
  };
  const { problems } = await failure(() =>
    kernelOf(app, configure, { bundles: [{ name: 'inline', boot() {} }] }).dump('kept/container.js'),
  );
  expect(problems.map(({ code, message }) => `${code} ${message.split('\n')[0]}`)).toEqual([
    'not-dumpable closure needs a function that no module exports.',
    'not-dumpable live holds a live Map, which cannot be written as code.',
    'not-dumpable hidden needs the class Hidden, which no module exports.',
    'not-dumpable ring holds a live Object, which cannot be written as code.',
    'not-dumpable The bundle "inline" has a boot or shutdown hook, but no module exports it.',
  ]);
  expect([readdirSync(join(app.root, 'kept')), read(app, 'kept/container.js')]).toEqual([['container.js'], 'old']);
});

test('entries keep only what they reach, and faults elsewhere do not count', async () => {
  await app.kernel().dump('greeter.js', { entries: [s.Greeter] });
  expect(read(app, 'greeter.js')).not.toMatch(/Db|Api|DB_URL/);
  const container = await (await app.load('greeter.js')).createContainer({ env: {} });
  expect(container.get(s.Greeter).clock).toBeInstanceOf(s.Clock);
  expect(await codes(() => app.kernel().dump('greeter.js', { entries: ['nope'] }))).toBe('service-not-found');
});

test('the runtime that a dump imports is at most 7 kB, minified and gzipped', async () => {
  const rich = await application(`
    @Service() export class Db { constructor(port: Env<'PORT', number>, on: Env<'ON', boolean>, mode: Env<'MODE', 'a' | 'b'>) {} @Init() async open() {} }
    @Service({ lifetime: 'scoped' }) @Tag('t') export class Tx { constructor(db: Lazy<Db>, request: Named<'request', object>) {} @Init() async begin() {} }
    @Service({ lifetime: 'scoped' }) export class Repo { constructor(tx: Tx, page: Page) {} }
    @Service({ lifetime: 'transient' }) export class Page { constructor(all: Locator<'t', Tx>) {} }
    @Service() export class Audit { constructor(tx: Current<Tx>) {} }`);
  const configure = (builder) => (builder.register('request').synthetic(), builder.value('limit', env('int:LIMIT')));
  const { code } = await (await rich.kernel({ configure }).compile()).render('container.js');
  const contents = code
    .match(/^import [^;]* from "tenon-di[^"]*";/gm)
    .join('')
    .replaceAll('import', 'export');
  const sizeOf = (contents) => {
    const settings = { bundle: true, minify: true, format: 'esm', platform: 'node', write: false };
    return gzipSync(buildSync({ stdin: { contents, resolveDir: rich.dir }, ...settings }).outputFiles[0].contents)
      .length;
  };
  expect(contents).toMatch(/asyncService.*verified.*runtime\/env.*runtime\/node/s);
  expect(sizeOf(contents)).toBeLessThanOrEqual(7000);
});

test('a name that Node would read as CommonJS gets a warning', async () => {
  const common = await application(
    { 'a.ts': `import { Service } from 'tenon-di'; @Service() export class A {}` },
    { packageJson: { type: 'commonjs' } },
  );
  for (const file of ['container.mjs', 'container.js']) await common.kernel().dump(file);
  expect(common.warnings).toMatchObject([{ code: 'dump-misnamed', message: expect.stringContaining('container.js') }]);
});
