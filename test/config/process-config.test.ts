import { createRequire } from 'node:module';
import { join } from 'node:path';
import { once, processConfig, readConfigLayers, replace, runtime, toggle } from 'tenon-di/config';
import { concat, env, param } from 'tenon-di/kernel';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { project } from './support.js';

function problemsOf(...args: Parameters<typeof processConfig>) {
  try {
    processConfig(...args);
  } catch (error) {
    return error.problems ?? expect.unreachable(error.stack);
  }
  return expect.unreachable('The config is valid.');
}
const messages = (...args) => problemsOf(...args).map(({ message }) => message);
const paths = (...args) => problemsOf(...args).map(({ path }) => path);

const server = z.object({ host: z.string(), port: z.int().default(80), tags: z.array(z.string()).default([]) });

describe('merging', () => {
  const layers = [{ a: { host: 'h', port: 1, tags: ['x'] } }, { a: { tags: ['y'] } }];

  it.each(
    Object.entries({
      optional: server.optional(),
      default: server.default({ host: 'd', port: 2, tags: [] }),
      nullable: server.nullable(),
      readonly: server.readonly(),
      lazy: z.lazy(() => server),
      preprocess: z.preprocess((value) => value, server),
      transform: server.transform((value) => value),
      pipe: z.unknown().pipe(server),
      refine: server.refine(({ tags }) => tags.length === 2),
      union: z.union([z.string(), server]),
      'union of objects': z.union([z.object({ socket: z.string().optional() }), server]),
      intersection: server.pick({ host: true }).and(server.omit({ host: true })),
    }),
  )('goes through %s, and finds unknown keys there', (_name, a) => {
    expect(processConfig(z.object({ a }), layers)).toEqual({ a: { host: 'h', port: 1, tags: ['x', 'y'] } });
    expect(paths(z.object({ a }), [...layers, { a: { prot: 1 } }])).toEqual(['a.prot']);
  });

  it('starts afresh after null at a nullable node', () => {
    const schema = z.object({ a: server.nullable() });
    expect(processConfig(schema, [...layers, { a: null }])).toEqual({ a: null });
    expect(processConfig(schema, [...layers, { a: null }, { a: { host: 'g' } }]).a).toEqual({
      host: 'g',
      port: 80,
      tags: [],
    });
  });

  it('preprocesses each layer, once', () => {
    const list = z.preprocess((value) => value.split(','), z.array(z.string()));
    const short = z.preprocess((value) => (typeof value === 'string' ? { host: value } : value), server);
    const result = processConfig(z.object({ list, short }), [
      { list: 'a,b', short: { port: 1 } },
      { list: 'c', short: 'h' },
    ]);
    expect(result).toEqual({ list: ['a', 'b', 'c'], short: { host: 'h', port: 1, tags: [] } });
  });

  it('follows a schema that contains itself', () => {
    const tree = z.object({
      n: z.int().default(0),
      get kids() {
        return z.record(z.string(), tree).optional();
      },
    });
    expect(processConfig(tree, [{ kids: { a: { n: 1 } } }, { kids: { a: { kids: { b: {} } } } }])).toEqual({
      n: 0,
      kids: { a: { n: 1, kids: { b: { n: 0 } } } },
    });
    const endless = { kids: {} };
    endless.kids.again = endless;
    expect(problemsOf(tree, [endless])).toMatchObject([{ code: 'limit-exceeded' }]);
  });

  describe('a discriminated union', () => {
    const store = z.discriminatedUnion('driver', [
      z.object({ driver: z.literal('sql'), dsn: z.string(), ttl: z.int().default(1) }),
      z.object({ driver: z.literal('memory'), size: z.int().default(9), ttl: z.int().default(1) }),
    ]);

    it('takes its variant from any layer', () => {
      expect(processConfig(store, [{ ttl: 2 }, { driver: 'sql' }, { dsn: 'x' }])).toEqual({
        driver: 'sql',
        dsn: 'x',
        ttl: 2,
      });
    });

    it("drops the old variant's own keys at a switch, but no typo and no later key", () => {
      const first = { driver: 'sql', dsn: 'x', ttl: 2 };
      expect(processConfig(store, [first, { driver: 'memory' }])).toEqual({ driver: 'memory', size: 9, ttl: 2 });
      expect(paths(store, [{ ...first, tll: 1 }, { driver: 'memory' }, { dsn: 'y' }])).toEqual(['tll', 'dsn']);
      expect(paths(store, [{ driver: 'memory', dsn: 'x' }, { driver: 'memory' }])).toEqual(['dsn']);
      expect(paths(store, [{ dsn: 'x' }, { driver: 'memory' }])).toEqual(['dsn']);
    });

    it('lists the variants', () => {
      expect(messages(store, [{ driver: 'memroy' }])).toEqual([
        '"driver" is invalid. It must be one of "sql", "memory". Did you mean "memory"?',
      ]);
      expect(messages(store, [])).toEqual(['"driver" is required. Set it to one of "sql", "memory".']);
    });
  });

  it("runs a union's own refinement, and lets it fall back to anything", () => {
    expect(
      paths(
        z.union([z.string(), server]).refine(() => false),
        [{ host: 'h' }],
      ),
    ).toEqual(['']);
    expect(processConfig(z.union([server, z.unknown()]), [{ other: 1 }])).toEqual({ other: 1 });
  });

  it('changes no layer', () => {
    const before = structuredClone(layers);
    processConfig(z.object({ a: server }), layers).a.tags.push('z');
    expect(layers).toEqual(before);
  });

  it('lets no key reach a prototype', () => {
    const hostile = JSON.parse('{"__proto__": {"polluted": 1}, "constructor": {"prototype": {"polluted": 1}}}');
    expect(paths(z.object({}), [hostile])).toEqual(['__proto__', 'constructor']);
    expect(paths(z.record(z.string(), z.unknown()), [hostile, hostile])).toEqual(['__proto__']);
    expect(processConfig(z.object({ constructor: z.string().default('c') }), [{}])).toEqual({ constructor: 'c' });
    expect({}.polluted).toBeUndefined();
  });
});

