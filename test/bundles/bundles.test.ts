import { pathToFileURL } from 'node:url';
import { once, processConfig } from 'tenon-di/config';
import { defineBundle } from 'tenon-di/kernel';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { Node, project } from '../config/support.js';
import { failure, ways } from '../support/application.js';

/** A bundle that publishes its config as the parameter of its name. */
const publishing = (name, schema, more = {}) =>
  defineBundle({ name, schema, load: (builder, config) => builder.setParameter(name, config), ...more });
const db = publishing('db', z.object({ size: z.int().default(1), hosts: z.array(z.string()).default([]) }));

describe('the list of bundles', () => {
  const active = async (bundles) => (await project({}).start('boot', { bundles })).parameter('kernel.bundles');
  const [a, b] = [{ name: 'a' }, { name: 'b' }];

  it('has each once, after what it requires, and only in its environments', async () => {
    const c = { name: 'c', requires: [b, a] };
    expect(
      await active([
        c,
        a,
        { bundle: db, when: ['ci', 'test'] },
        { bundle: { name: 'x' }, when: 'ci' },
        { bundle: { name: 'y' } },
      ]),
    ).toEqual(['b', 'a', 'c', 'db', 'y']);
  });

  it.each([
    [[a, { name: 'a' }], /Two bundles are called "a"/],
    [[{ name: 'services' }], /cannot be called/],
    [[undefined], /no bundle/],
    [[{ bundle: undefined, when: 'test' }], /no bundle/],
  ])('refuses %j', async (bundles, cause) => {
    await expect(active(bundles)).rejects.toThrow(cause);
  });

  it('sets the built-in parameters', async () => {
    const app = project({});
    const container = await app.start('boot', { environment: 'production' });
    expect(['environment', 'debug', 'root'].map((name) => container.parameter(`kernel.${name}`))).toEqual([
      'production',
      false,
      app.root,
    ]);
  });
});

describe.each(ways)('hooks through %s', (way) => {
  async function hooked() {
    const app = project({
      'bundles.js': `
        export const log = [];
        const bundle = (name) => ({ name, boot() { log.push('boot ' + name); if (name === 'bad') throw new Error('no'); }, shutdown() { log.push('shutdown ' + name); } });
        export const a = bundle('a'), b = bundle('b'), bad = bundle('bad');`,
    });
    return { app, ...(await import(pathToFileURL(`${app.root}/bundles.js`).href)) };
  }

  it('shut down in reverse order', async () => {
    const { app, log, a, b } = await hooked();
    await (await app.start(way, { bundles: [a, b] })).dispose();
    expect(log).toEqual(['boot a', 'boot b', 'shutdown b', 'shutdown a']);
  });

  it('shut down after a failed boot', async () => {
    const { app, log, a, b, bad } = await hooked();
    await failure(() => app.start(way, { bundles: [a, bad, b] }));
    expect(log).toEqual(['boot a', 'boot bad', 'shutdown a']);
  });
});

