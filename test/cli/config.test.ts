import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { fixtureFolder, writeFiles } from '../support/compile.js';
import { run } from './shop.js';

const dir = fixtureFolder({
  'package.json': { type: 'module' },
  'app.js': `import { processConfig, replace, runtime, toggle } from 'tenon-di/config';
import { Kernel, param } from 'tenon-di/kernel';
import { z } from 'zod';

const folder = z.object({ name: z.string(), get folders() { return z.array(folder).optional(); } });
const mail = {
  name: 'mail',
  schema: z.object({
    dsn: z.string().describe('Where mail goes.'),
    port: runtime(z.int().min(1)).default(25),
    level: z.enum(['low', 'high']).optional(),
    footer: z.string().default('100% ours'),
    hosts: replace(z.array(z.string())).default([]),
    retry: toggle(z.object({ times: z.number().default(3), queue: z.string() })),
    servers: z.record(z.string(), z.object({ host: z.string(), weight: z.number().default(1) })).default({}),
    inbox: folder.optional(),
  }),
  prepend(builder) {
    if (builder.environment !== 'passing') return;
    builder.prependConfig('cache', { prefix: processConfig(mail.schema, builder.configLayers('mail')).dsn.toUpperCase() });
  },
  load(builder, { dsn }) {
    const { password } = new URL(dsn);
    if (builder.environment === 'throwing') throw new Error('Cannot reach ' + dsn);
    builder.setParameter('mail.password', password);
    builder.register('transport', class {}).args(password.toUpperCase()).tag('login', { password });
  },
};
const cache = { name: 'cache', schema: z.object({ prefix: z.string().default('app') }) };
export default new Kernel({
  root: import.meta.url,
  config: process.env.CONFIG ?? 'config.yaml',
  bundles: [mail, cache, { bundle: { name: 'debug', schema: z.object({}) }, when: 'test' }],
  configure(builder) {
    builder.setParameter('own', 'plain');
    builder.register('user', class {}).args(param('mail.password'), param('own'));
  },
});`,
  'config.yaml': `mail:
  dsn: '%env(DSN)%'
  port: '%env(int:PORT)%'
  hosts: [a, b]
  servers:
    main: { host: one }
when@production:
  mail:
    hosts: [c]
    retry: { queue: later }
`,
});

const DSN = 'smtp://ada:hunter2@mail';
const tenon = (args: string, env: object = { DSN }) => run(dir, [...args.split(' '), '--app', 'app.js'], env);

describe.concurrent('tenon config', () => {
  test('shows the merged config with the line of each value', async () => {
    expect((await tenon('config mail --env production')).stdout).toBe(`mail:
  dsn: "%env(DSN)%"        # config.yaml:2
  port: "%env(int:PORT)%"  # config.yaml:3
  hosts:
    - c                    # config.yaml:9
  servers:
    main:
      host: one            # config.yaml:6
      weight: 1            # default
  retry:
    enabled: true          # config.yaml:10
    queue: later           # config.yaml:10
    times: 3               # default
  footer: "100% ours"      # default
`);
  });

  test('works while the config is invalid or a variable is unset', async () => {
    const { status, stdout, stderr } = await tenon('config --json', {});
    const { config, origins } = JSON.parse(stdout);
    expect(config).toMatchObject({ mail: { dsn: '%env(DSN)%', hosts: ['a', 'b'] }, cache: { prefix: 'app' } });
    expect(origins).toContainEqual({ path: ['mail', 'hosts', 1], location: { file: 'config.yaml', line: 4 } });
    expect([status, stderr]).toEqual([0, expect.stringContaining('1 problem')]);
  });

  test('names the nearest bundle', async () => {
    expect(await tenon('config mial')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Did you mean "mail"?'),
    });
  });

  test('--reference is a working file once its required key is set', async () => {
    const { stdout } = await tenon('config --reference', { CONFIG: 'not-written-yet.yaml' });
    expect(stdout).toContain(`mail:
  # Where mail goes.
  dsn: ~ # required; text
  port: 25 # whole number, at least 1; may hold a variable that is read at boot
  # level: ~ # low | high
`);
    writeFiles(dir, { 'reference.yaml': stdout.replace('dsn: ~', 'dsn: smtp://mail') });
    const loaded = await tenon('config mail --json', { CONFIG: 'reference.yaml' });
    expect([loaded.stderr, JSON.parse(loaded.stdout).config.mail]).toEqual([
      '',
      {
        dsn: 'smtp://mail',
        port: 25,
        footer: '100% ours',
        hosts: [],
        retry: { enabled: false, times: 3 },
        servers: {},
      },
    ]);
  });

  test('--schema takes any layer that is right, and refuses typos and wrong types', async () => {
    const validate = new Ajv().compile(JSON.parse((await tenon('config --schema', {})).stdout));
    const right = [
      "mail: { port: '%env(int:PORT)%', level: low, retry: true }",
      'mail: { retry: { times: 2 }, servers: { a: { weight: 2 } }, inbox: { folders: [{ folders: [] }] } }',
      'when@test: { debug: ~, parameters: { a: 1 }, services: { a: { class: A, lifetime: scoped }, b: "@a" } }',
    ];
    const wrong = [
      'mial: {}',
      'mail: { prot: 25 }',
      'mail: { port: high }',
      'mail: { inbox: { folders: [{ nmae: a }] } }',
      'when@test: { mail: { level: middle } }',
    ];
    expect([...right, ...wrong].filter((text) => validate(parse(text)))).toEqual(right);
  });
});

describe.concurrent('a value that config read while building', () => {
  test.each([
    ['list --parameters', /mail\.password +<hidden> +mail[^]*own +"plain"/],
    ['list --variables', /DSN +build +mail\.dsn +config\.yaml:2/],
    ['explain transport', /login \{ password: <hidden> \}[^]*gets <hidden>/],
    ['explain user', /gets <hidden>[^]*gets "plain"/],
    ['graph --json', /"password": "<hidden>"/],
    ['config --env passing', /prefix: "<hidden>"/],
    ['check --env throwing', /Cannot reach %env\(DSN\)%/],
    ['dump --out container.js', /not-dumpable\n {2}2 \| dsn: '%env\(DSN\)%'/],
  ])('is not printed by %s', async (command, shown) => {
    const { stdout, stderr } = await tenon(command);
    expect(stdout + stderr).toMatch(shown);
    expect(stdout + stderr).not.toMatch(/hunter2/i);
  });
});
