import { describe, expect, test } from 'vitest';
import { application, codes, ways } from '../support/application.js';

const choosing = await application(`
  export interface Mailer { from: string }
  @Service() export class Smtp implements Mailer { from = 'smtp'; }
  @Service({ primary: true }) export class Queue implements Mailer { from = 'queue'; constructor(readonly others: Mailer[]) {} }
  @Service({ fallback: true, priority: 3 }) export class Null implements Mailer { from = 'null'; }
  @Service() export class FastSmtp extends Smtp { from = 'fast'; }
  export interface Cache { hit: boolean }
  @Service({ fallback: true }) export class NoCache implements Cache { hit = false; }
  export abstract class Clock { abstract now(): number }
  @Service({ id: 'clock' }) export class Fixed implements Clock { now() { return 7; } }
  @Service({ when: 'production' }) export class Real extends Clock { now() { return 0; } }
  @Service() export class LookAlike { hit = true; }
  export type Today = () => string;
  export type Routes = Mailer[];
  @Service() export class Makers { @Factory() today(): Today { return () => 'monday'; } }
  @Service() export class User {
    constructor(readonly mailer: Mailer, readonly smtp: Smtp, readonly cache: Cache, readonly named: Named<'clock', Clock>,
      readonly today: Today, readonly routes: Routes, ...rest: Mailer[]) { this.rest = rest; }
    rest: Mailer[];
  }
  export const mailerKey = idOf<Mailer>();
`);

const optional = await application(`
  export interface Absent { x: number }
  @Service() export class Here {}
  @Service() export class Report {
    constructor(
      readonly a: Absent | undefined, readonly b: Absent | null, readonly c: Absent[], readonly d: Lazy<Absent> | undefined,
      readonly e: Lazy<Absent | undefined>, readonly f: Named<'nope', Absent> | null, readonly g: Param<'nope', number> = 5,
      readonly h: Env<'NOPE'> | null, readonly i = 'default', readonly j?: Here, readonly k?: Lazy<Here[]>,
    ) {}
  }
`);

const collections = await application(`
  export const made: string[] = [];
  @Service() @Tag('t', { key: 'a' }) @Tag('t', { key: 'again' }) export class A { constructor() { made.push('a'); } }
  @Service() @Tag('t', { key: 'a', priority: -1 }) export class Loser { constructor() { made.push('loser'); } }
  @Service({ id: 'plain' }) @Tag('t', { priority: 9 }) export class B { constructor() { made.push('b'); } }
  @Service() @Tag('t', { key: 'self' }) export class Finder { constructor(readonly found: Locator<'t', object>) {} }
  @Service() export class Lister { constructor(readonly all: Tagged<'t', object>, readonly none: Tagged<'none', object>) {} }
  export interface Step { n: number }
  ${Array.from({ length: 12 }, (_, n) => `@Service() @Tag('step') export class Step${n} implements Step { n = ${n}; }`).join('\n')}
  @Service() export class First { constructor(readonly steps: Step[], readonly byId: Locator<'step', Step>) {} }
  @Service() export class Second { constructor(readonly steps: Step[], readonly byId: Locator<'step', Step>) {} }
`);

const variables = await application(`
  @Service() export class Settings {
    constructor(readonly port: Env<'PORT', number>, readonly on: Env<'ON', boolean>, readonly mode: Env<'MODE', 'fast' | 'safe'>,
      readonly level: Env<'LEVEL', 1 | 2> = 1, readonly hosts: Param<'hosts', string[]> = []) {}
  }
`);

const plain = await application({
  'domain/shop.ts': `
    export interface Rates { tax: number }
    export class Flat implements Rates { tax = 20; }
    export class Order { constructor(readonly customer: Customer, readonly total: number) {} }
    export class Customer { constructor(readonly last: Order) {} }`,
  'services.ts': `
    import { Service } from 'tenon-di';
    import type { Rates } from './domain/shop.js';
    export interface Missing { x: 1 }
    @Service() export class Checkout { constructor(readonly rates: Rates) {} }
    @Service({ public: false }) export class Idle { constructor(readonly missing: Missing) {} }`,
});

