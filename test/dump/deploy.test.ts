import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { browserTest, openPage } from '../support/browser.js';
import { node, tenon } from '../support/commands.js';
import { compile, writeFiles } from '../support/compile.js';

const { dir } = compile({
  'app.ts': `import { Kernel } from 'tenon-di/kernel';
    export default new Kernel({ root: import.meta.url, scan: './services', configure: (builder) => builder.setParameter('word', 'Hello') });`,
  'services/greeter.ts': `import { Init, Service, type Env, type Lazy, type Param } from 'tenon-di';
    import type { Mark } from './marks.js';
    @Service() export class Names { name = ''; constructor(private given: Env<'NAME'>) {} @Init() async load() { this.name = await this.given; } }
    @Service({ lifetime: 'scoped' }) export class Greeter {
      constructor(private word: Param<'word'>, private names: Names, private marks: Lazy<Mark[]>) {}
      greet() { return this.word + ' ' + this.names.name + this.marks().map((mark) => mark.text).join(''); }
    }`,
  'services/marks.ts': `import { Service } from 'tenon-di';
    export interface Mark { text: string }
    @Service() export class Bang implements Mark { text = '!'; }
    @Service({ priority: 1 }) export class Query implements Mark { text = '?'; }`,
  'services/reports.ts': `import { Service, type Env } from 'tenon-di';
    console.log('reports imported');
    @Service({ eager: true }) export class Reports { constructor(bucket: Env<'BUCKET'>) {} }`,
});

/** Outside the project, so nothing can be found in a node_modules. */
const elsewhere = mkdtempSync(join(tmpdir(), 'tenon-deployed-'));
afterAll(() => rmSync(elsewhere, { recursive: true }));

/** Dumps, and bundles a program that passes its greeting to `show`. */
async function deploy(name: string, { flags = [], env, show = 'console.log', platform = 'node' }) {
  expect(tenon(dir, 'dump', '--app', 'dist/app.js', '--out', `dist/${name}.js`, ...flags).status).toBe(0);
  writeFiles(dir, {
    [`dist/${name}.main.js`]: `import { createContainer } from './${name}.js';
      import { Greeter } from './services/greeter.js';
      const container = await createContainer({ env: ${JSON.stringify(env)} });
      ${show}(container.createScope().get(Greeter).greet());
      await container.dispose();`,
  });
  const outfile = join(elsewhere, `${name}.mjs`);
  const settings = { bundle: true, minify: true, format: 'esm', metafile: true };
  const { metafile } = await build({
    ...settings,
    absWorkingDir: dir,
    entryPoints: [`dist/${name}.main.js`],
    outfile,
    platform,
  });
  return { outfile, inputs: Object.keys(metafile.inputs) };
}

test('a minified bundle runs where code cannot be generated, with nothing of the build side', async () => {
  const { outfile, inputs } = await deploy('whole', { env: { NAME: 'Ada', BUCKET: 'b' } });
  expect(node(elsewhere, '--disallow-code-generation-from-strings', outfile)).toEqual({
    status: 0,
    output: 'reports imported\nHello Ada?!\n',
  });
  expect(inputs.filter((file) => /node_modules|kernel|app\.js/.test(file))).toEqual([]);
  expect(readFileSync(outfile, 'utf8')).not.toContain(dir);
});

test('an entry imports only its own part, and needs only its own variables', async () => {
  const { outfile, inputs } = await deploy('part', { flags: ['--entry', 'Greeter'], env: { NAME: 'Ada' } });
  expect(node(elsewhere, outfile)).toEqual({ status: 0, output: 'Hello Ada?!\n' });
  expect(inputs.filter((file) => file.startsWith('dist/services')).sort()).toEqual([
    'dist/services/greeter.js',
    'dist/services/marks.js',
  ]);
});

browserTest('it runs in a page under a strict content security policy', async () => {
  const { outfile } = await deploy('page', {
    env: { NAME: 'Ada', BUCKET: 'b' },
    show: 'document.querySelector("p").append',
    platform: 'browser',
  });
  const files = {
    '/': [
      'text/html',
      '<!doctype html><p></p><script src="/probe.js"></script><script type="module" src="/main.js"></script>',
    ],
    '/probe.js': ['text/javascript', 'try { new Function(""); } catch (error) { document.title = error.name; }'],
    '/main.js': ['text/javascript', readFileSync(outfile)],
  };
  const policy = "default-src 'none'; script-src 'self'";
  const server = createServer(({ url }, response) => {
    const [type, body] = files[url] ?? ['text/plain', ''];
    response.writeHead(200, { 'content-type': type, 'content-security-policy': policy }).end(body);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');

  const { page, errors } = await openPage(`http://127.0.0.1:${server.address().port}/`);
  expect(await page.textContent('p:not(:empty)')).toBe('Hello Ada?!');
  // The policy is in force.
  expect(await page.title()).toBe('EvalError');
  expect(errors).toEqual([]);
});
