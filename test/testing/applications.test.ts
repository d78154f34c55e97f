import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineBundle, env, param, ref } from 'tenon-di/kernel';
import { testKernel } from 'tenon-di/testing';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { failure } from '../support/application.js';
import { s, shop, shopKernel } from './support.js';

beforeEach(() => void s.started.splice(0));

const names = (filters) => filters.map(({ name }) => name);
const greeter = defineBundle({
  name: 'greeter',
  schema: z.object({ word: z.string().default('hello') }),
  load: (builder, { word }) => builder.value('word', word),
});

describe('booting', () => {
  test('takes bundles, config, parameters, variables and an environment, and disposes with await using', async () => {
    {
      await using container = await shopKernel()
        .with({ bundles: [greeter], environment: 'staging' })
        .config(greeter, { word: 'hi' })
        .config('greeter', { word: 'hey' })
        .parameter('from', 'ada')
        .env({ DATABASE_URL: 'db://other' })
        .boot();
      expect([container.get('word'), container.get(s.Newsletter).from]).toEqual(['hey', 'ada']);
      expect([container.get(s.Database).url, container.parameter('kernel.environment')]).toEqual([
        'db://other',
        'staging',
      ]);
    }
    expect(s.started).toEqual(['open', 'close']);
  });

  test("the environment is test, whatever the process's NODE_ENV", async () => {
    vi.stubEnv('NODE_ENV', 'production');
    onTestFinished(() => void vi.unstubAllEnvs());
    expect((await testKernel().load()).environment).toBe('test');
    expect((await testKernel().env({ NODE_ENV: 'staging' }).load()).environment).toBe('staging');
  });

  test('a variable can be unset', async () => {
    expect(await failure(() => shopKernel().env({ DATABASE_URL: undefined }).boot())).toMatchObject({
      code: 'env-not-found',
    });
  });

  test('serves a private service, and an unused one once it is exposed', async () => {
    const container = await shopKernel().boot();
    expect(container.get(s.Smtp)).toBe(container.get(s.Newsletter).mailer);
    expect(container.has(s.Unused)).toBe(false);
    expect(() => container.get(s.Unused)).toThrow('Call expose()');
    expect((await shopKernel().expose(s.Unused).boot()).get(s.Unused)).toBeInstanceOf(s.Unused);
    expect((await shopKernel().only(s.Spam).expose(s.Unused).boot()).get(s.Unused)).toBeInstanceOf(s.Unused);
  });

  test('only() starts nothing unrelated, needs none of its variables, and boots only the bundles in use', async () => {
    const log = [];
    const bundle = (name, load) =>
      defineBundle({ name, load, boot: () => log.push(`boot ${name}`), shutdown: () => log.push(`stop ${name}`) });
    const audit = bundle('audit', (builder) => builder.value(s.keys.audit, { note: () => 'noted' }));
    const migrations = { ...bundle('migrations', (builder) => builder.value('schema', 1)), requires: [audit] };
    const bundles = [{ bundle: migrations, when: 'test' }, audit];
    const container = await shopKernel({ env: {}, bundles }).only(s.Newsletter).boot();
    expect(container.get(s.Newsletter).audit.note()).toBe('noted');
    expect(container.has(s.Database)).toBe(false);
    await container.dispose();
    expect([s.started, log]).toEqual([[], ['boot audit', 'stop audit']]);
  });
});

