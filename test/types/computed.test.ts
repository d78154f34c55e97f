import { describe, expect, test } from 'vitest';
import { application, ways } from '../support/application.js';

const app = await application(
  `
  export interface Dog { bark: string }
  export class Cat { purr = '' }
  export type Pet = Dog | Cat;
  export type Stray = Dog | Cat | null;
  export interface Codec<T> { name: string; encode?(value: T): string }
  @Service() export class Dogs implements Codec<Dog> { name = 'dogs' }
  @Service() export class Cats implements Codec<Cat> { name = 'cats' }
  @Service() export class Pets implements Codec<Dog | Cat> { name = 'pets' }
  @Service() export class Strays implements Codec<Stray> { name = 'strays' }
  @Service() export class Json<T> implements Codec<NonNullable<T>> { name = 'json' }

  @Service() export class Present<T> { constructor(readonly codec: Codec<NonNullable<T>>) {} }
  @Service() export class Element<T extends readonly unknown[]> { constructor(readonly codec: Codec<T[number]>) {} }
  @Service() export class First<T extends unknown[]> { constructor(readonly codec: Codec<T[0]>) {} }
  @Service() export class Settled<T> { constructor(readonly codec: Codec<Awaited<T>>) {} }
  @Service() export class Result<F extends () => unknown> { constructor(readonly codec: Codec<ReturnType<F>>) {} }
  @Service() export class Made<C extends new () => unknown> { constructor(readonly codec: Codec<InstanceType<C>>) {} }
  @Service() export class Without<T> { constructor(readonly codec: Codec<Exclude<T, Cat | null>>) {} }
  @Service() export class Only<T> { constructor(readonly codec: Codec<Extract<T, Cat>>) {} }
  @Service() export class Nested<F extends () => unknown> { constructor(readonly codec: Codec<NonNullable<Awaited<ReturnType<F>>>>) {} }
  export type DogId = number;
  export interface Chip { id: DogId }
  @Service() export class DogIds implements Codec<DogId> { name = 'ids' }
  @Service() export class Numbers implements Codec<number> { name = 'numbers' }
  @Service() export class ById<T extends { id: unknown }> { constructor(readonly codec: Codec<T['id']>) {} }
  @Service() export class ByOwner<T extends { owner?: unknown }> { constructor(readonly codec: Codec<Required<T>['owner']>) {} }
  @Service() export class Viewed {
    constructor(readonly frozen: ById<Readonly<Chip>>, readonly picked: ById<Pick<Chip, 'id'>>, readonly required: ByOwner<{ owner?: Cat }>) {}
  }
  @Service() export class Worked {
    constructor(readonly present: Present<Dog | null>, readonly aliased: Present<Stray>, readonly other: Present<Date>,
      readonly element: Element<Dog[]>, readonly tuple: Element<[Cat, Dog]>, readonly first: First<[Cat, Dog]>,
      readonly promise: Settled<Promise<Dog>>, readonly plain: Settled<Cat>, readonly result: Result<() => Dog>,
      readonly made: Made<typeof Cat>, readonly without: Without<Stray>, readonly only: Only<Pet>,
      readonly nested: Nested<() => Promise<Cat | undefined>>) {}
  }
  @Service() export class Direct { constructor(readonly codec: Codec<NonNullable<Stray>>) {} }

  export interface Plugin { name: string }
  @Service() export class Audit implements Plugin { name = 'audit' }
  @Service() export class Holder<T> { constructor(readonly value?: T) {} }
  @Service() export class List<T> { constructor(readonly all: T[]) {} }
  @Service() export class Needs<T> { constructor(readonly value: T) {} }
  @Service() export class Holds {
    constructor(readonly all: Holder<Plugin[]>, readonly later: Holder<Lazy<Plugin>>, readonly none: Holder<Dog[]>,
      readonly each: List<Lazy<Plugin>>, readonly absent: Needs<Dog | null>) {}
  }

  function CrudOf<T>(_: new () => T) {
    class Crud { @Inject() codec!: Codec<T> }
    return Crud;
  }
  @Service() export class CatCrud extends CrudOf(Cat) {}
  @Service() export class Shelter extends CatCrud {}
  export abstract class Entity { @Inject() codec?: Codec<this> }
  @Service() export class Page extends Entity { number = 1 }
  @Service() export class Pages implements Codec<Page> { name = 'pages' }

  export interface Table<T, K = keyof T> { name: string; row?: T; key?: K }
  export interface Repo<T, Saved = T & { id: string }> { name: string; saved?: Saved; row?: T }
  export interface Vet<T extends Pet> { name: string; see(pet: T): void }
  export interface Column<T, K extends keyof T> { name: string; row?: T; key?: K }
  export interface Row { a: 1; b: 2 }
  @Service() export class Kennel implements Table<Dog>, Repo<Dog>, Vet<Dog>, Column<Row, 'a'> { name = 'kennel'; see() {} }
  @Service() export class Dated implements Table<Cat, Date> { name = 'dated' }
  @Service() export class Wide {
    constructor(readonly tables: Table<any>[], readonly repos: Repo<any>[], readonly vets: Vet<Dog | Cat>[],
      readonly columns: Column<Row, keyof Row>[]) {}
  }
`,
  { check: true },
);
const { s } = app;
const mapped = (object, pick) => Object.fromEntries(Object.entries(object).map(([key, it]) => [key, pick(it)]));

