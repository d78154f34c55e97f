import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { application, codes } from '../support/application.js';
import { frozenFolder, installed } from './frozen.js';

describe.each(['record-format-1', 'record-format-2'])('%s', async (fixture) => {
  const folder = frozenFolder(fixture);

  const app = await application(
    {
      'services.ts': `
      import type { Codec, Mailer, Plugin } from 'frozen';
      import { Service } from 'tenon-di';
      export * from 'frozen';
      export { createContainer } from 'frozen/container';
      @Service() export class User { constructor(readonly mailer: Mailer, readonly codec: Codec<User>, readonly plugins: Plugin[]) {} }`,
    },
    {
      check: true,
      rootFiles: installed(fixture, 'frozen'),
    },
  );
  const { s } = app;
  const env = { MODE: 'safe', KEYS: btoa('{"k":1}'), ON: 'yes' };
  const names = (plugins) => plugins.map(({ name }) => name).join();

  test.each([
    ['records and config are read', () => app.start('boot', { bundles: [s.frozen], env })],
    ['dumped container runs', () => s.createContainer({ env })],
  ])('its %s', async (_what, start) => {
    s.log.length = 0;
    const container = await start();
    const it = container.get(s.Everything);
    expect([it.mailer.send(), it.named.send(), it.codec.name, it.rates().tax, it.home.host]).toEqual([
      'logged smtp',
      'smtp',
      'any',
      20,
      'www.example.test',
    ]);
    expect([names(it.plugins), names(it.rest), names(it.tagged), it.formats.get('csv').name]).toEqual([
      'csv,pdf',
      'csv,pdf',
      'pdf,csv',
      'csv',
    ]);
    expect(it).toMatchObject({ absent: null, mode: 'safe', port: 80, title: 'untitled' });
    expect(container.get(URL)).toBe(it.home);
    expect(container.get(s.Branch).grow()).toBeInstanceOf(s.Branch);
    expect(container.get('right').args[0].peer).toBe(container.get('right'));
    expect([container.get('made'), await codes(() => container.get('hidden'))]).toEqual(['made', 'service-private']);
    expect(container.parameter('values')).toEqual([['a', 'b'], { k: 1 }, 1, false, true, null]);

    const scope = container.createScope().set(s.callerKey, { name: 'guest' });
    await scope.getAsync(s.Page);
    expect(scope.run(it.session).caller.name).toBe('guest');
    await container.dispose();
    expect(s.log).toEqual(['open', 'boot', 'open', 'shutdown', 'temp', 'end']);
  });

  test('its dump still makes a deep chain and serves a value', async () => {
    const container = await s.createContainer({ env });
    expect([container.get('link159').args[0].constructor, container.get('given')]).toEqual([s.Peer, { a: 1 }]);
  });

  test('a second installed copy’s classes are keys for the first one’s services', async () => {
    const copy = join(app.dir, 'node_modules/other/node_modules/frozen');
    cpSync(folder, copy, { recursive: true });
    const other = await app.load('../node_modules/other/node_modules/frozen/lib/index.js');
    expect((await app.start('boot', { bundles: [s.frozen], env })).get(other.Pool)).toBeInstanceOf(s.Pool);
    await expect(app.start('boot', { bundles: [s.frozen, other.frozen], env })).rejects.toThrow(
      /node_modules.frozen.lib\n.*other.node_modules.frozen.lib/,
    );
  });

  test('an application built today is wired to it by its interfaces', async () => {
    const { mailer, codec, plugins } = (await app.start('boot', { bundles: [s.frozen], env })).get(s.User);
    expect([mailer.send(), codec.name, names(plugins)]).toEqual(['logged smtp', 'any', 'csv,pdf']);
  });
});
