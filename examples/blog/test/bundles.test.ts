import { idOf } from 'tenon-di';
import { lazy } from 'tenon-di/kernel';
import {
  assertConfigEquals,
  assertConfigInvalid,
  assertPassLeavesEmptyContainerAlone,
  expectBuilder,
  fromFile,
  runPass,
  testBundle,
} from 'tenon-di/testing';
import { describe, expect, test } from 'vitest';
import { routesPass } from '../src/bundles/http/routes-pass.js';
import { HttpServer } from '../src/bundles/http/server.js';
import { storageBundle } from '../src/bundles/storage/bundle.js';
import { MemoryRepository } from '../src/bundles/storage/memory.js';
import { UuidFactory } from '../src/bundles/storage/model.js';
import { SqlConnection, SqlRepository } from '../src/bundles/storage/sql.js';
import { needsLoggerPass, timingBundle } from '../src/bundles/timing/bundle.js';
import { RequestTimer, type Logger } from '../src/bundles/timing/timer.js';
import { PostsController } from '../src/services/posts-controller.js';

test.each([routesPass, needsLoggerPass])('$name leaves an empty container alone', (pass) =>
  assertPassLeavesEmptyContainerAlone(pass),
);

test("a controller's tagged methods become routes", async () => {
  const builder = await runPass(routesPass, (builder) => {
    builder.register(HttpServer);
    builder.register(PostsController);
  });
  const route = { method: 'GET', url: '/posts' };
  expectBuilder(builder).toHaveMethodCall(HttpServer, 'addRoute', [route, lazy(PostsController), 'list'], 0);
});

describe('storage', () => {
  const storage = testBundle(storageBundle, { driver: 'memory', models: { notes: {} } });

  test('each model gets a repository of the driver, and a factory', async () => {
    const memory = await storage.load();
    expectBuilder(memory).toHaveService('storage.notes.repository', MemoryRepository);
    expectBuilder(memory).toHaveService('storage.notes.factory', UuidFactory);
    expectBuilder(memory).not.toHaveService(SqlConnection);

    const sql = await storage.config(storageBundle, { driver: 'sql', directory: 'data' }).load();
    expectBuilder(sql).toHaveService('storage.notes.repository', SqlRepository);
    expectBuilder(sql).toHaveArgument(SqlConnection, 'tables', ['notes']);
  });

  test.each(['repository', 'factory'])('the config replaces a %s', async (part) => {
    const builder = await storage.config(storageBundle, { models: { notes: { [part]: 'own' } } }).load();
    expectBuilder(builder).toHaveAlias(`storage.notes.${part}`, 'own');
  });

  test('it can be dumped', () => storage.assertDumpable());

  test('its config is checked', async () => {
    await assertConfigInvalid(storageBundle, [{ driver: 'sql' }], { path: 'directory', message: 'required' });
    await assertConfigInvalid(storageBundle, [{ driver: 'memory', models: { 'Two words': {} } }], {
      path: 'models.Two words',
    });
    const files = ['storage.yaml', 'test/storage.yaml'].map((file) => fromFile(`src/config/packages/${file}`));
    await assertConfigEquals(storageBundle, files, {
      driver: 'memory',
      models: { posts: { factory: 'post_factory' }, likes: {} },
    });
  });
});

describe('timing', () => {
  const timing = testBundle(timingBundle).pretend('http');
  const withLogger = timing.add(idOf<Logger>(), { info: () => {} });

  test('it turns on the events of the HTTP bundle, and listens', async () => {
    const builder = await withLogger.compile();
    expect(builder.configLayers('http')).toEqual([{ events: true }]);
    expectBuilder(builder).toHaveService(RequestTimer);
  });

  test('it does nothing without a logger', async () =>
    expectBuilder(await timing.compile()).not.toHaveService(RequestTimer));

  test('it can be switched off', async () => {
    const builder = await withLogger.config(timingBundle, false).compile();
    expect(builder.configLayers('http')).toEqual([]);
    expectBuilder(builder).not.toHaveService(RequestTimer);
  });
});
