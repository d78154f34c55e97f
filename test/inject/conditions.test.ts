import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { env } from 'tenon-di/kernel';
import { describe, expect, test } from 'vitest';
import { application, codes, problems, ways } from '../support/application.js';
import { writeFiles } from '../support/compile.js';

const storage = await application(`
  export const log: string[] = [];
  export interface Files { kind: string }
  @Service({ when: { env: 'STORAGE', is: ['s3', 'minio'] } }) export class S3 implements Files {
    kind = 's3';
    constructor(bucket: Env<'BUCKET'>) {}
    @Init() async connect() { log.push('s3'); }
  }
  @Service({ when: { env: 'STORAGE', is: 'disk' } }) export class Disk implements Files { kind = 'disk' }
  @Service({ when: { env: 'SENTRY_DSN' } }) export class Sentry {}
  @Service({ when: '!production' }) export class Seeder {}
  @Service({ when: ['!production', '!test'] }) export class Toolbar {}
  @Service() export class Uploads { constructor(readonly files: Files, readonly sentry?: Sentry) {} }
`);

describe.each(ways)('when (%s)', (way) => {
  const { s } = storage;

  test('a variable picks the service, and the other needs nothing and does not start', async () => {
    s.log.length = 0;
    const disk = await storage.start(way, { env: { STORAGE: 'disk', SENTRY_DSN: '' } });
    expect([disk.get(s.Uploads), disk.has(s.S3), s.log]).toEqual([{ files: { kind: 'disk' } }, false, []]);
    const s3 = await storage.start(way, { env: { STORAGE: 'minio', BUCKET: 'b', SENTRY_DSN: 'x' } });
    expect([s3.get(s.Uploads), s.log]).toEqual([{ files: { kind: 's3' }, sentry: {} }, ['s3']]);
  });

  test('a value that picks none is refused, and not shown', async () => {
    const [problem] = await problems(() => storage.start(way, { env: { STORAGE: 'hunter22' } }));
    expect(problem).toMatch(/^service-not-found .*STORAGE/s);
    expect(problem).not.toContain('hunter22');
  });

  test.each([
    ['production', [false, false]],
    ['test', [true, false]],
    ['development', [true, true]],
  ])('"!" negates an environment (%s)', async (environment, expected) => {
    const container = await storage.start(way, { environment, env: { STORAGE: 'disk' } });
    expect([container.has(s.Seeder), container.has(s.Toolbar)]).toEqual(expected);
  });
});

test('one dump serves every alternative, and holds no value', async () => {
  const dump = async (name, variables) => {
    await storage.kernel({ env: variables }).dump(join(storage.root, name));
    return readFileSync(join(storage.root, name), 'utf8');
  };
  const code = await dump('../one/all.mjs', {});
  expect(await dump('../two/all.mjs', { STORAGE: 's3', SENTRY_DSN: 'https://secret' })).toBe(code);
  const { createContainer } = await storage.load('../one/all.mjs');
  const kindWith = async (variables) => (await createContainer({ env: variables })).get(storage.s.Uploads).files.kind;
  expect([await kindWith({ STORAGE: 'disk' }), await kindWith({ STORAGE: 's3', BUCKET: 'b' })]).toEqual(['disk', 's3']);
  expect(await codes(() => kindWith({ STORAGE: 's3' }))).toBe('env-not-found');
});

test('a compiled container refuses variables that pick another service', async () => {
  const compiled = await storage.kernel({ env: { STORAGE: 'disk' } }).compile();
  expect(await codes(() => compiled.boot({ env: { STORAGE: 's3', BUCKET: 'b' } }))).toBe('env-invalid');
});

test('the cache follows the variable', async () => {
  const cacheDir = join(storage.dir, 'cache');
  for (const [STORAGE, kind] of [
    ['disk', 'disk'],
    ['s3', 's3'],
    ['disk', 'disk'],
  ]) {
    const container = await storage.start('boot', { cacheDir, env: { STORAGE, BUCKET: 'b' } });
    expect(container.get(storage.s.Uploads).files.kind).toBe(kind);
  }
});

