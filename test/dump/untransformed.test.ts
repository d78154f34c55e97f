import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { project, TENON, tsconfig } from '../hosts/project.js';
import { compileFolder } from '../support/compile.js';
import { untransformed, UNTRANSFORMED_OUTPUT } from './projects.js';

const options = { module: 'preserve', moduleResolution: 'bundler', noEmit: true, types: ['node'], skipLibCheck: false };
const app = project({ ...untransformed(''), 'tsconfig.json': tsconfig(options) });
const dump = () => expect(app.node(TENON, 'dump', '--out', 'src/container.js').status).toBe(0);
dump();

/** Bundles with esbuild alone, and runs the result. */
function run(entry: string, settings = {}, where = app, main = 'out.mjs') {
  const common = { bundle: true, format: 'esm', platform: 'node', target: 'node20', logLevel: 'silent' };
  buildSync({ ...common, absWorkingDir: where.dir, entryPoints: [entry], outfile: 'out.mjs', ...settings });
  return where.node(main).output;
}

test.each([
  ['standard decorators', {}],
  [
    'experimental decorators, minified',
    { minify: true, tsconfigRaw: { compilerOptions: { experimentalDecorators: true } } },
  ],
])('a dump of sources runs with no transformer, under %s', (_, settings) => {
  expect(run('src/main.ts', settings)).toBe(UNTRANSFORMED_OUTPUT);
});

test('its ids are typed, and a project for a bundler gets imports that need no mapping', () => {
  expect(compileFolder(app.dir, { check: true })).toEqual([]);
  expect(readFileSync(join(app.dir, 'src/container.js'), 'utf8')).toContain('from "./services/all.ts"');
});

test('copies of a dump share one container, until a copy may hold newer code', () => {
  app.write({
    'copy.ts': `export { sharedContainer } from './src/container.js'; export { Shop } from './src/services/all';`,
    'copies.js': `process.env.NODE_ENV = 'production';
      const shopOf = async ({ sharedContainer, Shop }) => (await sharedContainer()).get(Shop);
      const [first, second] = [await import('./out.mjs?1'), await import('./out.mjs?2')];
      const [one, two] = await Promise.all([shopOf(first), shopOf(second)]);
      const old = await first.sharedContainer();
      process.env.NODE_ENV = 'development';
      const third = await import('./out.mjs?3');
      const three = await shopOf(third);
      console.log(one === two, three instanceof third.Shop, three === (await shopOf(first)));
      console.log(await old.getAsync(first.Shop).catch((error) => error.code));
      await (await third.sharedContainer()).dispose();
      console.log(three === (await shopOf(third)));`,
  });
  expect(run('copy.ts')).toBe('');
  expect(app.node('copies.js').output).toBe('true true true\ncontainer-disposed\nfalse\n');
});

test("a package's class is one key and one event, though each bundle has a copy of the package", () => {
  const other = project({
    'tsconfig.json': tsconfig(options),
    'node_modules/acme/package.json': { name: 'acme', type: 'module', main: 'index.js' },
    'node_modules/acme/index.js': 'export class Client {} export class Alarm {}',
    'node_modules/acme/index.d.ts': 'export class Client {} export class Alarm {}',
    'src/app.ts': `import { eventsBundle } from 'tenon-di/events'; import { Kernel } from 'tenon-di/kernel';
      export default new Kernel({ root: import.meta.url, scan: './services.ts', bundles: [eventsBundle] });`,
    'src/services.ts': `import { Factory, Service } from 'tenon-di'; import { Listener } from 'tenon-di/events';
      import { Client, type Alarm } from 'acme';
      @Service() export class Guard { heard = 0; @Factory() client() { return new Client(); } @Listener() on(_: Alarm) { this.heard++; } }`,
    'probe.ts': `import { Alarm, Client } from 'acme'; import { EventDispatcher } from 'tenon-di/events';
      import { sharedContainer } from './src/container.js'; import { Guard } from './src/services';
      const container = await sharedContainer();
      await container.get(EventDispatcher).dispatch(new Alarm());
      console.log(container.get(Guard).heard, container.createScope().get(Client) instanceof Client);`,
    'copies.js': `process.env.NODE_ENV = 'production'; await import('./out.mjs?1'); await import('./out.mjs?2');`,
  });
  expect(other.node(TENON, 'dump', '--out', 'src/container.js').status).toBe(0);
  expect(run('probe.ts', {}, other, 'copies.js')).toBe('1 true\n2 false\n');
});

test('an event that the dump cannot import is refused, and not left unheard', () => {
  app.write({
    'src/hidden.ts': `import type { Audited } from './events'; import { createContainer } from './container.js';
      export class Hidden implements Audited { id = 2; }
      await createContainer().catch((error) => console.log(error.code, error.message));`,
  });
  dump();
  expect(run('src/hidden.ts')).toMatch(/^transformer-missing .* cannot import Hidden \(src\/hidden\.ts\)/);
});

test('what only another host can import is stood in for, but gives the wiring no value', () => {
  const service = `import 'server-only'; import './style.css'; import logo from '../logo.svg?url';
    import {
      env as bindings, type Env, RpcTarget,
    } from 'cloudflare:workers';
    import { Service } from 'tenon-di';
    @Service() export class Edge extends RpcTarget { read() { return [logo, bindings.KEY]; } }`;
  app.write({ 'src/services/edge.ts': service });
  dump();
  expect(readFileSync(join(app.dir, 'src/container.js'), 'utf8')).toContain('new Edge()');
  app.write({ 'src/services/edge.ts': service.replace('@Service()', '@Service({ id: bindings.KEY })') });
  expect(app.node(TENON, 'dump', '--out', 'src/container.js')).toEqual({
    status: 1,
    output: expect.stringContaining('env from "cloudflare:workers" is not available'),
  });
});
