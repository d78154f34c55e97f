import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineBundle, env, ref } from 'tenon-di/kernel';
import {
  assertConfigEquals,
  assertConfigInvalid,
  assertConfigValid,
  assertPassLeavesEmptyContainerAlone,
  expectBuilder,
  fromFile,
  runPass,
  testBundle,
} from 'tenon-di/testing';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { failure } from '../support/application.js';
import { fixtureFolder } from '../support/compile.js';
import { s, shop } from './support.js';

describe('a pass', () => {
  const collect = {
    name: 'collect',
    async process(builder) {
      await Promise.resolve();
      for (const { id } of builder.tagged('filter')) builder.definition(s.Holder).call('add', ref(id));
    },
  };

  test('runs alone, on what was arranged', async () => {
    const builder = await runPass(collect, (builder) => {
      builder.addPass({ name: 'other', process: () => builder.value('other', 1) });
      builder.register(s.Holder).public(false);
      builder.register(s.Links);
    });
    expectBuilder(builder).toHaveMethodCall(s.Holder, 'add', [ref(s.Links)], 0);
    expectBuilder(builder).not.toHaveService('other');
  });

  test('may leave an empty container alone', () =>
    expect(assertPassLeavesEmptyContainerAlone(collect)).resolves.toBeUndefined());

  test.each([
    ['it set the service a', (builder) => builder.value('a', 1)],
    ['it set the alias a', (builder) => builder.alias('a', 'b')],
    ['it set the parameter a = 1', (builder) => builder.setParameter('a', 1)],
    ['it set the parameter kernel.debug = false', (builder) => builder.setParameter('kernel.debug', false)],
    ['it threw TenonError: There is no service a', (builder) => builder.definition('a')],
  ])('or not: %s', (found, process) =>
    expect(assertPassLeavesEmptyContainerAlone({ name: 'p', process })).rejects.toThrow(
      `Expected: the pass "p" to leave an empty container alone\nFound: ${found}`,
    ),
  );
});

describe('a bundle', () => {
  const mail = defineBundle({
    name: 'mail',
    root: shop.root,
    schema: z.object({ host: z.string(), port: z.number().default(25) }),
    prepend(builder) {
      if (builder.hasBundle('queue')) builder.prependConfig('queue', { topics: ['mail'] });
    },
    async load(builder, { host, port }) {
      await builder.scan('services.js');
      builder.register(s.Holder).args(`${host}:${port}`, ref(s.keys.audit));
    },
  });
  const minimal = testBundle(mail, { host: 'local' });

  test("loads with the minimal config and the test's own", async () => {
    expectBuilder(await minimal.config(mail, { port: 26 }).load()).toHaveArgument(s.Holder, 'held', 'local:26');
    expectBuilder(await minimal.load()).toHaveArgument(s.Holder, 'held', 'local:25');
    await expect(testBundle(mail).load()).rejects.toMatchObject({ code: 'config-invalid' });
  });

  test('prepends to a bundle that is pretended', async () => {
    const builder = await minimal.pretend('queue').config('queue', { size: 1 }).load();
    expect(builder.configLayers('queue')).toEqual([{ topics: ['mail'] }, { size: 1 }]);
    expect((await minimal.load()).configLayers('queue')).toEqual([]);
  });

  test('a pretended bundle stands in for one that is required', async () => {
    const queue = defineBundle({ name: 'queue', load: (builder) => builder.value('queue', 1) });
    const requiring = testBundle({ ...mail, requires: [queue], prepend: undefined }, { host: 'local' });
    expectBuilder(await requiring.load()).toHaveService('queue');
    const builder = await requiring.pretend(queue).load();
    expectBuilder(builder).not.toHaveService('queue');
    expectBuilder(builder).toHaveService(s.Holder);
  });

  test('can be dumped, whatever the test adds', () =>
    expect(
      minimal
        .pretend('queue')
        .add(s.keys.audit, { note: () => '' })
        .assertDumpable(),
    ).resolves.toBeUndefined());

  test('or not', async () => {
    const closure = testBundle({ name: 'closure', load: (builder) => builder.register('it').factory(() => 1) });
    const early = minimal
      .add(s.keys.audit, {})
      .config(mail, { host: env('HOST') })
      .env({ HOST: 'h' });
    for (const kernel of [closure, closure.replace('it', 1), early]) {
      expect(await failure(() => kernel.assertDumpable())).toMatchObject({ code: 'not-dumpable' });
    }
  });

  test('a fault in loading is not passed over', async () => {
    const bundle = { name: 'empty', root: shop.root, load: (builder) => builder.scan('./nowhere') };
    await expect(testBundle(bundle).load()).rejects.toMatchObject({ code: 'scan-empty' });
  });
});

