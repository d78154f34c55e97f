import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(`
  export interface Post { post: 1 } export interface User { user: 1 } export interface Note { note: 1 } export interface Page<T> { rows: T[] }
  export interface Codec<T> { name: string; sample?: T }
  export interface Repo<T> { codec: Codec<T> }
  export interface Cursor<T> { repo: Repo<T> }
  @Service() export class PostCodec implements Codec<Post> { name = 'post'; }
  @Service() export class AnyCodec<T> implements Codec<T> { name = 'any'; }
  @Service() export class Store<T> implements Repo<T> {
    constructor(readonly codec: Codec<T>) {}
    @Factory() cursor(): Cursor<T> { return { repo: this }; }
  }
  @Service() export class Users implements Repo<User> { codec = { name: 'closed' }; }
  @Service() export class Pair<A, B> { constructor(readonly a: Repo<A>, readonly b: Repo<Page<B>>) {} }
  @Service() export class Blog {
    constructor(readonly posts: Repo<Post>, readonly again: Store<Post>, readonly users: Repo<User>, readonly pair: Pair<Post, User>,
      readonly codecs: Codec<Post>[], readonly cursor: Cursor<Post>) {}
  }
  @Service() export class Memo<T = string> { value?: T; }
  @Service() export class Unasked<T> { constructor(codec: Codec<T>) {} }
  export const keys = { posts: idOf<Repo<Post>>(), notes: idOf<Store<Note>>() };
`);
const { s } = app;

describe.each(ways)('through %s', (way) => {
  test('each type argument has its own instance and dependencies, and a closed provider wins', async () => {
    const container = await app.start(way);
    const { posts, again, users, pair, codecs, cursor } = container.get(s.Blog);
    expect([posts, users, pair.b].map(({ codec }) => codec.name)).toEqual(['post', 'closed', 'any']);
    for (const same of [again, pair.a, cursor.repo, container.get(s.keys.posts)]) expect(same).toBe(posts);
    expect(codecs.map(({ name }) => name)).toEqual(['post', 'any']);
  });

  test('a generic class alone means its one instance', async () => {
    const container = await app.start(way);
    expect(container.get(s.Pair)).toBe(container.get(s.Blog).pair);
    expect(container.get(s.Memo)).toBeInstanceOf(s.Memo);
    expect(await codes(() => container.get(s.Store))).toBe('service-ambiguous');
    expect(() => container.get(s.Unasked)).toThrow('is generic, and no service asks for it');
  });

  test('a type argument that no constructor asks for can be registered', async () => {
    const container = await app.start(way, { configure: (builder) => builder.register(s.keys.notes, s.Store) });
    expect(container.get(s.keys.notes).codec.name).toBe('any');
  });
});

test.each([
  ['deeper', 'next: Grow<T[]>'],
  ['wider', 'next: Grow<Both<T, T>>'],
  ['in branches', 'a: Grow<T[]>, b: Lazy<Grow<Both<T, 1>>>, c: Grow<Both<2, T>>'],
])('a generic service that grows %s without end is an error', async (_how, parameters) => {
  const endless = await application(`
    export interface Both<A, B> { a: A; b: B }
    @Service() export class Grow<T> { constructor(${parameters}) {} }
    @Service() export class Start { constructor(grow: Grow<Start>) {} }`);
  const error = await failure(() => endless.start());
  expect(error.problems.map(({ code }) => code)).toEqual(['limit-exceeded']);
  expect(error.message).toMatch(/Grow<T> expands without end: Grow<Start>, /);
  expect(error.message.length).toBeLessThan(3000);
});

test('thousands of instances that come to an end are all wired', async () => {
  const levels = Array.from(
    { length: 10 },
    (_, at) => `@Service() export class Level${at + 1}<T> {
      constructor(readonly left: Level${at}<T[]>, readonly right: Level${at}<Boxed<T>>) {} }`,
  );
  const tree = await application(`
    export interface Boxed<T> { value: T }
    @Service() export class Level0<T> { value?: T; }
    ${levels.join('\n')}
    @Service() export class Start { constructor(readonly top: Level10<Start>) {} }`);
  const leavesOf = (node) => (node instanceof tree.s.Level0 ? [node] : [node.left, node.right].flatMap(leavesOf));
  const container = await tree.start();
  expect(new Set(leavesOf(container.get(tree.s.Start).top)).size).toBe(1024);
});
