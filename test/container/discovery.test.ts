import { readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const service = (name: string, options = '') =>
  `import { Service, Tag } from 'tenon-di';\n@Service(${options}) @Tag('all') export class ${name} {}`;
const explosive = `throw new Error('this file must not run');`;

const app = await application({
  'lib/b.ts': `${service('Zed')}\n@Service() @Tag('all') export class Abe {}`,
  'lib/B-upper.ts': service('Upper'),
  'lib/a/deep.ts': `${service('Deep')}\nexport { Zed as Again } from '../b.js'; export { Outside } from '../../outside.js';`,
  'lib/index.ts': `export * from './b.js'; ${explosive}`,
  'lib/script.ts': `export class Plain {} ${explosive}`,
  'lib/b.test.ts': `${service('Test')} ${explosive}`,
  'lib/b.spec.ts': `${service('Spec')} ${explosive}`,
  'lib/__tests__/x.ts': `${service('InTests')} ${explosive}`,
  'lib/legacy/old.ts': service('Old'),
  'lib/default.ts': `import { Service, Tag } from 'tenon-di'; @Service() @Tag('all') export default class {}`,
  'lib/space.ts': `import { Service, Tag } from 'tenon-di'; export namespace Space { @Service() @Tag('all') export class Nested {} }`,
  'odd [id] é #1 %20/it.ts': service('Odd'),
  'outside.ts': service('Outside'),
  'empty/helper.ts': 'export const one = 1;',
  'hidden/it.ts': `import { Service } from 'tenon-di';\n\n@Service() class Hidden {}\nexport const x = Hidden.name;`,
  'throws/a.ts': service('Fine'),
  'throws/b.ts': `${service('Bad')}\nthrow new Error('no database');`,
  'raw/it.js': `import { Service } from 'tenon-di';
    var __decorate = (decorators, target) => (decorators.forEach((decorate) => decorate(target)), target);
    export const Raw = __decorate([Service()], class Raw {});
    export const Second = __decorate([Service()], class Second {});`,
});

const found = async (options) =>
  (await app.kernel(options).load()).tagged('all').map(({ id }) => id.slice(id.indexOf('#') + 1));

test('a directory gives its services by path and then by source, and runs no other file', async () => {
  expect(await found({ scan: './lib' })).toEqual(['Upper', 'Deep', 'Zed', 'Abe', 'default', 'Old', 'Space.Nested']);
});

test.each([
  ['./lib/*.ts', ['Upper', 'Zed', 'Abe', 'default', 'Space.Nested']],
  ['lib/**/d*.{ts,tsx}', ['Deep', 'default']],
  ['./lib/b.ts', ['Zed', 'Abe']],
  ['./*/legacy', ['Old']],
  [['./lib/*/*.ts', '!./lib/legacy'], ['Deep']],
  [
    ['./lib/legacy', './lib/a', './lib/legacy/old.js'],
    ['Old', 'Deep'],
  ],
])('the pattern %j finds built files', async (scan, expected) => {
  expect(await found({ scan })).toEqual(expected);
});

test.each([['./lib/legacy'], ['**/legacy/**'], ['**/old.ts'], ['lib/legacy/old.ts']])(
  '%s excludes',
  async (pattern) => {
    expect(await found({ scan: './lib', exclude: [pattern] })).toEqual([
      'Upper',
      'Deep',
      'Zed',
      'Abe',
      'default',
      'Space.Nested',
    ]);
  },
);

test('root may be a module’s URL', async () => {
  expect(await found({ root: pathToFileURL(join(app.root, 'lib/b.js')), scan: './a' })).toEqual(['Deep']);
});

test('a link that leads back up is followed once', async () => {
  symlinkSync(join(app.root, 'lib/a'), join(app.root, 'lib/a/loop'));
  expect(await found({ scan: './lib/a' })).toEqual(['Deep']);
});

describe.each(ways)('through %s', (way) => {
  test('odd folder names, default exports and namespaces work', async () => {
    const container = await app.start(way, { scan: ['./odd [id] é #1 %20', './lib'] });
    const { Odd } = createRequire(import.meta.url)(join(app.root, 'odd [id] é #1 %20/it.js'));
    for (const key of [
      Odd,
      (await app.load('lib/default.js')).default,
      (await app.load('lib/space.js')).Space.Nested,
    ]) {
      expect(container.get(key)).toBeInstanceOf(key);
    }
  });

  test('CommonJS output works', async () => {
    const common = await application(
      {
        'a.ts': service('A'),
        'b.ts': `import { Service } from 'tenon-di'; import type { A } from './a'; @Service({ id: 'b' }) export default class B { constructor(readonly a: A) {} }`,
      },
      { packageJson: { type: 'commonjs' } },
    );
    expect((await common.start(way)).get('b').a.constructor.name).toBe('A');
  });
});

test.each([
  ['./lbi', 'scan-empty', /"\.\/lbi" finds no module/],
  ['./lib/*.vue', 'scan-empty', /finds no module/],
  ['./empty', 'scan-empty', /finds 1 file, but no service/],
  [
    './hidden',
    'service-not-exported',
    /src\/hidden\/it\.ts:3 .*\n.*Hidden is a service, but its file does not export it/,
  ],
  ['./throws', 'import-failed', /throws\/b\.js threw while it was imported: no database/],
  ['./raw', 'transformer-missing', /The decorator on Raw ran[^]*tenon build[^]*The same goes for 1 more/],
  ['../src/lib/legacy', 'transformer-missing', /old\.ts has not been through the transformer/],
])('scanning %s is %s', async (scan, code, message) => {
  const error = await failure(() => app.start('boot', { scan }));
  expect(error.problems.map((problem) => problem.code)).toEqual([code]);
  expect(error.message).toMatch(message);
});

test('a file that throws keeps its error as the cause', async () => {
  expect((await failure(() => app.start('boot', { scan: './throws' }))).cause.message).toBe('no database');
});

test('a record from a newer release is refused, not misread', async () => {
  const newer = await application({ 'a.ts': service('A') });
  const file = join(newer.root, 'a.js');
  writeFileSync(file, readFileSync(file, 'utf8').replace('tenon/2 ', 'tenon/99 '));
  await expect(newer.start()).rejects.toThrow(/A was built by a newer Tenon/);
});

test('two copies of one class are reported with both paths', async () => {
  const twice = await application({ 'one/a.ts': service('A'), 'two/a.ts': '' });
  writeFileSync(join(twice.root, 'two/copy'), readFileSync(join(twice.root, 'one/a.js')));
  renameSync(join(twice.root, 'two/copy'), join(twice.root, 'two/a.js'));
  await expect(twice.start()).rejects.toThrow(/two copies of A:\n.*one\/a\.js\n.*two\/a\.js/);
  expect(await codes(() => twice.start())).toBe('invalid-definition');
});

describe('services in or behind the entry file', async () => {
  const booting = `import { Kernel } from 'tenon-di/kernel';
    const boot = () => new Kernel({ root: import.meta.url, scan: '.' }).boot().then(() => 'booted', (e) => e.code + ' ' + e.message);`;
  const entries = await application({
    'own/main.ts': `${booting} ${service('Own')} console.log(await boot());`,
    'busy/main.ts': `${booting} export const shared = 1; const timer = setInterval(() => {}, 50); console.log(await boot()); clearInterval(timer);`,
    'busy/a.ts': service('A'),
    'busy/b.ts': `import { shared } from './main.js'; ${service('B', '{ priority: shared }')}`,
    'later/main.ts': `${booting} ${service('Later')} void boot().then(console.log);`,
  });

  test('a top-level await is scan-circular, and the process carries on', () => {
    const { stdout, status } = entries.run('own/main.js');
    expect(stdout).toMatch(/^scan-circular[^]*own\/main\.js must be imported/);
    expect(status).toBe(0);
  });

  test('also while a timer keeps the event loop busy', () => {
    expect(entries.run('busy/main.js').stdout).toMatch(/^scan-circular[^]*busy\/b\.js imports .*busy\/main\.js/);
  });

  test('without a top-level await they work', () => {
    expect(entries.run('later/main.js').stdout).toBe('booted\n');
  });
});

test('load() reports the faults that it met', async () => {
  const app = await application('@Service() export class Present {}');
  expect(await codes(() => app.kernel({ scan: './nowhere' }).load())).toBe('scan-empty');
});
