import { expect, test } from 'vitest';
import { application, codes } from '../support/application.js';

const PRELUDE = `
  export interface Db { name: string }
  @Service({ primary: true }) export class Main implements Db { name = 'main' }
  @Service({ id: 'replica' }) export class Replica implements Db { name = 'replica' }
  @Service() export class Log {}
  interface Deps { db: Named<'replica', Db>; maybe?: Named<'replica', Db>; nested: { db: Named<'replica', Db> } }
  export class Base { constructor(readonly db: Named<'replica', Db>, readonly log?: Log) {} }
`;

const types = {
  'a field': "Deps['db']",
  'a nested field': "Deps['nested']['db']",
  'an inherited field': "More['db']",
  'a generic field': "Holder<'replica'>['db']",
  'a parameter property': "Base['db']",
  'an optional field': "NonNullable<Deps['maybe']>",
  Required: "Required<Deps>['maybe']",
  Pick: "Pick<Deps, 'db'>['db']",
  Omit: "Omit<Deps, 'maybe'>['db']",
  'a mapped type': "{ readonly [K in keyof Deps]: Deps[K] }['db']",
  'an intersection': "(Deps & { other: 1 })['db']",
  'a generic alias': "Dep<'db'>",
  'a tuple': "[Log, Named<'replica', Db>][1]",
  ConstructorParameters: 'ConstructorParameters<typeof Base>[0]',
  Parameters: 'Parameters<typeof use>[0]',
  ReturnType: 'ReturnType<typeof use>',
  typeof: 'typeof replica',
  'a field of typeof': 'typeof deps.db',
  Readonly: "Readonly<Named<'replica', Db>>",
  Exclude: "Exclude<Named<'replica', Db> | undefined, undefined>",
};

const classes = {
  forwarding: 'extends Base { constructor(log: Log, ...rest: ConstructorParameters<typeof Base>) { super(...rest); } }',
  'a spread of any': 'extends Base { constructor(...args: any[]) { super(...(args as [Db])); } }',
  'a mixin': 'extends Stamped(Base) {}',
  'a class factory': "extends Using('replica') {}",
  'a stored class factory': 'extends Stored {}',
  'an erased class factory': 'extends Erased() {}',
  'a generic base': 'extends Picks<Deps> {}',
  'a type argument': "extends Takes<Named<'replica', Db>> {}",
};

const cases = [
  ...Object.entries(types).map(([name, type]) => [name, `{ constructor(readonly db: ${type}) {} }`]),
  ...Object.entries(classes),
];

const app = await application(
  `${PRELUDE}
  interface More extends Deps {}
  interface Holder<N extends string> { db: Named<N, Db> }
  type Dep<K extends keyof Deps> = Deps[K];
  declare function use(db: Named<'replica', Db>): Named<'replica', Db>;
  declare const replica: Named<'replica', Db>;
  declare const deps: Deps;
  const Stamped = <B extends new (...args: any[]) => object>(base: B) => class extends base { stamp = 1 };
  function Using<N extends string>(_name: N) { return class { constructor(readonly db: Named<N, Db>) {} }; }
  const Stored = Using('replica');
  function Erased(): new (...args: any[]) => { db: Db } { return class extends Base {}; }
  abstract class Picks<D extends { db: unknown }> { constructor(readonly db: D['db']) {} }
  abstract class Takes<T> { constructor(readonly db: T) {} }
  ${cases.map(([, body], index) => `@Service() export class Case${index} ${body}`).join('\n')}`,
  { check: true },
);
const container = await app.start();

test.each(cases.map(([name], index) => [name, index]))('a marker survives %s', (_name, index) => {
  const service = container.get(app.s[`Case${index}`]);
  expect(service.db.name).toBe('replica');
});

test.each([
  ['a conditional type that may hide a marker', 'db?: Deps extends { db: infer D } ? D : never'],
  ['a conditional alias that may hide a marker', "db?: Get<Deps, 'db'>"],
  ['a marker as the argument of a generic service', "box?: Box<Named<'replica', Db>>"],
  ['a type that is not found', 'db?: Missing'],
  ['an array of a type that is not found', 'all: Missing[] = []'],
])('%s is an error, never a guess', async (_what, parameter) => {
  const broken = await application(`${PRELUDE}
    type Get<T, K> = K extends keyof T ? T[K] : never;
    @Service() export class Box<T> { constructor(readonly value?: T) {} }
    @Service() export class App { constructor(${parameter}) {} }`);
  expect(await codes(() => broken.start())).toBe('type-unreadable');
});