describe('replacing', () => {
  test.each([
    ['an interface', () => s.keys.mailer],
    ['a private class', () => s.Smtp],
    ['an alias', () => 'mail'],
  ])('a value, by %s, on every edge', async (_, key) => {
    const fake = { send: () => 'fake' };
    const kernel = shopKernel({ configure: (builder) => builder.alias('mail', s.Smtp) });
    const container = await kernel.replace(key(), fake).boot();
    const { mailer, mailers } = container.get(s.Newsletter);
    for (const got of [mailer, ...mailers, container.get(s.Smtp), container.get('mail')]) expect(got).toBe(fake);
    expect(mailers).toHaveLength(1);
  });

  test('keeps the place in arrays, tags and locators', async () => {
    const kernel = shopKernel().replace(s.Spam, { name: 'first' }).replace(s.Links, { name: 'second' });
    const { filters, tagged, byKey } = (await kernel.boot()).get(s.Newsletter);
    for (const got of [filters, tagged, [byKey.get('spam'), byKey.get('links')]])
      expect(names(got)).toEqual(['first', 'second']);
  });

  test('a class is autowired, and may lack members', async () => {
    const container = await shopKernel().replaceClass(s.keys.mailer, s.FakeMailer).boot();
    expect(container.get(s.Newsletter).mailers.map((it) => it.send())).toEqual(['fake spam']);
    expect(container.get(s.Smtp)).toBeInstanceOf(s.FakeMailer);
  });

  test('the real one never starts or needs its variables, and a value is never disposed', async () => {
    const fake = { [Symbol.asyncDispose]: vi.fn() };
    await (await shopKernel({ env: {} }).replace(s.Database, fake).boot()).dispose();
    expect(s.started).toEqual([]);
    expect(fake[Symbol.asyncDispose]).not.toHaveBeenCalled();
  });

  test('a class in place of an eager service is eager', async () => {
    const configure = (builder) => builder.definition(s.Database).eager();
    await shopKernel({ configure }).replaceClass(s.Database, s.FakeDatabase).boot();
    expect(s.started).toEqual(['fake']);
  });

  test('wrappers stay around the fake', async () => {
    const kernel = shopKernel({ configure: (builder) => builder.register(s.Loud).decorates(s.keys.mailer) });
    const container = await kernel.replace(s.keys.mailer, { send: () => 'fake' }).boot();
    expect(container.get(s.Newsletter).mailer.send()).toBe('fake!');
  });

  test.each(['posts', 'source'])(
    'one instance of a generic class, by the key %s, leaves the others alone',
    async (key) => {
      const { posts, likes, all } = (await shopKernel().replace(s.keys[key], { kind: 'fake' }).boot()).get(s.Feed);
      expect([posts.kind, likes.kind]).toEqual(['fake', 'real']);
      expect(all).toEqual([posts]);
    },
  );

  test.each(['load', 'beforeOptimization', 'beforeRemoving', 'afterRemoving'])(
    'what a bundle adds in %s',
    async (phase) => {
      const define = (builder) => {
        builder.register('inner', s.Holder).args(ref('missing')).call('add', 1).public(false);
        builder.register('outer', s.Holder).args(ref('inner'));
      };
      const hooks =
        phase === 'load' ? { load: define } : { build: (it) => it.addPass({ name: 'late', phase, process: define }) };
      const container = await testKernel({ bundles: [{ name: 'late', ...hooks }] })
        .replace('inner', 'fake')
        .boot();
      expect(container.get('outer').held).toBe('fake');
    },
  );

  test.each([undefined, null, 0, '', false, Promise.resolve(1), () => 1])(
    'the value %s arrives as it is',
    async (value) => {
      const kernel = testKernel({ configure: (builder) => builder.value('it', 'real') });
      expect((await kernel.replace('it', 'earlier').replace('it', value).boot()).get('it')).toBe(value);
    },
  );

  test('a reference is resolved', async () => {
    const container = await shopKernel().replace('links', ref(s.Spam)).boot();
    expect(names(container.get(s.Newsletter).filters)).toEqual(['spam', 'spam']);
  });

  test('add() supplies what is missing, and passes see it', async () => {
    const audit = { note: () => 'noted' };
    const process = (builder) => builder.value('seen', builder.has(s.keys.audit));
    const kernel = shopKernel({ configure: (builder) => builder.addPass({ name: 'look', process }) });
    const container = await kernel.add(s.keys.audit, audit).boot();
    expect(container.get(s.Newsletter).audit).toBe(audit);
    expect(container.get('seen')).toBe(true);
  });

  test('a key that leads to no single service is an error', async () => {
    const missing = await failure(() => shopKernel().replace('linsk', {}).boot());
    expect(missing.code).toBe('service-not-found');
    expect(missing.message).toMatch(/Expected: a service linsk for replace\(\)\n.*Smtp.*\n\s*Near matches: links/);
    const several = await failure(() => shopKernel().replace(s.keys.filter, {}).boot());
    expect(several.message).toContain('Several services provide Filter: Spam, links');
    expect(() => shopKernel().replace(undefined, {})).toThrow('replace() takes a class, a name or idOf<T>()');
    expect(() => shopKernel().replaceClass(s.Smtp, {})).toThrow('For a value, use replace()');
  });
});