describe.each(ways)('through %s', (way) => {
  test('a computed argument in a generic service finds its exact provider', async () => {
    const container = await app.start(way);
    expect(mapped(container.get(s.Worked), ({ codec }) => codec.name)).toEqual({
      ...{ present: 'dogs', aliased: 'pets', other: 'json', element: 'dogs', tuple: 'pets', first: 'cats' },
      ...{
        promise: 'dogs',
        plain: 'cats',
        result: 'dogs',
        made: 'cats',
        without: 'dogs',
        only: 'cats',
        nested: 'cats',
      },
    });
    expect(mapped(container.get(s.Viewed), ({ codec }) => codec.name)).toEqual({
      frozen: 'ids',
      picked: 'ids',
      required: 'cats',
    });
    expect(container.get(s.Direct).codec.name).toBe('pets');
    expect(app.warnings).toEqual([]);
  });

  test('a parameter of type T follows its argument to a collection or a Lazy', async () => {
    const { all, later, none, each, absent } = (await app.start(way)).get(s.Holds);
    expect([all.value, later.value(), none.value]).toEqual([[{ name: 'audit' }], { name: 'audit' }, undefined]);
    expect([each.all.map((it) => it()), absent.value]).toEqual([[{ name: 'audit' }], null]);
  });

  test('an inherited property has the type arguments of its mixin, and the subclass for "this"', async () => {
    const container = await app.start(way);
    expect([s.CatCrud, s.Shelter, s.Page].map((it) => container.get(it).codec.name)).toEqual(['cats', 'cats', 'pages']);
  });

  test('a default that follows from a wildcard is one, and so is a constraint that is spelt out', async () => {
    const wide = (await app.start(way)).get(s.Wide);
    expect(mapped(wide, (list) => list.map(({ name }) => name).join())).toEqual({
      tables: 'kennel',
      repos: 'kennel',
      vets: 'kennel',
      columns: 'kennel',
    });
  });
});

test('a generic service that is taken over a provider in doubt gives a warning', async () => {
  const doubted = await application(`
    export interface Codec<T> { name: string }
    export type Payload<T> = T extends { payload: infer P } ? P : never;
    @Service() export class Dates implements Codec<Date> { name = 'dates' }
    @Service() export class Json<T> implements Codec<T> { name = 'json' }
    @Service() export class Sender<T> { constructor(readonly codec: Codec<Payload<T>>) {} }
    @Service() export class App { constructor(readonly sender: Sender<{ payload: Date }>, readonly other: Codec<URL>) {} }`);
  await doubted.start();
  expect(doubted.warnings).toMatchObject([
    {
      code: 'provider-unchecked',
      message: expect.stringContaining('cannot tell whether Dates provides Codec<Payload<'),
    },
  ]);
});
