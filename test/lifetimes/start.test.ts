import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const GATES = `
  export const log: string[] = [];
  /** A test decides how each start ends. */
  export const gates: Record<string, () => unknown> = {};
  async function work(name: string) { log.push('+' + name); await gates[name]?.(); log.push('-' + name); }`;

const singletons = await application(`${GATES}
  export interface Db { open: boolean }
  @Service() export class Connections {
    @Factory({ dispose: 'end' }) async db(): Promise<Db & { end(): void }> { await work('db'); return { open: true, end() { log.push('end db'); } }; }
    @Factory() unwrap(db: Named<'app/services#Connections.db', Db>): Db { return db; }
  }
  @Service() export class Broker { @Init() async connect() { await work('broker'); } [Symbol.dispose]() { log.push('end broker'); } }
  @Service() export class Repo { constructor(readonly db: Db) { log.push('repo'); } }
  export abstract class Warm { @Init() async warm() { await work('cache'); } }
  @Service() export class Cache extends Warm { constructor(repo: Repo) { super(); } [Symbol.dispose]() { log.push('end cache'); } }
  @Service() export class Jobs { constructor(private broker: Lazy<Broker>) {} @Init() async go() { this.broker(); log.push('jobs'); } }
  @Service({ eager: true, public: false }) export class Metrics { @Init() count() { log.push('metrics'); } }
  @Service() export class Idle { constructor() { log.push('idle'); } }
`);

const shortLived = await application(`${GATES}
  @Service({ lifetime: 'transient' }) export class Noisy { constructor() { log.push('noisy'); } }
  @Service({ lifetime: 'scoped' }) export class Tx { @Init() async begin() { await work('tx'); } [Symbol.dispose]() { log.push('end tx'); } }
  @Service({ lifetime: 'scoped' }) export class Lock { @Init() async take() { await work('lock'); } }
  @Service({ lifetime: 'scoped' }) export class Handler { constructor(noisy: Noisy, readonly tx: Tx, readonly all: Lock[]) {} }
  @Service({ lifetime: 'transient' }) export class File { @Init() async open() { await work('file'); } [Symbol.dispose]() { log.push('end file'); } }
  @Service({ lifetime: 'transient' }) export class Upload { constructor(readonly file: File) {} @Init() async send() { await work('upload'); } }
  @Service() export class Query { then() { log.push('then'); } @Init() async prepare() {} }
  @Service({ lifetime: 'transient' }) export class Builder { then() { log.push('then'); } @Init() async prepare() {} }
  @Service() export class User { constructor(readonly query: Query, readonly builder: Builder) {} }
`);

function arrange({ s }, gates = {}) {
  s.log.length = 0;
  for (const name of Object.keys(s.gates)) delete s.gates[name];
  Object.assign(s.gates, gates);
  return s;
}
const refuse = () => Promise.reject(new Error('refused'));
const never = () => new Promise(() => {});

