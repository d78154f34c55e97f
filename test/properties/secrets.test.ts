import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { env, locator, param, ref } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { application } from '../support/application.js';
import { settings } from './settings.js';

const app = await application(`
  /** It keeps its argument, as a driver does, and does with it what the test says. */
  export class Db { constructor(readonly secret: unknown, use?: (secret: unknown, ...rest: any[]) => void, ...rest: unknown[]) { use?.(secret, ...rest); } }
  @Service() export class Anchor {}
`);
const { Db, Anchor } = app.s;
const cache = join(app.dir, 'cache');

/** How a variable holds the secret: its processors, its text, and the way from its value back to the secret. */
const FORMS = [
  ['', (it) => it, (value) => value],
  ['trim:', (it) => ` ${it}\n`, (value) => value],
  ['base64:', (it) => Buffer.from(it).toString('base64'), (value) => value],
  ['', (it) => `pg://app:${it}@db/shop`, (value) => value.slice('pg://app:'.length, -'@db/shop'.length)],
  ['json:', (it) => JSON.stringify({ db: [{ password: it }] }), (value) => value.db[0].password],
  ['json:', (it) => JSON.stringify({ [it]: true }), (value) => Object.keys(value)[0]],
  ['csv:', (it) => `first,"${it.replaceAll('"', '""')}"`, (value) => value[1]],
];

const fail = (text) => {
  throw new Error(`login failed for ${text}, that is ${JSON.stringify(text)}`);
};

/** What a service may do with the secret while it starts. */
const AT_BOOT = [() => {}, fail, (text, services) => services.get(text)];

/** What a bundle may do with the secret while it loads. */
const WHILE_BUILDING = [
  (builder, text) => builder.register(Db).args(text),
  (builder, text) => builder.register(Db).args(text, fail).eager(),
  (builder, text) => builder.register(Db).args(ref(text)),
  (builder, text) => builder.register(Db).args(param(`db.${text}`)),
  (builder, text) => builder.register(Db).arg(text, 1),
  (builder, text) => builder.register(Db).args(1).call(text),
  (builder, text) =>
    builder
      .register(text, Db)
      .args(1, () => fail('guest'))
      .eager(),
  (builder, text) => builder.register(text, Db).args(1).lifetime('scoped'),
  (builder, text) => builder.bind({ name: text }, 1),
  (builder, text) => builder.definition(text),
  (builder, text) => builder.alias('db', text),
  (builder, text) => builder.import(`./${text}.yaml`),
  (builder, text) => builder.setParameter('for a pass', text),
  (_builder, text) => fail(text),
];

const secret = fc.tuple(fc.stringMatching(/^[a-z"\\é ]{0,3}$/), fc.stringMatching(/^[A-Za-z0-9]{3,12}$/));
const scenario = fc.record({
  secret,
  form: fc.constantFrom(...FORMS),
  use: fc.oneof(fc.constant({}), fc.record({ atBoot: fc.constantFrom(...AT_BOOT) }), {
    weight: 4,
    arbitrary: fc.record({ building: fc.constantFrom(...WHILE_BUILDING) }),
  }),
});

function optionsFor([processors, , extract], { atBoot, building }) {
  const variable = env(`${processors}SECRET`);
  if (atBoot) {
    const use = (value, services) => atBoot(extract(value), services);
    return {
      configure: (builder) =>
        builder
          .register(Db)
          .args(variable, use, locator({ a: ref(Anchor) }))
          .eager(),
    };
  }
  if (!building) {
    // With no hook, this one can be cached and dumped.
    const services = `services: { ./services.js#Db: { arguments: ['%db%'], eager: true } }`;
    writeFileSync(join(app.root, 'db.yaml'), `parameters: { db: '%env(${processors}SECRET)%' }\n${services}`);
    return { config: './db.yaml' };
  }
  writeFileSync(join(app.root, 'db.yaml'), `db: { value: '%env(${processors}SECRET)%' }`);
  const process = (builder) => builder.hasParameter('for a pass') && fail(builder.parameter('for a pass'));
  const bundle = {
    name: 'db',
    schema: z.object({ value: z.unknown() }),
    build: (builder) => builder.addPass({ name: 'db', process }),
    load: (builder, { value }) => building(builder, extract(value)),
  };
  return { config: './db.yaml', bundles: [bundle] };
}

test('a planted value is in no message, log line, dump or cache', { timeout: 0 }, async () => {
  const codes = new Set();
  const staysHidden = async ({ secret: [odd, plain], form, use }) => {
    const text = `k${odd}MARK${plain}`;
    const outputs = [];
    const log = (value) => outputs.push(inspect(value, { depth: 12, showHidden: true }));
    const attempt = async (action) => {
      try {
        return await action();
      } catch (error) {
        // The `cause` is the service's own error.
        codes.add(error.code);
        outputs.push(error.message, error.stack, JSON.stringify(error.problems));
      }
    };
    const kernel = app.kernel({ env: { SECRET: form[1](text) }, onWarning: log, ...optionsFor(form, use) });
    const compiled = await attempt(() => kernel.compile());
    if (!use.atBoot) outputs.push((await attempt(() => compiled?.render('container.js')))?.code);
    const container = await attempt(() => compiled && kernel.with({ cacheDir: '../cache' }).boot());
    const scope = container?.createScope();
    for (const each of [kernel, compiled, compiled?.builder.definitions(), container, scope]) log(each);
    outputs.push(JSON.stringify([container, scope]));
    for (const action of [() => container?.get(text), () => container?.parameter(text)]) await attempt(action);

    expect(outputs.filter((output) => output?.includes(`MARK${plain}`))).toEqual([]);
    const files = existsSync(cache) ? readdirSync(cache) : [];
    expect(files.filter((file) => readFileSync(join(cache, file), 'utf8').includes('MARK'))).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(scenario, staysHidden), settings(120));
  const expected = [
    'bundle-failed',
    'construction-failed',
    'not-dumpable',
    'pass-failed',
    'scope-required',
    'service-not-found',
  ];
  expect([...codes]).toEqual(expect.arrayContaining(expected));
  expect(readdirSync(cache)).toHaveLength(1);
});
