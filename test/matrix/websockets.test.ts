import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import WebSocket from 'ws';
import { bundlerConfig, frameworkProject, freePort, KERNEL, PATIENTLY } from './frameworks/support.js';
import { succeeded, tool, VISITS } from './frameworks/support.js';
import { nodes } from './nodes.js';

const routes = (adapter) => `import { Hono } from 'hono';
  import * as adapter from 'hono/${adapter}';
  import { requestScope, scopedEvents } from 'tenon-di/hono';
  import { sharedContainer } from './container.js';
  import { Desk, Visit } from './services/visits.ts';
  const app = new Hono();
  app.get('/counts', async (c) => c.text((await sharedContainer()).get(Desk).counts()));
  app.use('/socket/*', async (c, next) => requestScope(await sharedContainer())(c, next));
  app.get('/socket/plain', adapter.upgradeWebSocket(() => ({})));
  app.get('/socket/:name', adapter.upgradeWebSocket((c) => {
    c.var.scope.get(Visit).name = c.req.param('name');
    const desk = c.var.scope.get(Desk);
    return scopedEvents(c, { onMessage: async (_event, socket) => socket.send(await desk.greet()) });
  }));`;

const runtimes = {
  Bun: (port) => ({
    main: `${routes('bun')} Bun.serve({ hostname: '127.0.0.1', port: ${port}, fetch: app.fetch, websocket: adapter.websocket });`,
    command: [join(import.meta.dirname, 'node_modules/.bin/bun'), '--no-install', 'src/main.ts'],
  }),
  Deno: (port) => ({
    main: `${routes('deno')} Deno.serve({ hostname: '127.0.0.1', port: ${port} }, app.fetch);`,
    command: [
      process.execPath,
      tool('deno/bin.cjs'),
      'run',
      '--cached-only',
      '--allow-net=127.0.0.1',
      '--allow-env',
      'src/main.ts',
    ],
  }),
  Workers: (port, inspector) => ({
    main: `${routes('cloudflare-workers')} export default app;`,
    command: [
      ...[nodes['24'], join(tool('wrangler'), 'bin/wrangler.js'), 'dev', '--ip', '127.0.0.1', '--port', port],
      ...['--inspector-ip', '127.0.0.1', '--inspector-port', inspector],
    ],
  }),
};

test.each(Object.keys(runtimes))("on %s, a WebSocket of Hono keeps its request's scope", async (runtime) => {
  const port = await freePort();
  const { main, command } = runtimes[runtime](port, await freePort());
  const app = await frameworkProject({
    'package.json': { name: 'app', type: 'module', dependencies: { 'tenon-di': '*', hono: '*' } },
    'tsconfig.json': { ...bundlerConfig({ allowImportingTsExtensions: true }), exclude: ['src/main.ts'] },
    'wrangler.json': {
      name: 'app',
      main: 'src/main.ts',
      compatibility_date: '2026-01-01',
      compatibility_flags: ['nodejs_compat'],
    },
    'src/app.ts': KERNEL,
    'src/services/visits.ts': VISITS,
    'src/main.ts': main,
  });
  succeeded(app.tenon('dump', '--out', 'src/container.js'));
  const { url, get, output } = await app.serve(port, ...command.map(String));
  const open = async (name) => {
    const client = new WebSocket(`${url.replace('http', 'ws')}/socket/${name}`);
    await once(client, 'open');
    return client;
  };

  const clients = [await open('Ada'), await open('Bob')];
  const answers = clients.map(async (client) => (client.send('?'), String((await once(client, 'message'))[0])));
  expect(await Promise.all(answers)).toEqual(['hello Ada', 'hello Bob']);
  expect(await get('/counts')).toBe('opened 1, closed 0, left 0');
  for (const client of clients) client.close(1000);
  await expect.poll(() => get('/counts'), PATIENTLY).toBe('opened 1, closed 0, left 2');

  expect(output()).not.toContain('closes before its socket');
  clients.push(await open('plain'));
  await expect.poll(output, PATIENTLY).toContain('/socket/plain closes before its socket');
  for (const client of clients) client.terminate();
});
