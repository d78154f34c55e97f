import { inspect } from 'node:util';
import { runtime, toggle } from 'tenon-di/config';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { Node, project } from '../config/support.js';
import { failure, ways } from '../support/application.js';

const bundlesWith = (shape, load = (builder, config) => builder.register('db', Node).args(config)) => [
  { name: 'db', schema: z.object(shape), load },
];

it('reads a variable before validation, and then refuses a dump', async () => {
  const app = project(
    "parameters: {env(SIZE): '4'}\ndb:\n  size: '%env(int:SIZE)%'\n  hosts: '%env(csv:HOSTS)%'\n  log: '%env(bool:LOG)%'\nwhen@test:\n  db: {hosts: ['x-%env(LOG)%']}",
  );
  const bundles = bundlesWith({ size: z.int(), hosts: z.array(z.string()), log: toggle(z.object({})) });
  const options = { bundles, env: { HOSTS: 'a,b', LOG: 'on' } };
  expect((await app.start('boot', options)).get('db').args).toEqual([
    { size: 4, hosts: ['a', 'b', 'x-on'], log: { enabled: true } },
  ]);
  const { problems } = await failure(() => app.start('dump', options));
  expect(problems.map((it) => `${app.brief(it)} ${it.path}`)).toEqual([
    'services.yaml:3 not-dumpable db.size',
    'services.yaml:4 not-dumpable db.hosts',
    'services.yaml:7 not-dumpable db.hosts.2',
    'services.yaml:5 not-dumpable db.log',
  ]);
});

it('reports all missing and invalid variables, each once', async () => {
  const app = project("db:\n  a: '%env(A)%'\n  b: '%env(int:B)%'\n  c: '%env(loud:C)%'");
  expect(
    await app.problems({ bundles: bundlesWith({ a: z.string(), b: z.int(), c: z.string() }), env: { B: '3.9' } }),
  ).toEqual([
    expect.stringMatching(/^services.yaml:2 env-not-found "db.a"/),
    expect.stringMatching(/^services.yaml:3 env-invalid "db.b"/),
    expect.stringMatching(/^services.yaml:4 env-unknown-processor "db.c"/),
  ]);
});

describe.each(ways)('through %s', (way) => {
  it('keeps a variable at a runtime node until boot, and needs none that is overridden', async () => {
    const app = project("db: {dsn: 'db://%env(HOST)%', name: '%env(UNSET)%'}\nwhen@test:\n  db: {name: plain}");
    const bundles = bundlesWith({ dsn: runtime(z.url()), name: z.string() });
    await app.kernel({ bundles }).compile();
    expect((await app.start(way, { bundles, env: { HOST: 'box' } })).get('db').args).toEqual([
      { dsn: 'db://box', name: 'plain' },
    ]);
  });
});

describe("a variable's value", () => {
  const SECRET = 'hunter2';
  const env = { TEXT: `db://me:${SECRET}@box`, NEAR: `${SECRET}`, JSON: JSON.stringify({ [SECRET]: SECRET }) };
  const echo = (value, context) =>
    context.addIssue({ code: 'custom', message: `Bad: ${JSON.stringify(value).toUpperCase()}` });
  const fail = (value) => {
    throw new Error(`Bad: ${value}`);
  };

  it.each(
    Object.entries({
      'a wrong type': ['TEXT', z.int()],
      'an enum': ['NEAR', z.enum(['a'])],
      'an error function': ['TEXT', z.email({ error: ({ input }) => `Bad: ${input}` })],
      'a refinement': ['TEXT', z.string().superRefine(echo)],
      'a refinement of a part': [
        'TEXT',
        z
          .string()
          .transform((text) => new URL(text).password)
          .superRefine(echo),
      ],
      'a transform that throws': ['TEXT', z.string().transform(fail)],
      'a preprocess that throws': ['TEXT', z.preprocess(fail, z.string())],
      'an unknown key': ['json:JSON', z.object({})],
      'an unknown key behind a transform': [
        'JSON',
        z
          .string()
          .transform((text) => JSON.parse(text))
          .pipe(z.strictObject({})),
      ],
      "a record's key": ['json:JSON', z.record(z.string().max(1), z.string())],
      "a record's value": ['json:JSON', z.record(z.string(), z.int())],
      'a preprocessed record': ['NEAR', z.preprocess((text) => ({ [text]: 1 }), z.record(z.string(), z.string()))],
      'a union': ['json:JSON', z.union([z.strictObject({ a: z.int() }), z.record(z.string(), z.int())])],
    }),
  )('is not shown for %s', async (_name, [variable, a]) => {
    const error = await failure(() =>
      project(`db: {a: '%env(${variable})%'}`).start('boot', { bundles: bundlesWith({ a }), env }),
    );
    expect(error.code).toBe('config-invalid');
    expect(inspect([error, error.problems], { depth: 9 }).toLowerCase()).not.toContain(SECRET);
  });

  it("is not shown by a section's refinement or a hook's error", async () => {
    const app = project("db: {s: {a: '%env(TEXT)%'}}");
    const s = z.object({ a: z.string() });
    for (const bundles of [
      bundlesWith({ s: s.superRefine(echo) }),
      bundlesWith({ s }, (_builder, config) => fail(config.s.a)),
    ]) {
      expect(
        inspect(await failure(() => app.start('boot', { bundles, env })), { depth: 9 }).toLowerCase(),
      ).not.toContain(SECRET);
    }
  });

  it('is replaced by its name and the rule', async () => {
    const bundles = bundlesWith({ a: z.int(), b: z.string().refine(() => false, 'Use TLS') });
    expect(await project("db: {a: '%env(TEXT)%', b: '%env(TEXT)%'}").problems({ bundles, env })).toEqual([
      'services.yaml:1 config-invalid "db.a", which comes from %env(TEXT)%, is invalid. It must be a number. Put int: or float: before the variable\'s name.',
      'services.yaml:1 config-invalid "db.b", which comes from %env(TEXT)%, is invalid. Use TLS.',
    ]);
  });

  it('does not hide a rule that shares a word with it', async () => {
    const bundles = bundlesWith({
      a: z.string().refine(() => false, 'A postgres URL needs a database'),
      n: z.int().min(10),
    });
    const problems = await project("db: {a: '%env(A)%', n: 1}").problems({ bundles, env: { A: 'postgres://x' } });
    expect(problems).toEqual([
      expect.stringContaining('A postgres URL needs a database'),
      expect.stringContaining('10'),
    ]);
  });
});