describe('config', () => {
  it('lists the faults of every bundle, loads none of those, and adds no wiring fault', async () => {
    const app = project(
      "db:\n  szie: 1\n  hosts:\n    - a\n    - 2\nlog: {level: x}\nghost: {}\nplain: {a: 1}\nservices:\n  a: {class: Node, arguments: ['%db%']}\n",
    );
    const log = defineBundle({
      name: 'log',
      schema: z.object({ level: z.int(), file: z.string() }),
      load: () => expect.unreachable(),
    });
    expect(await app.problems({ bundles: [db, log, { name: 'plain' }] })).toEqual([
      expect.stringMatching(/^services.yaml:7 unknown-bundle .*are: db, log, plain/),
      expect.stringMatching(/^services.yaml:2 config-invalid "db.szie"/),
      expect.stringMatching(/^services.yaml:5 config-invalid "db.hosts.1"/),
      expect.stringMatching(/^services.yaml:6 config-invalid "log.level"/),
      expect.stringMatching(/^services.yaml:6 config-invalid "log.file" is required/),
      expect.stringMatching(/^services.yaml:8 config-invalid .*takes none/),
    ]);
  });

  it('places a fault in the layer that set it', async () => {
    const app = project({
      'services.yaml': "imports: [a.yaml]\ndb:\n  hosts:\n    - 3\n    - '%nope%'",
      'a.yaml': 'db:\n  size: x\n  hosts: [a, b]',
    });
    expect(await app.problems({ bundles: [db] })).toEqual([
      expect.stringMatching(/^services.yaml:5 parameter-not-found "db.hosts.1"/),
    ]);
    expect(await app.problems({ bundles: [db], configure: (builder) => builder.setParameter('nope', 'x') })).toEqual([
      expect.stringMatching(/^a.yaml:2 .*"db.size"/),
      expect.stringMatching(/^services.yaml:4 .*"db.hosts.2"/),
    ]);
  });

  it('says where a bundle of another environment takes its config', async () => {
    expect(await project('db: {size: 2}').problems({ bundles: [{ bundle: db, when: 'ci' }] })).toEqual([
      expect.stringMatching(/unknown-bundle.*"when@ci:"/),
    ]);
  });

  it('is prepended by an import in prepend, in the order of the files', async () => {
    const app = project({
      'services.yaml': 'db: {hosts: [app]}',
      'cms/defaults.yaml':
        'imports: [base.js]\ndb: {hosts: [cms], size: 2}\nabsent: {a: 1}\nwhen@test:\n  db: {hosts: [test], size: 3}',
      'cms/base.js': "export default (builder) => builder.addConfig('db', { hosts: ['base'] });",
    });
    const cms = defineBundle({
      name: 'cms',
      root: `${app.root}/cms`,
      prepend: (builder) => builder.import('./defaults.yaml'),
    });
    expect((await app.start('boot', { bundles: [db, cms] })).parameter('db')).toEqual({
      size: 3,
      hosts: ['base', 'cms', 'test', 'app'],
    });
  });

  it('is merged and passed on through configLayers, even to a node that one layer may set', async () => {
    const target = publishing('target', z.object({ names: once(z.array(z.string())) }));
    const schema = z.object({ names: z.array(z.string()) });
    const front = {
      name: 'front',
      prepend: (builder) => builder.prependConfig(target, processConfig(schema, builder.configLayers('front'))),
    };
    const options = { bundles: [target, front], env: { N: 'variable' } };
    const app = project(
      "parameters: {p: one}\nfront: {names: ['%p%']}\nwhen@test:\n  front: {names: ['%env(N)%']}\nwhen@ci:\n  front: {nmaes: []}",
    );
    expect((await app.start('boot', options)).parameter('target')).toEqual({ names: ['one', 'variable'] });
    await expect(app.start('dump', options)).rejects.toMatchObject({
      code: 'not-dumpable',
      problems: [{ path: 'front.names.1' }],
    });
    expect(await app.problems({ ...options, environment: 'ci' })).toEqual([
      expect.stringMatching(/^services.yaml:6 .*"front.nmaes"/),
    ]);
  });

  it('comes too late in load', async () => {
    const late = { name: 'late', load: (builder) => builder.prependConfig(db, {}) };
    expect(await project({}).problems({ bundles: [late, db] })).toEqual([expect.stringMatching(/too late/)]);
  });
});

describe("a bundle's files", () => {
  const files = {
    'lib/more.yaml': "services: {a: {class: '@lib/thing.js#Thing'}}",
    'lib/thing.js': 'export class Thing {}',
    'services.yaml': "imports: ['@lib/*.yaml']",
  };

  it('are found by others as @name/path', async () => {
    const app = project(files);
    expect(
      (await app.start('boot', { bundles: [{ name: 'lib', root: `${app.root}/lib` }] })).get('a').constructor.name,
    ).toBe('Thing');
    expect(await app.problems({ bundles: [{ name: 'lib' }] })).toEqual([
      expect.stringMatching(/import-not-found.*has no "root"/),
    ]);
    expect(await app.problems({ bundles: [{ name: 'lbi' }] })).toEqual([
      expect.stringMatching(/import-not-found.*Did you mean "lbi"/),
    ]);
  });

  it.each(['import', 'scan'])('need a root for %s', async (method) => {
    const bundles = [{ name: 'lib', load: (builder) => builder[method]('./more.yaml') }];
    expect(await project({}).problems({ bundles })).toEqual([expect.stringMatching(/"lib" has no "root"/)]);
  });
});

it("lets the application's definitions, aliases and parameters win", async () => {
  const lib = {
    name: 'lib',
    load(builder) {
      for (const id of ['a', 'b', 'c']) builder.register(id, Node).args('lib');
      builder.setParameter('p', 'lib');
    },
  };
  const container = await project(
    "parameters: {p: app}\nservices:\n  a: {class: Node, arguments: ['%p%']}\n  b: '@a'",
  ).start('boot', { bundles: [lib] });
  expect(['a', 'b', 'c'].map((id) => container.get(id).args[0])).toEqual(['app', 'app', 'lib']);
});
