import { randomUUID } from 'node:crypto';
import { idOf, type Container } from 'tenon-di';
import { testKernel } from 'tenon-di/testing';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import kernel from '../src/app.js';
import { HttpServer } from '../src/bundles/http/server.js';
import { Transaction } from '../src/bundles/storage/transaction.js';
import type { Logger } from '../src/bundles/timing/timer.js';
import { Blog } from '../src/domain/blog.js';
import type { Like, Post } from '../src/domain/models.js';
import type { ModelFactory, Repository } from '../src/domain/ports.js';
import { client, TOKEN } from './support.js';

const app = testKernel(kernel).env({ AUTHOR_TOKEN: TOKEN });
const listen = async (container: Container) => client(await container.get(HttpServer).listen());

/** It fails between the two writes of a like. */
const failingLikes: ModelFactory<Like> = {
  create(fields) {
    if (fields.reader.startsWith('failing')) throw Object.assign(new Error('No like today.'), { statusCode: 418 });
    return { id: randomUUID(), ...fields };
  },
};

describe.each([{ driver: 'memory' }, { driver: 'sql', directory: 'memory://' }])('on $driver', (storage) => {
  let container: Container;
  let api: ReturnType<typeof client>;
  beforeAll(async () => {
    container = await app.config('storage', storage).replace(idOf<ModelFactory<Like>>(), failingLikes).boot();
    api = await listen(container);
  });
  afterAll(() => container.dispose());

  test('posts are published, listed and liked', async () => {
    const [first, second] = [await api.publish('Hello, world'), await api.publish('Again')];
    expect(first).toEqual({
      id: expect.stringMatching(/^hello-world-/),
      title: 'Hello, world',
      body: 'Some text.',
      likes: 0,
    });
    expect(await api.like(first.id, 'ann')).toEqual({ status: 201, body: { ...first, likes: 1 } });
    expect((await api.list()).slice(-2)).toEqual([{ ...first, likes: 1 }, second]);
  });

  test('bad requests are refused', async () => {
    const { id } = await api.publish('Refusals');
    await api.like(id, 'ann');
    expect((await api.like(id, 'ann')).status).toBe(409);
    expect((await api.like('nothing', 'ann')).status).toBe(404);
    expect((await api.send('/posts/%00')).status).toBe(400);
    expect((await api.like(id, ' ')).status).toBe(400);
    expect((await api.send('/posts', { title: 'a', body: 'b' }, 'wrong')).status).toBe(401);
  });

  test('a failed request leaves nothing behind, in the store or in the cache', async () => {
    const post = await api.publish('Rollback');
    expect((await api.like(post.id, 'failing')).status).toBe(418);
    expect(await api.read(post.id)).toEqual(post);
    expect(await api.list()).toContainEqual(post);
  });

  test('concurrent requests commit and roll back each on their own', async () => {
    const { id } = await api.publish('Popular');
    // The pause lets other requests arrive in the middle of a transaction.
    const likes = container.get(idOf<Repository<Like>>());
    const findBy = likes.findBy.bind(likes);
    using _slow = vi.spyOn(likes, 'findBy').mockImplementation(async (fields) => {
      await new Promise((resolve) => setTimeout(resolve, 5));
      return findBy(fields);
    });

    const readers = Array.from({ length: 10 }, (_, n) => [`reader ${n}`, `failing ${n}`, `reader ${n}`]).flat();
    const responses = await Promise.all(readers.map((reader) => api.like(id, reader)));
    const counts = [201, 409, 418].map((wanted) => responses.filter(({ status }) => status === wanted).length);
    expect(counts).toEqual([10, 10, 10]);
    expect(await api.read(id)).toMatchObject({ likes: 10 });
    expect((await api.list()).at(-1)).toMatchObject({ id, likes: 10 });
    await using scope = container.createScope();
    expect(await scope.run(() => scope.get(Transaction).run(() => findBy({ postId: id })))).toHaveLength(10);
  });

  test('a repository refuses to work outside a transaction', async () => {
    await using scope = container.createScope();
    await expect(scope.run(() => scope.get(Blog).list())).rejects.toThrow('inside Transaction.run()');
  });
});

test('the cache answers the second read, around a repository that the config names', async () => {
  const post = { id: 'kept', title: 'Kept', body: 'Elsewhere.', likes: 0 };
  const find = vi.fn(async (): Promise<Post> => post);
  await using container = await app
    .add('archive', { find })
    .config('storage', { models: { posts: { repository: 'archive' } } })
    .boot();
  const api = await listen(container);
  expect([await api.read('kept'), await api.read('kept')]).toEqual([post, post]);
  expect(find).toHaveBeenCalledOnce();
});

test('each request is timed once there is a logger', async () => {
  const info = vi.fn();
  await using container = await app.add(idOf<Logger>(), { info }).boot();
  await (await listen(container)).read('nothing');
  await vi.waitFor(() =>
    expect(info.mock.calls).toEqual([[expect.stringMatching(/^GET \/posts\/nothing 404 in [\d.]+ ms$/)]]),
  );
});

test('a factory is tested without the database or its variables', async () => {
  const posts = idOf<ModelFactory<Post>>();
  await using container = await testKernel(kernel).with({ environment: 'production', env: {} }).only(posts).boot();
  expect(container.get(posts).create({ title: 'A b!', body: '', likes: 0 }).id).toMatch(/^a-b-\w{12}$/);
});
