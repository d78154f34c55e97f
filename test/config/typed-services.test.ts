import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { application, failure, ways } from '../support/application.js';
import { writeFiles } from '../support/compile.js';

const app = await application(
  {
    'ports.ts': `
      export interface Mailer { send(): string }
      export interface Handler<T> { handle(event: T): void }
      export class Post {}`,
    'index.ts': "export type { Clock } from './time.js';",
    'time.ts': 'export interface Clock { now(): number }',
    'domain/mail.ts': `
      import type { Mailer } from '../ports.js';
      export class Smtp implements Mailer { constructor(readonly dsn: string, readonly retries = 1) {} send() { return this.dsn; } }
      export class Log implements Mailer { send() { return 'log'; } }
      export class Loud implements Mailer { constructor(readonly inner: Mailer) {} send() { return this.inner.send() + '!'; } }`,
    'domain/news.ts': `
      import type { Clock } from '../time.js';
      import type { Mailer } from '../ports.js';
      export class News { constructor(readonly mailer: Mailer, readonly from: string, readonly clock?: Clock) {} }`,
    'domain/handlers/all.ts': `
      import type { Handler, Post } from '../../ports.js';
      export class OnPost implements Handler<Post> { handle() {} }
      export class OnText implements Handler<string> { handle() {} }`,
    'domain/handlers/legacy.ts': 'export class Legacy { now() { return 0; } }',
    'plain.ts': 'export class Holder { args: unknown[]; constructor(...args: any[]) { this.args = args; } }',
    'configure.ts': `
      import type { ContainerBuilder } from 'tenon-di/kernel';
      export default (builder: ContainerBuilder) => builder.setParameter('from', 'module');`,
    'loaded.ts': `
      import { createRequire } from 'node:module';
      import { Kernel } from 'tenon-di/kernel';
      await new Kernel({ root: import.meta.url, config: process.env.CONFIG }).boot();
      const files = Object.keys(createRequire(import.meta.url).cache);
      console.log(['yaml', 'jsonc-parser'].filter((name) => files.some((file) => file.includes('/' + name + '/'))).join());`,
  },
  {
    packageJson: { exports: './dist/index.js' },
    rootFiles: {
      'node_modules/@acme/db/package.json': JSON.stringify({ name: '@acme/db', type: 'module', exports: './index.js' }),
      'node_modules/@acme/db/index.js': 'export class Pool {}',
    },
  },
);
const [{ News }, { Smtp }, { OnPost }, { Legacy }] = await Promise.all(
  ['news', 'mail', 'handlers/all', 'handlers/legacy'].map((name) => app.load(`domain/${name}.js`)),
);

let count = 0;
/** The file stands beside `src` and `dist`, and names the sources. */
function options(services: string) {
  const file = `config/services-${count++}.yaml`;
  writeFiles(app.dir, { [file]: `services:${services}` });
  return { scan: [], config: `../${file}` };
}

describe.each(ways)('classes in YAML through %s', (way) => {
  it('are autowired, with arguments by name', async () => {
    const container = await app.start(
      way,
      options(`
      ../src/domain/news.ts#News: { $from: me }
      smtp: { class: ../src/domain/mail.js#Smtp, arguments: { $retries: 3, $dsn: 'smtp://' } }`),
    );
    expect(container.get(News)).toMatchObject({ from: 'me', mailer: { dsn: 'smtp://', retries: 3 } });
    expect(container.get(News).mailer).toBe(container.get(Smtp));
  });

  it('name an interface by its file, to alias, decorate and bind it', async () => {
    const container = await app.start(
      way,
      options(`
      _defaults:
        bind: { string $from: bound, ../src/time.js#Clock: '@clock' }
      ../src/ports.js#Mailer: '@../src/domain/mail.js#Log'
      ../src/domain/mail.js#Smtp: [dsn]
      ../src/domain/mail.js#Log: ~
      ../src/domain/mail.js#Loud: { decorates: ../src/ports.js#Mailer }
      ../dist/domain/news#News: ~
      clock: { class: ../src/domain/handlers/legacy.js#Legacy, provides: ../src/time.js#Clock }`),
    );
    const { mailer, from, clock } = container.get(News);
    expect([mailer.send(), from]).toEqual(['log!', 'bound']);
    expect(clock).toBe(container.get('clock'));
  });

  it('come from a resource, and get tags by a generic type', async () => {
    const container = await app.start(
      way,
      options(`
      _instanceof:
        Handler: { tags: [any] }
        ../src/ports.js#Handler<../src/ports.js#Post>: { tags: [post] }
      handlers:
        resource: ../src/domain/handlers/*.ts
        exclude: ../src/domain/handlers/legacy.ts
        public: true
        lifetime: transient
      holder: { class: '../src/plain.js#Holder', arguments: [!tagged_iterator any, !tagged_iterator post, '@@acme/db#Pool', '@@acme/db'] }
      '@acme/db#Pool': ~`),
    );
    const [any, post, pool, text] = container.get('holder').args;
    expect([any.length, post, pool.constructor.name, text]).toEqual([2, [new OnPost()], 'Pool', '@acme/db']);
    expect(container.get(OnPost)).not.toBe(container.get(OnPost));
    expect(container.has(Legacy)).toBe(false);
  });
});

it("sets a resource's keys on what the kernel's scan found", async () => {
  const given = options('\n  handlers: { resource: ../src/domain/handlers, exclude: "**/legacy.*", tags: [t] }');
  expect((await app.kernel({ ...given, scan: './domain/handlers' }).load()).tagged('t')).toHaveLength(2);
});

it.each([
  ['_instanceof: { ../src/ports.js#Mialer: { tags: [t] } }', /has no class or type "Mialer"/],
  ['_instanceof: { Nothing: { tags: [t] } }', /No service so far has a type "Nothing"/],
  ['../src/domain/mail.js#Smtp: { $dns: x, $dsn: x }', /dns/],
])('explains %s', async (entry, cause) => {
  const { problems } = await failure(() => app.start('boot', options(`\n  ${entry}`)));
  expect(problems).toMatchObject([{ message: expect.stringMatching(cause), location: { line: 2 } }]);
});

it('reads from the sources the YAML that the compiler did not copy', async () => {
  writeFiles(app.dir, {
    'dist/settings/packages/a.js': "export default (builder) => builder.setParameter('dsn', 'compiled');",
    'src/settings/packages/a.ts': 'This is never run.',
    'src/settings/services.yaml': "imports: [../configure.ts]\nservices:\n  ../domain/mail.js#Smtp: ['%dsn% %from%']",
  });
  expect((await app.start('boot', { scan: [], config: './settings' })).get(Smtp).dsn).toBe('compiled module');
});

it.each([
  [undefined, ''],
  ['./configure.js', ''],
  ['./a.json', 'jsonc-parser'],
  ['./a.yaml', 'yaml'],
])('loads for the config %s only: %s', (config, libraries) => {
  // Any import of zod fails, and CommonJS keeps a list of the others.
  const hooks =
    "export const resolve = (name, context, next) => name.startsWith('zod') ? Promise.reject(new Error('zod')) : next(name, context);";
  writeFiles(app.root, {
    'a.json': '{}',
    'a.yaml': '{}',
    'hooks.js': hooks,
    'before.js': `import { register } from 'node:module'; register('./hooks.js', import.meta.url); ${config ? `process.env.CONFIG = '${config}'` : ''}`,
  });
  const { stdout, stderr } = app.run('loaded.js', '--import', pathToFileURL(join(app.root, 'before.js')).href);
  expect(stdout, stderr).toBe(`${libraries}\n`);
});