describe('config', () => {
  const schema = z.object({
    name: z.string(),
    servers: z.record(z.string(), z.object({ host: z.string(), port: z.number().max(9999).default(80) })).default({}),
  });
  const bundle = defineBundle({ name: 'web', schema });
  const dir = fixtureFolder({
    'web.yaml': 'web:\n  name: yaml\n  servers:\n    a: { host: h }\nwhen@broken:\n  web:\n    name: 1\n',
    'web.json': { web: { servers: { a: { port: 81 } } } },
    'web.mjs': "export default (builder) => builder.addConfig('web', { name: 'module' });",
    'bare.yaml': 'name: bare',
    'syntax.yaml': 'web: [',
  });
  const file = (name) => fromFile(join(dir, name));
  const branch = 'servers.*.port';
  const tooHigh = [{ name: 'n', servers: { a: { host: 'h', port: 10_000 } } }];

  test('valid', async () => {
    expect(await assertConfigValid(schema, [{ name: 'a' }, { name: env('N') }], { env: { N: 'b' } })).toEqual({
      name: 'b',
      servers: {},
    });
    await expect(assertConfigValid(schema, [{}])).rejects.toThrow(
      /Expected: valid config\nFound:.*\n.*"name" is required/,
    );
    await expect(assertConfigValid(bundle, [file('web.yaml')], { environment: 'broken' })).rejects.toThrow(
      'web.yaml:7',
    );
  });

  test.each([{}, { path: 'servers.a.port' }, { path: 'web.servers.a.port', message: '9999' }, { message: /9{4}/g }])(
    'invalid, with %o',
    (problem) => expect(assertConfigInvalid(bundle, tooHigh, problem)).resolves.toBeUndefined(),
  );

  test.each([
    [[{ name: 'n' }], {}, "Found: valid config: { name: 'n', servers: {} }"],
    [tooHigh, { path: 'servers.port' }, 'Near matches: servers.a.port'],
    [tooHigh, { message: 'required' }, "Expected: invalid config with the message 'required'"],
    [[{ servers: tooHigh[0].servers }], { path: 'name', message: /9999/ }, "at 'name' with the message /9999/"],
  ])('not invalid as expected (%#)', (layers, problem, message) =>
    expect(assertConfigInvalid(bundle, layers, problem)).rejects.toThrow(message),
  );

  test('a result, from files of mixed formats and objects', async () => {
    const layers = [
      file('web.yaml'),
      fromFile(pathToFileURL(join(dir, 'web.json'))),
      file('web.mjs'),
      { servers: { b: { host: 'i' } } },
    ];
    const servers = { a: { host: 'h', port: 81 }, b: { host: 'i', port: 80 } };
    await assertConfigEquals(bundle, layers, { name: 'module', servers });
    await assertConfigEquals(schema, [file('bare.yaml')], { name: 'bare', servers: {} });
    await assertConfigInvalid(bundle, layers.slice(0, 1), { environment: 'broken', path: 'name' });
    const wrong = { name: 'module', servers: { ...servers, b: { host: 'i' } } };
    await expect(assertConfigEquals(bundle, layers, wrong)).rejects.toThrow('They differ at: servers.b.port');
  });

  test('a branch ignores what the others require', async () => {
    await assertConfigEquals(schema, [{ servers: { a: {} } }], { servers: { a: { port: 80 } } }, { branch });
    await assertConfigInvalid(schema, [{ servers: { a: { port: 'x' } } }], { branch, path: 'servers.a.port' });
    await expect(assertConfigInvalid(schema, [{ servers: { a: {} } }], { branch })).rejects.toThrow(
      'Found: valid config',
    );
  });

  test.each([
    ['missing.yaml', bundle, [file('missing.yaml')]],
    ['syntax.yaml', bundle, [file('syntax.yaml')]],
    ['config under the key "web"', bundle, [file('bare.yaml')]],
    ['no branch "server"', schema, [], { branch: 'server' }],
    ['a zod 4 schema', { name: 'bare' }, []],
    ['a list of layers', schema, {}],
  ])('a fault of the test does not pass for invalid config: %s', (message, ...args) =>
    expect(assertConfigInvalid(...args)).rejects.toThrow(message),
  );
});