describe('messages', () => {
  it('lists every fault, and a misspelled key only once', () => {
    const schema = z.object({ a: server, b: server, max_pool_size: z.int().optional(), on: z.boolean() });
    expect(messages(schema, [{ a: { hots: 'h' }, b: { port: 'x' }, maxPoolSize: 1, on: 'yes', zzz: 1 }])).toEqual([
      '"a.hots" is an unknown key. Did you mean "host"?',
      '"maxPoolSize" is an unknown key. Did you mean "max_pool_size"?',
      '"zzz" is an unknown key. The keys here are: a, b, max_pool_size, on.',
      '"b.host" is required. Set it to text.',
      '"b.port" is invalid. Expected number, received string.',
      '"on" is invalid. Expected boolean, received string. "yes" is text: write true or false.',
    ]);
  });

  it("speaks of a union's fitting option, or of all", () => {
    const schema = z.object({ a: z.union([z.literal(false), server]) });
    expect(paths(schema, [{ a: { host: 1 } }])).toEqual(['a.host']);
    expect(messages(schema, [{ a: 1 }])).toEqual(['"a" is invalid. It must be false, or a map.']);
  });

  it("keeps the author's words", () => {
    expect(messages(z.object({ a: z.int().min(2, 'Two at least') }), [{ a: 1 }])).toEqual([
      '"a" is invalid. Two at least.',
    ]);
  });

  it('explains a schema that throws, or is none', () => {
    expect(
      messages(
        z.object({}).refine(async () => true),
        [{}],
      )[0],
    ).toMatch(/made its schema throw/);
    expect(messages({ parse() {} }, [])[0]).toMatch(/not of zod 4/);
  });
});

