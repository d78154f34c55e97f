import { describe, expect, test } from 'vitest';
import { application, codes, decoratorModes, ways } from '../support/application.js';

const stereotypes = `
  import { Factory, Init, Inject, Service, Stop, Tag, type Annotation } from 'tenon-di';
  export const Controller = (priority = 0) => Service({ lifetime: 'scoped', priority });
  export const Shared = Service();
  export function Route(path: string): Annotation {
    return (...args) => { Service({ lifetime: 'transient' })(...args); Tag('route', { key: path })(...args); };
  }
  const joined = (...all: Annotation[]): any => (...args: Parameters<Annotation>) => all.forEach((each) => each(...args));
  export const Untyped = () => joined(Service({ id: 'untyped' }), Tag('route', { key: '/untyped' }));
  export const Autowired = () => Inject();
  export const PostConstruct = () => Init();
  export const PreDestroy = () => Stop();
  export const Bean = (id: string) => Factory({ id });`;

const services = `
  import { Service, type Locator } from 'tenon-di';
  import { Autowired, Bean, Controller, PostConstruct, PreDestroy, Route, Shared, Untyped } from './stereotypes.js';
  export interface Page { path: string }
  @Controller() export class Home implements Page { path = '/' }
  @Controller(5) export class Shop implements Page { path = '/shop' }
  @Shared export class Clock {}
  @Route('/health') export class Health {}
  @Untyped() export class Other {}
  @Controller() export class Menu {
    log: string[] = [];
    @Autowired() clock!: Clock;
    constructor(readonly pages: Page[], readonly routes: Locator<'route', object>) {}
    @PostConstruct() async start() { await 0; this.log.push('start'); }
    @PreDestroy() stop() { this.log.push('stop'); }
  }
  @Service() export class Beans { @Bean('bean') make(clock: Clock) { return { clock }; } }`;

describe.each(decoratorModes)('%s decorators', async (_, compilerOptions) => {
  const app = await application(
    { 'stereotypes.ts': stereotypes, 'pages.ts': services },
    { check: true, compilerOptions },
  );
  const s = await app.load('pages.js');

  test.each(ways)("one's own stands for those that it calls (%s)", async (way) => {
    const container = await app.start(way);
    const scope = container.createScope();
    const menu = await scope.getAsync(s.Menu);
    expect(menu.pages.map(({ path }) => path)).toEqual(['/shop', '/']);
    expect(menu.routes.keys()).toEqual(['/health', '/untyped']);
    expect(menu.clock).toBe(container.get('bean').clock);
    await scope.dispose();
    expect(menu.log).toEqual(['start', 'stop']);
    expect(await codes(() => container.get(s.Home))).toBe('scope-required');
  });

  test('one that a library hides behind any is found, or refused', async () => {
    const rootFiles = {
      'node_modules/kit/package.json': {
        name: 'kit',
        type: 'module',
        main: 'index.js',
        dependencies: { 'tenon-di': '*' },
      },
      'node_modules/kit/index.js': `import { Init, Inject, Service } from 'tenon-di';
        export const [Component, Wired, Ready, Plain] = [() => Service(), () => Inject(), () => Init(), () => () => {}];`,
      'node_modules/kit/index.d.ts':
        'export declare const Component: () => any, Wired: () => any, Ready: () => any, Plain: () => any;',
    };
    const build = (member) =>
      application(
        {
          'a.ts': `import { Component, Plain, Ready, Wired } from 'kit';
          @Plain() export class NoService {}
          @Component() export class Clock {}
          @Component() export class A { isReady = false; ${member} }`,
        },
        { rootFiles, compilerOptions },
      );
    const found = await build('@Ready() start() { this.isReady = true; }');
    const [container, { A, NoService }] = [await found.start(), await found.load('a.js')];
    expect([container.get(A).isReady, container.has(NoService)]).toEqual([true, false]);
    const refused = await build('@Wired() clock!: Clock;');
    const error = await (async () => (await refused.start()).get((await refused.load('a.js')).A))().catch((it) => it);
    expect(error.message).toContain("A decorator on A.clock calls one of Tenon's");
  });
});