describe.each(ways)('through %s', (way) => {
  test('an exact class beats its subclass, a primary beats the rest, and a fallback stands in', async () => {
    const { s } = choosing;
    const container = await choosing.start(way);
    const user = container.get(s.User);
    expect([user.mailer.from, user.smtp.from]).toEqual(['queue', 'smtp']);
    expect(user.cache).toBeInstanceOf(s.NoCache);
    expect(container.get(s.mailerKey)).toBe(user.mailer);
    expect(user.today()).toBe('monday');
  });

  test('arrays and rest parameters get every provider by priority, but not the service itself', async () => {
    const user = (await choosing.start(way)).get(choosing.s.User);
    const names = (mailers) => mailers.map(({ from }) => from);
    expect(names(user.rest)).toEqual(['null', 'smtp', 'queue', 'fast']);
    expect(names(user.routes)).toEqual(names(user.rest));
    expect(names(user.mailer.others)).toEqual(['null', 'smtp', 'fast']);
  });

  test('a named service answers to its id, its class and the abstract class that it implements', async () => {
    const { s } = choosing;
    const container = await choosing.start(way);
    const clock = container.get('clock');
    expect(clock).toBeInstanceOf(s.Fixed);
    for (const other of [container.get(s.Fixed), container.get(s.Clock), container.get(s.User).named])
      expect(other).toBe(clock);
    expect(container.has(s.Real)).toBe(false);
  });

  test('"when" brings a service into its environment, and get says when a type has several providers', async () => {
    const container = await choosing.start(way, { environment: 'production' });
    expect(container.get(choosing.s.Real).now()).toBe(0);
    expect(() => container.get(choosing.s.Clock)).toThrow(/Clock has several providers: clock, Real/);
    expect(await codes(() => container.get(choosing.s.Clock))).toBe('service-ambiguous');
  });

  test('a subclass that is no service does not get the instance of its base', async () => {
    const container = await choosing.start(way);
    class Unknown extends choosing.s.Smtp {}
    expect(await codes(() => container.get(Unknown))).toBe('service-not-found');
  });

  test('optional parameters get undefined, null or their default', async () => {
    const { s } = optional;
    const report = (await optional.start(way)).get(s.Report);
    expect(report).toMatchObject({ a: undefined, b: null, c: [], d: undefined, f: null, g: 5, h: null, i: 'default' });
    expect(report.e()).toBeUndefined();
    expect(report.k()).toEqual([expect.any(s.Here)]);
    expect(report.k()[0]).toBe(report.j);
  });

  test('a locator makes only what is asked for, and the higher priority keeps a key', async () => {
    const { s } = collections;
    s.made.length = 0;
    const { found } = (await collections.start(way)).get(s.Finder);
    expect(found.keys()).toEqual(['plain', 'a', 'again']);
    expect([found.has('a'), found.has('toString'), s.made]).toEqual([true, false, []]);
    expect(found.get('a')).toBe(found.get('again'));
    expect(s.made).toEqual(['a']);
    expect(() => found.get('__proto__')).toThrow(/no "__proto__". Its keys: plain, a, again/);
  });

  test('a service that has a tag twice is in an array once', async () => {
    const { all, none } = (await collections.start(way)).get(collections.s.Lister);
    expect(all.map((it) => it.constructor.name)).toEqual(['B', 'A', 'Finder', 'Loser']);
    expect(none).toEqual([]);
  });

  test('services that ask for one long collection each get an array of their own', async () => {
    const container = await collections.start(way);
    const [first, second] = [container.get(collections.s.First), container.get(collections.s.Second)];
    expect(first.steps.map(({ n }) => n)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    expect(second.steps).not.toBe(first.steps);
    expect(second.byId.get(second.byId.keys()[11])).toBe(first.steps[11]);
  });

  test('variables are parsed by their type', async () => {
    const env = { PORT: '8.5', ON: 'Yes', MODE: 'safe', LEVEL: '2' };
    const settings = (await variables.start(way, { env })).get(variables.s.Settings);
    expect({ ...settings }).toEqual({ port: 8.5, on: true, mode: 'safe', level: 2, hosts: [] });
  });

  test('all bad variables are reported together, with their lines and without their values', async () => {
    const error = await variables
      .start(way, { env: { PORT: 'hunter2', MODE: 'hunter3', LEVEL: '3' } })
      .catch((it) => it);
    expect(error.problems.map(({ code, location }) => `${code} ${location.file}:${location.line}`)).toEqual([
      'env-invalid src/services.ts:3',
      'env-not-found src/services.ts:3',
      'env-invalid src/services.ts:3',
      'env-invalid src/services.ts:4',
    ]);
    expect(error.message).toContain('MODE must be one of fast, safe');
    expect(error.stack).not.toContain('hunter');
  });

  test('containers do not share a parameter’s data', async () => {
    const options = {
      env: { PORT: '1', ON: '0', MODE: 'fast' },
      configure: (builder) => builder.setParameter('hosts', hosts),
    };
    const hosts = ['a'];
    (await variables.start(way, options)).get(variables.s.Settings).hosts.push('changed');
    const container = await variables.start(way, options);
    expect(container.get(variables.s.Settings).hosts).toEqual(['a']);
    expect(container.parameter('kernel.environment')).toBe('test');
    expect(await codes(() => container.parameter('constructor'))).toBe('parameter-not-found');
  });

  test('included classes are private, and unused private ones go with their faults and cycles', async () => {
    const { Flat, Order } = await plain.load('domain/shop.js');
    const container = await plain.start(way);
    expect(container.get(plain.s.Checkout).rates).toBeInstanceOf(Flat);
    expect([Flat, Order, plain.s.Idle].map((key) => container.has(key))).toEqual([false, false, false]);
    expect(await codes(() => container.get(Flat))).toBe('service-private');
  });
});
