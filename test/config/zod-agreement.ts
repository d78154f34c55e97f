// Random schemas, each with values that mostly fit. A schema is a function of `object`, the maker of closed objects.
import fc from 'fast-check';
import { z } from 'zod';

const scalar = fc.constantFrom('a', 'b', '', '1', 'n_1', 0, 1, 2.5, -3, true, false);
const junk = fc.oneof(scalar, fc.constantFrom(null, [], [1], ['a', 'b'], {}, { a: 1 }, { a: 'a', b: [] }, { n_1: 1 }));
const mostly = (value) => fc.oneof({ arbitrary: value, weight: 9 }, { arbitrary: junk, weight: 1 });

/** Everything that a schema's callbacks were given. */
export const seen = [];
const see = (value) => (seen.push(value), value);

const leaf = (text, make, ...values) => ({ text, make, value: mostly(fc.constantFrom(...values)) });
const leaves = fc.constantFrom(
  leaf('string', () => z.string().min(1), 'a', 'b'),
  leaf('int', () => z.int().min(0), 0, 1),
  leaf('boolean', () => z.boolean(), true, false),
  leaf('enum', () => z.enum(['a', 'b']), 'a', 'b'),
  leaf('null', () => z.null(), null),
  leaf('coerce', () => z.coerce.string(), 1, [1], true),
  leaf('stringbool', () => z.stringbool(), 'yes', '0'),
  leaf('unknown', () => z.unknown(), { a: [null] }, 1),
  leaf('json', () => z.json(), { a: [null, { b: null }] }, [[], {}, null], null, 'a'),
  leaf('custom', () => z.custom((it) => Array.isArray(see(it))), [1], []),
);

const boxed = (value) => ({ box: value });
const WRAPPERS = {
  optional: [(it) => it.optional()],
  nullable: [(it) => it.nullable()],
  readonly: [(it) => it.readonly()],
  lazy: [(it) => z.lazy(() => it)],
  refine: [(it) => it.refine((value) => see(value) !== 'b')],
  transform: [(it) => it.transform((value) => [see(value)])],
  pipe: [(it) => z.unknown().refine((value) => (see(value), true)).pipe(it)], // prettier-ignore
  catch: [(it) => it.catch((context) => (see(context.value), 'caught'))],
  preprocess: [(it) => z.preprocess((value) => see(value)?.box, it), boxed],
  codec: [(it) => z.codec(z.unknown(), it, { decode: (value) => see(value)?.box, encode: boxed }), boxed],
  codecOut: [(it) => z.codec(it, z.string(), { decode: (value) => typeof see(value), encode: (value) => value })],
  array: [(it) => z.array(it), (value) => [value, value]],
  tuple: [(it) => z.tuple([z.int(), it]), (value) => [1, value]],
  record: [(it) => z.record(z.string(), it), (value) => ({ a: value })],
  looseRecord: [(it) => z.looseRecord(z.string().regex(/^n_/), it), (value) => ({ n_1: value, other: { b: null } })],
  looseObject: [(it) => z.looseObject({ a: it }), (value) => ({ a: value, c: [1] })],
  catchall: [(it) => z.object({}).catchall(it), (value) => ({ b: value })],
};

const either = (a, b) => fc.oneof(a, b);
const tagged = (tag, value) => value.map((a) => ({ tag, a }));
const PAIRS = {
  object: [(a, b, object) => object({ a, b }), (a, b) => fc.record({ a, b })],
  partial: [(a, b, object) => object({ a, b }).partial(), (a, b) => fc.record({ a, b }, { requiredKeys: [] })],
  union: [(a, b) => z.union([a, b]), either],
  xor: [(a, b) => z.xor([a, b]), either],
  variant: [
    (a, b, object) =>
      z.discriminatedUnion('tag', [object({ tag: z.literal(1), a }), object({ tag: z.literal(2), a: b })]),
    (a, b) => either(tagged(1, a), tagged(2, b)),
  ],
  and: [(a, b, object) => z.intersection(object({ a }), object({ b })), (a, b) => fc.record({ a, b })],
  overlap: [(a) => z.intersection(z.looseObject({ a }), z.record(z.string(), a)), (a) => fc.record({ a })],
};

const { node } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    leaves,
    fc.tuple(fc.constantFrom(...Object.keys(WRAPPERS)), tie('node')).map(([name, inner]) => {
      const [wrap, around = (value) => value] = WRAPPERS[name];
      return {
        text: `${name}(${inner.text})`,
        make: (object) => wrap(inner.make(object)),
        value: mostly(inner.value.map(around)),
      };
    }),
    fc.tuple(fc.constantFrom(...Object.keys(PAIRS)), tie('node'), tie('node')).map(([name, a, b]) => ({
      text: `${name}(${a.text}, ${b.text})`,
      make: (object) => PAIRS[name][0](a.make(object), b.make(object), object),
      value: mostly(PAIRS[name][1](a.value, b.value)),
    })),
  ),
}));

export const cases = node.chain(({ text, make, value }) =>
  value.map((it) => ({
    text,
    make,
    value: JSON.parse(JSON.stringify(it)),
    [fc.toStringMethod]: () => `${text} ${JSON.stringify(it)}`,
  })),
);