describe('marks', () => {
  const list = z.array(z.int());
  const two = [
    { a: [1], b: [1] },
    { a: [2], b: [2] },
  ];
  const derived = Object.entries({
    describe: (it) => it.describe('text'),
    optional: (it) => it.optional(),
    default: (it) => it.default([]),
    min: (it) => it.min(1),
    refine: (it) => it.refine(() => true),
    preprocess: (it) => z.preprocess((value) => value, it),
  });

  it.each(derived)('survive %s, and stay off a shared schema', (_name, derive) => {
    expect(processConfig(z.object({ a: derive(replace(list)), b: list }), two)).toEqual({ a: [2], b: [1, 2] });
    expect(paths(z.object({ a: derive(once(list)), b: list }), two)).toEqual(['a']);
    const variables = { a: env('json:A'), b: env('json:A') };
    const result = processConfig(z.object({ a: derive(runtime(list)), b: list }), [variables], { env: { A: '[3]' } });
    expect(result).toEqual({ a: variables.a, b: [3] });
  });

  it('keep a description and a lazy default', () => {
    let calls = 0;
    expect(replace(list.describe('text')).description).toBe('text');
    expect(toggle(server.describe('text')).description).toBe('text');
    const schema = z.object({ a: once(z.int().default(() => ++calls)) });
    expect(processConfig(schema, []).a).toBeLessThan(processConfig(schema, []).a);
  });

  it('work on zod/mini and on another copy of zod', () => {
    const other = createRequire(import.meta.url)('zod');
    expect(other.ZodObject).not.toBe(z.ZodObject);
    for (const y of [mini, other]) {
      const schema = y.object({
        a: replace(y.array(y.int())),
        b: y.array(y.int()),
        t: toggle(y.object({ n: y.int() })),
      });
      expect(processConfig(schema, [...two, { t: { n: 1 } }])).toEqual({
        a: [2],
        b: [1, 2],
        t: { enabled: true, n: 1 },
      });
      expect(paths(schema, [{ a: [], b: ['x'], t: true, c: 1 }])).toEqual(['c', 'b.0', 't.n']);
    }
  });

  it('toggle skips refinements while off, serves as the root, and parses on its own', () => {
    const section = toggle(
      z.object({ n: z.int().default(1), inner: z.object({ key: z.string() }).prefault({}) }).refine(({ n }) => n > 1),
    );
    expect(processConfig(section, [])).toEqual({ enabled: false, n: 1 });
    expect(paths(section, [{ inner: { key: 'k' } }])).toEqual(['']);
    expect(paths(section, [null])).toEqual(['inner.key']);
    expect(messages(section, [{ enabled: 'yes' }])[0]).toMatch(/^"enabled" is invalid.*write true or false/);
    expect(section.optional().describe('x').parse(false)).toEqual({ enabled: false, n: 1 });
  });

  it('runtime checks a plain value, and the type that a variable will have', () => {
    const schema = z.object({ port: runtime(z.int().min(1)) });
    expect(paths(schema, [{ port: 0 }])).toEqual(['port']);
    expect(messages(schema, [{ port: env('PORT') }])).toEqual([
      '"port" must be a number, but %env(PORT)% gives text. Write env(int:PORT).',
    ]);
    expect(processConfig(schema, [{ port: env('default:p:int:PORT') }]).port).toEqual(env('default:p:int:PORT'));
  });

  it('runtime holds inside a preprocessed section', () => {
    const schema = z.preprocess(
      (value) => ({ ...value, port: Number(value.port) }),
      z.object({ port: z.int(), key: runtime(z.string()) }),
    );
    expect(processConfig(schema, [{ port: env('P'), key: env('K') }], { env: { P: '7' } })).toEqual({
      port: 7,
      key: env('K'),
    });
  });
});

describe('options', () => {
  it('supply parameters and variables', () => {
    const layer = { host: concat(param('name'), '.', env('ZONE')) };
    expect(processConfig(server, [layer], { parameters: { name: 'db' }, env: { ZONE: 'eu' } }).host).toBe('db.eu');
    expect(problemsOf(server, [layer])).toMatchObject([{ code: 'parameter-not-found', path: 'host' }]);
  });

  it('limit validation to a branch', () => {
    const schema = z.object({
      name: z.string(),
      servers: z.record(z.string(), server),
      log: z.object({ level: z.int().default(3), file: z.string() }),
    });
    const branch = 'servers.*.port';
    expect(processConfig(schema, [{ servers: { a: { port: 1 }, b: {} }, typo: 1 }], { branch })).toEqual({
      servers: { a: { port: 1 }, b: { port: 80 } },
    });
    expect(paths(schema, [{ servers: { a: { port: 'x' } } }], { branch })).toEqual(['servers.a.port']);
    expect(processConfig(schema, [], { branch: 'log.level' })).toEqual({ log: { level: 3 } });
    expect(() => processConfig(schema, [], { branch: 'sever' })).toThrow('no branch "sever"');
  });
});

describe('readConfigLayers', () => {
  const app = project({
    'whole.json': '{\n"host": "h",\n"port": "x"\n}',
    'main.yaml':
      "imports: [more.js]\nparameters: {h: box}\nservices: {a: {class: Nope}}\nother: {}\ndb:\n  host: '%h%'\nwhen@ci:\n  db:\n    prot: 1\n",
    'more.js': "export default (builder) => builder.addConfig('db', { tags: ['js'] });",
  });

  it('reads a whole file as a layer that knows its lines', async () => {
    const layers = await readConfigLayers(join(app.root, 'whole.json'));
    expect(layers).toEqual([{ host: 'h', port: 'x' }]);
    expect(problemsOf(server, layers).map(app.brief)).toEqual(['whole.json:3 config-invalid']);
  });

  it("reads one bundle's layers as a kernel would", async () => {
    const read = (environment) => readConfigLayers(join(app.root, 'main.yaml'), { bundle: 'db', environment });
    expect(processConfig(server, await read('test'))).toEqual({ host: 'box', port: 80, tags: ['js'] });
    expect(problemsOf(server, await read('ci'))).toMatchObject([{ path: 'db.prot', location: { line: 9 } }]);
    await expect(readConfigLayers(join(app.root, 'nope.yaml'))).rejects.toMatchObject({ code: 'import-not-found' });
  });
});