test('with too many alternatives, a dump starts only as it was made', async () => {
  const names = [...'ABCDE'];
  const app = await application(
    names.map((it) => `@Service({ when: { env: '${it}' } }) export class ${it} {}`).join('\n'),
  );
  await app.kernel({ env: { A: 'on' } }).dump(join(app.root, '../many.mjs'));
  expect(app.warnings.map(({ code }) => code)).toEqual(['alternative-not-dumped']);
  const { createContainer } = await app.load('../many.mjs');
  expect((await createContainer({ env: { A: 'yes' } })).has(app.s.A)).toBe(true);
  expect(await codes(() => createContainer({ env: { A: 'on', B: 'on' } }))).toBe('dump-stale');
});

test.each(["{ env: 'A', is: undefined }", "{ env: 'A', equals: 'x' }", "{ env: '' }", "{ env: 'A', is: true }"])(
  'when: %s is refused',
  async (when) => {
    const app = await application(`@Service({ when: ${when} }) export class A {}`);
    expect(await codes(() => app.start())).toBe('invalid-definition');
  },
);

describe.each(ways)('envFiles (%s)', async (way) => {
  const app = await application(`
    @Service() export class Settings {
      constructor(readonly a: Env<'A'>, readonly b?: Env<'B'>, readonly port: Env<'PORT', number> = 80, readonly on: Env<'ON', boolean> = true) {}
    }
    @Service({ when: { env: 'A', is: 'pick' } }) export class Picked {}
  `);
  const start = (files, variables = {}, options = {}) => {
    writeFiles(app.root, files);
    return app.start(way, { envFiles: [...Object.keys(files), '.env.missing'], env: variables, ...options });
  };

  test('a later file wins, a real variable wins over all, and process.env stays', async () => {
    const files = { '.env': 'A=1\nB=1\nPORT=1\n', '.env.local': 'B=2\nPORT=2' };
    expect((await start(files, { PORT: '3' })).get(app.s.Settings)).toMatchObject({ a: '1', b: '2', port: 3 });
    expect(process.env.B).toBeUndefined();
  });

  test('they are read as people save them', async () => {
    const text = '\uFEFF# note\r\nexport A="x #y"  # note\r\n\tB = \'süß\'\r\nPORT=\r\nON=\r\n';
    const expected = { a: 'x #y', b: 'süß', port: 80, on: true };
    expect((await start({ '.env': text })).get(app.s.Settings)).toEqual(expected);
    writeFileSync(join(app.root, '.env.16'), Buffer.from(text, 'utf16le'));
    expect((await start({}, {}, { envFiles: '.env.16' })).get(app.s.Settings)).toEqual(expected);
  });

  test('they serve when and env(), and a wrong line is placed but not shown', async () => {
    const container = await start({ '.env': 'A=pick' }, {}, { configure: (it) => it.setParameter('a', env('A')) });
    expect([container.has(app.s.Picked), container.parameter('a')]).toEqual([true, 'pick']);
    const error = await start({ '.env': 'A=1\nB: hunter22\n' }).catch((it) => it);
    expect(error.problems).toMatchObject([{ code: 'config-invalid', location: { line: 2 } }]);
    expect(error.message).not.toContain('hunter22');
  });
});

describe.each(ways)('in YAML (%s)', (way) => {
  test('properties, stop, scope, when and dispose: false', async () => {
    const app = await application({
      'a.ts': `export const log: string[] = [];
        export class A { name = ''; halt() { log.push('halt ' + this.name); } [Symbol.dispose]() { log.push('close'); } }`,
      'services.yaml': `services:
  a:
    class: ./a.js#A
    public: true
    lifetime: scoped
    scope: tenant
    properties: { name: '%env(NAME)%' }
    stop: halt
    dispose: false
    when: { env: NAME }
  b: { class: ./a.js#A, public: true, when: '!test' }
`,
    });
    const options = { scan: [], config: 'services.yaml', scopes: ['tenant'] };
    const container = await app.start(way, { ...options, env: { NAME: 'n' } });
    const tenant = container.createScope('tenant');
    expect(tenant.createScope().get('a')).toBe(tenant.get('a'));
    expect(container.has('b')).toBe(false);
    await tenant.dispose();
    expect((await app.load('a.js')).log).toEqual(['halt n']);
    expect((await app.start(way, options)).has('a')).toBe(false);
  });
});