describe.each(ways)('through %s', (way) => {
  test('independent services start together, and each waits for all that it reaches', async () => {
    const s = arrange(singletons, { db: () => sleep(5), broker: () => sleep(60) });
    const container = await singletons.start(way);
    const order = (...events) => expect(s.log.filter((event) => events.includes(event))).toEqual(events);
    order('+db', '+broker', '-db', 'repo', '+cache', '-cache', '-broker', 'jobs');
    expect(s.log).toContain('metrics');
    expect(s.log).not.toContain('idle');
    expect(container.get(s.Repo).db.open).toBe(true);
    expect(await container.getAsync(s.Broker)).toBe(container.get(s.Broker));
  });

  test('a failed boot lets running starts settle, starts no more, and closes them all', async () => {
    const s = arrange(singletons, { db: () => sleep(20), broker: refuse });
    const error = await failure(() => singletons.start(way));
    expect(error).toMatchObject({ code: 'construction-failed', message: 'Broker failed to start: refused' });
    expect(s.log.filter((event) => event !== 'metrics')).toEqual(['+db', '+broker', '-db', 'end db']);
  });

  test('startTimeout names what is pending, the rollback has its own deadline, and a late start is closed', async () => {
    let release;
    const s = arrange(singletons, { broker: () => new Promise((resolve) => (release = resolve)) });
    const error = await failure(() => singletons.start(way, { startTimeout: 100, stopTimeout: 20 }));
    expect(error).toMatchObject({
      code: 'start-timeout',
      message: expect.stringMatching(/100 ms: Broker\.$/),
      errors: [{ code: 'stop-timeout' }],
    });
    expect(s.log.slice(-2)).toEqual(['end cache', 'end db']);
    release();
    await sleep(1);
    expect(s.log.at(-1)).toBe('end broker');
  });

  test('get refuses what needs awaiting before it starts anything', async () => {
    const s = arrange(shortLived);
    const container = await shortLived.start(way);
    expect(await codes(() => container.createScope().get(s.Handler))).toBe('async-required');
    expect(await codes(() => container.get(s.Upload))).toBe('async-required');
    expect(s.log).toEqual([]);
  });

  test('racing calls share one construction, whose dependencies start together', async () => {
    const s = arrange(shortLived, { tx: () => sleep(5) });
    const scope = (await shortLived.start(way)).createScope();
    const [a, b, tx] = await Promise.all([scope.getAsync(s.Handler), scope.getAsync(s.Handler), scope.getAsync(s.Tx)]);
    expect(a).toBe(b);
    expect(a.tx).toBe(tx);
    expect(s.log).toEqual(['+tx', '+lock', '-lock', '-tx', 'noisy']);
    expect(scope.get(s.Handler)).toBe(a);
  });

  test('a rejection is not cached', async () => {
    const s = arrange(shortLived, { tx: refuse });
    const scope = (await shortLived.start(way)).createScope();
    await expect(scope.getAsync(s.Handler)).rejects.toThrow('Handler → Tx');
    arrange(shortLived);
    expect((await scope.getAsync(s.Handler)).tx).toBeInstanceOf(s.Tx);
  });

  test('a service with a then method is not awaited', async () => {
    const s = arrange(shortLived);
    const { query, builder } = (await shortLived.start(way)).get(s.User);
    expect([query instanceof s.Query, builder instanceof s.Builder, s.log]).toEqual([true, true, []]);
  });

  test.each(['scope', 'container'])('disposing the %s closes what is still starting', async (which) => {
    const s = arrange(shortLived, { tx: () => sleep(20) });
    const container = await shortLived.start(way);
    const scope = container.createScope();
    const starting = codes(() => scope.getAsync(s.Handler));
    await sleep(1);
    await (which === 'scope' ? scope : container).dispose();
    expect(s.log).toEqual(['+tx', '+lock', '-lock', '-tx', 'end tx']);
    expect(await starting).toBe('container-disposed');
  });

  test('a transient fetched from the root is the caller’s, unless the caller never gets it', async () => {
    const s = arrange(shortLived, { upload: refuse });
    const container = await shortLived.start(way);
    expect(await codes(() => container.getAsync(s.Upload))).toBe('construction-failed');
    expect(s.log.at(-1)).toBe('end file');

    arrange(shortLived);
    await container.getAsync(s.Upload);
    arrange(shortLived, { file: () => sleep(10) });
    const starting = codes(() => container.getAsync(s.File));
    await sleep(1);
    await container.dispose();
    expect(s.log).toEqual(['+file', '-file', 'end file']);
    expect(await starting).toBe('container-disposed');
  });

  test('stopTimeout names a start that does not settle', async () => {
    const s = arrange(shortLived, { tx: never });
    const container = await shortLived.start(way, { stopTimeout: 20 });
    void container.createScope().getAsync(s.Tx);
    await sleep(1);
    expect(await failure(() => container.dispose())).toMatchObject({
      code: 'stop-timeout',
      message: expect.stringMatching(/: Tx\.$/),
    });
  });
});

test('a Lazy or a locator of a transient that needs awaiting is a build error', async () => {
  const app = await application(`
    @Service({ lifetime: 'transient' }) @Tag('t') export class File { @Init() async open() {} }
    @Service() export class A { constructor(file: Lazy<File>) {} }
    @Service() export class B { constructor(files: Locator<'t', File>) {} }`);
  expect((await failure(() => app.start())).problems.map(({ code }) => code)).toEqual([
    'async-required',
    'async-required',
  ]);
});

test('no timer keeps the process alive', async () => {
  const app = await application({
    'services.ts': `import { Init, Service } from 'tenon-di';
      @Service() export class A { @Init() async open() {} async [Symbol.asyncDispose]() {} }`,
    'main.ts': `import { Kernel } from 'tenon-di/kernel';
      const container = await new Kernel({ root: import.meta.url, scan: '.', startTimeout: 1e6, stopTimeout: 1e6 }).boot();
      await container.dispose();
      console.log(process.getActiveResourcesInfo().includes('Timeout'));`,
  });
  expect(app.run('main.js')).toMatchObject({ status: 0, stdout: 'false\n' });
});