describe('sharing a compilation', () => {
  /** A set-up of its own, made of new objects at each call, and the count of its compilations. */
  function counted(more = () => {}) {
    const configure = vi.fn(more);
    const kernel = (options = {}) =>
      shopKernel({ bundles: [{ bundle: greeter, when: ['test', 'other'] }], ...options }).with({ configure });
    return { kernel, count: () => configure.mock.calls.length };
  }

  test('equal set-ups share one, also at the same time, and each container has its own instances and fakes', async () => {
    const { kernel, count } = counted();
    const fakes = [1, 2, 3].map((id) => ({ send: () => id }));
    const boot = (fake, index) =>
      kernel({ onWarning: () => {}, startTimeout: 9000 + index })
        .config('greeter', { word: 'hi' })
        .parameter('list', [1])
        .env({ DATABASE_URL: `db://${index}` })
        .replace(s.keys.mailer, fake)
        .replaceClass(s.Spam, s.Post)
        .boot();
    const containers = [...(await Promise.all(fakes.slice(0, 2).map(boot))), await boot(fakes[2], 2)];
    expect(count()).toBe(1);
    // Only now are the services made.
    expect(containers.map((it) => it.get(s.Newsletter).mailer.send())).toEqual([1, 2, 3]);
    expect(containers.map((it) => it.get(s.Database).url)).toEqual(['db://0', 'db://1', 'db://2']);
    expect(new Set(containers.flatMap((it) => [it.get(s.Links), it.parameter('list')])).size).toBe(6);
  });

  test('set-ups that differ never do', async () => {
    const { kernel, count } = counted();
    const variants = [
      kernel(),
      kernel({ environment: 'other' }),
      kernel({ debug: false }),
      kernel().with({ configure: () => {} }),
      kernel().pretend('other'),
      kernel().only(s.Spam),
      kernel().only(s.Links),
      kernel().expose(s.Unused),
      kernel().config(greeter, { word: 'a' }),
      kernel().config(greeter, { word: 'b' }),
      ...[
        1,
        '1',
        [1],
        { 0: 1 },
        null,
        undefined,
        () => 1,
        () => 1,
        env('DATABASE_URL'),
        { kind: 'env', expression: 'DATABASE_URL' },
      ].map((it) => kernel().parameter('p', it)),
      kernel().replace(s.Spam, {}),
      kernel().replace(s.Links, {}),
      kernel().add(s.Spam, {}),
      kernel().replaceClass(s.Spam, s.Post),
      kernel().replaceClass(s.Spam, s.Like),
    ];
    for (const variant of variants) await variant.boot();
    expect(count()).toBe(variants.length);
    for (const variant of variants) await variant.boot();
    expect(count()).toBe(variants.length);
  });

  test('a variable that config reads while building counts, set or not', async () => {
    const { kernel, count } = counted((builder) => builder.setParameter('env(WORD)', 'unset'));
    const words = [];
    for (const WORD of [undefined, 'a', 'b', 'a', undefined]) {
      words.push(
        (
          await kernel()
            .config(greeter, { word: env('WORD') })
            .env({ WORD })
            .boot()
        ).get('word'),
      );
    }
    expect([words, count()]).toEqual([['unset', 'a', 'b', 'a', 'unset'], 3]);
  });

  test('so do process.env, a config file that was rewritten, and a config object that was changed', async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    const { kernel } = counted((builder) => builder.value('direct', process.env.DIRECT));
    const [file, config] = [join(shop.dir, 'greeter.yaml'), {}];
    const changing = async (change, read) => {
      for (const word of ['a', 'b']) expect(await (change(word), read())).toBe(word);
    };
    await changing(
      (word) => vi.stubEnv('DIRECT', word),
      async () => (await kernel().boot()).get('direct'),
    );
    await changing(
      (word) => writeFileSync(file, `greeter: { word: ${word} }`),
      async () => (await kernel({ config: file }).boot()).get('word'),
    );
    await changing(
      (word) => (config.word = word),
      async () => (await kernel().config(greeter, config).boot()).get('word'),
    );
  });

  test.each([
    ['a value', (builder) => builder.value('it', [])],
    ['a parameter', (builder) => (builder.setParameter('p', new Map()), builder.value('it', param('p')))],
    ['an argument', (builder) => builder.register('it', s.Holder).args({ cache: new Map() })],
  ])('an instance that a hook makes for %s is not shared', async (_, configure) => {
    const get = async () => (await testKernel({ configure }).boot()).get('it');
    const all = [await get(), await get(), await get()];
    expect(new Set(all.map((it) => it.held?.cache ?? it)).size).toBe(3);
  });

  test('an instance that a module made once does not stop the sharing', async () => {
    const { kernel, count } = counted((builder) => builder.value('console', console));
    await kernel().boot();
    const before = count();
    await kernel().boot();
    expect(count()).toBe(before);
  });

  test("a change to an argument's data does not reach the next test", async () => {
    const kernel = testKernel({ configure: (builder) => builder.register(s.Holder).args([]) });
    (await kernel.boot()).get(s.Holder).held.push(1);
    expect((await kernel.boot()).get(s.Holder).held).toEqual([]);
  });

  test('a failure is not kept, and each test gets the warnings', async () => {
    const { kernel } = counted(
      vi
        .fn((builder) => builder.bind({ name: 'nobody' }, 1))
        .mockImplementationOnce(() => Promise.reject(new Error('once'))),
    );
    const codes = [];
    const boot = () => kernel({ onWarning: ({ code }) => codes.push(code) }).boot();
    await expect(boot()).rejects.toThrow('once');
    await boot().then(boot);
    expect(codes).toEqual(['binding-unused', 'binding-unused']);
  });
});
