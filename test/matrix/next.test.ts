import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { bundlerConfig, frameworkProject, frameworks, freePort, KERNEL, PATIENTLY } from './frameworks/support.js';
import { succeeded, tool, VISITS } from './frameworks/support.js';

const NEXT = tool('next/dist/bin/next');

const ROUTE = `import { sharedContainer } from '@/container';
  import { Desk, Visit } from '@/services/visits';
  export async function GET(request: Request) {
    await using scope = (await sharedContainer()).createScope();
    scope.get(Visit).name = new URL(request.url).searchParams.get('name')!;
    return new Response(await scope.run(() => scope.get(Desk).greet()));
  }`;

const options = { target: 'es2017', allowJs: true, types: ['node', 'next'], paths: { '@/*': ['./src/*'] } };

const sources = {
  'package.json': { name: 'app', private: true, tenon: { app: 'src/kernel.ts' } },
  'next.config.ts': `import tenon from 'tenon-di/plugin';
    const root = ${JSON.stringify(frameworks)};
    export default tenon.next({ turbopack: { root }, outputFileTracingRoot: root }, { dump: 'src/container.js' });`,
  'src/kernel.ts': KERNEL,
  'src/services/visits.ts': VISITS,
  'src/services/agent.ts': `import 'server-only'; import { headers } from 'next/headers'; import { Service } from 'tenon-di';
    @Service({ lifetime: 'scoped' }) export class Agent { async name() { return (await headers()).get('user-agent'); } }`,
  'src/app/greet/route.ts': ROUTE,
  'src/app/layout.tsx': `export default ({ children }: { children: React.ReactNode }) => <html><body>{children}</body></html>;`,
  'src/app/page.tsx': `import { ids, sharedContainer } from '@/container';
    import { Desk } from '@/services/visits';
    export const dynamic = 'force-dynamic';
    export default async function Page() {
      const container = await sharedContainer();
      return <p>{container.get(ids.Greeting).word + ': ' + container.get(Desk).counts()}</p>;
    }`,
};

const HOWDY = `import { Service } from 'tenon-di'; import type { Greeting } from './visits';
  @Service({ primary: true }) export class Howdy implements Greeting { word = 'howdy'; }`;

const CONFIGURED = `import { Service, type Env } from 'tenon-di'; import type { Greeting } from './visits'; import data from '../word.json';
  @Service({ primary: true }) export class Howdy implements Greeting { word; constructor(mark: Env<'MARK'> = '.') { this.word = data.word + mark; } }`;

describe.each(['--turbopack', '--webpack'])('Next.js %s', { timeout: 400_000 }, (bundler) => {
  // Turbopack reads either kind of decorator, and webpack only the experimental one.
  const tsconfig = bundlerConfig({ ...options, experimentalDecorators: bundler === '--webpack' });
  const files = { ...sources, 'tsconfig.json': tsconfig };

  async function serve(app, ...args: string[]) {
    const port = await freePort();
    return app.serve(port, process.execPath, NEXT, ...args, '-H', '127.0.0.1', '-p', String(port));
  }

  test('a build writes the dump, and routes and pages share a container with a scope for each request', async () => {
    const app = await frameworkProject({
      ...files,
      'src/services/visits.ts': VISITS.replace(' implements Greeting', ''),
    });
    const build = () => app.run(process.execPath, NEXT, 'build', bundler);
    expect(build()).toEqual({ status: 1, output: expect.stringContaining('service-not-found') });
    app.write({ 'src/services/visits.ts': VISITS });
    succeeded(build());
    expect(app.read('src/container.js')).toContain('"kernel.environment", "production"');

    const { get } = await serve(app, 'start');
    expect(await Promise.all([get('/greet?name=Ada'), get('/greet?name=Bob')])).toEqual(['hello Ada', 'hello Bob']);
    expect(await get('/')).toContain('hello: opened 1, closed 0, left 2');
  });

  test('the dev server keeps its container until a service or the wiring changes', async () => {
    const app = await frameworkProject(files);
    const { get, output } = await serve(app, 'dev', bundler);
    const greets = (text) => expect.poll(() => get('/greet?name=Ada'), PATIENTLY).toBe(text);
    await greets('hello Ada');
    app.write({ 'src/app/greet/route.ts': ROUTE.replace('.greet())', ".greet()) + '!'") });
    await greets('hello Ada!');
    expect(await get('/')).toContain('hello: opened 1, closed 0');

    app.write({ 'src/services/visits.ts': VISITS.replace("'hello'", "'hi'") });
    await greets('hi Ada!');
    expect(await get('/')).toContain('hi: opened 2, closed 1');

    app.write({ 'src/services/howdy.ts': HOWDY.replace('primary: true', '') });
    await expect.poll(output, PATIENTLY).toContain('service-ambiguous');
    app.write({ 'src/services/howdy.ts': HOWDY });
    await greets('howdy Ada!');
    expect(await get('/')).toContain('howdy: opened 3, closed 2');

    app.write({ 'src/word.json': { word: 'hey' }, 'src/services/howdy.ts': CONFIGURED });
    await greets('hey. Ada!');
    app.write({ 'src/word.json': { word: 'ahoy' } });
    await greets('ahoy. Ada!');
    app.write({ '.env.local': 'MARK=?' });
    await greets('ahoy? Ada!');
  });

  test('the dev server has the last of two quick edits, though requests come in between', async () => {
    const app = await frameworkProject({
      ...files,
      'src/word.json': { word: 'hey' },
      'src/services/howdy.ts': CONFIGURED,
    });
    const { get } = await serve(app, 'dev', bundler);
    const greet = () => get('/greet?name=Ada');
    await expect.poll(greet, PATIENTLY).toBe('hey. Ada');
    for (const gap of [15, 30, 150, 250, 400]) {
      app.write({ 'src/word.json': { word: 'first' + gap } });
      const between = greet();
      await setTimeout(gap);
      app.write({ 'src/word.json': { word: 'last' + gap } });
      await between;
      await expect.poll(greet, PATIENTLY).toBe(`last${gap}. Ada`);
    }
  });
});
