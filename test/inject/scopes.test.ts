import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, test } from 'vitest';
import { application, codes, failure, problems, ways } from '../support/application.js';

describe.each(ways)('nested scopes (%s)', async (way) => {
  const app = await application(
    `
    export const log: string[] = [];
    @Service({ lifetime: 'transient', dispose: 'end' }) export class Socket { end() { log.push('socket'); } }
    @Service({ lifetime: 'scoped', scope: 'region' }) export class Region {}
    @Service({ lifetime: 'scoped', scope: 'tenant', dispose: 'end' }) export class Pool {
      constructor(readonly region: Region, readonly socket: Socket, readonly scope: Scope) {}
      end() { log.push('pool'); }
    }
    @Service({ lifetime: 'scoped', scope: 'tenant' }) export class Cache { static made = 0; @Init() async open() { await 0; Cache.made++; } }
    @Service({ lifetime: 'scoped', dispose: 'end' }) export class Visit {
      constructor(readonly pool: Pool, readonly scope: Scope) {}
      async end() { await 0; log.push('visit'); }
    }
    @Service() export class Audit { constructor(readonly pool: Current<Pool>, readonly container: Container) {} }
  `,
    { check: true },
  );
  const { s } = app;
  const configure = (builder) => builder.register('plan').synthetic().scope('tenant');
  const start = () => app.start(way, { scopes: ['region', 'tenant'], configure });
  beforeEach(() => void (s.log.length = 0));

  test('inner scopes share an outer one’s services, and each service gets its own Scope', async () => {
    const container = await start();
    const region = container.createScope('region');
    const [a, b] = [region.createScope('tenant'), region.createScope('tenant')];
    const requests = [a, a, b].map((tenant) => tenant.createScope());
    const [one, two, three] = requests.map((request) => request.get(s.Visit));
    expect([one.pool === two.pool, one.pool === three.pool, one.pool.region === three.pool.region]).toEqual([
      true,
      false,
      true,
    ]);
    expect([one.scope === requests[0], one.pool.scope === a]).toEqual([true, true]);
    expect(requests[2].run(container.get(s.Audit).pool)).toBe(three.pool);
    expect(container.get(s.Audit).container).toBe(container);
    const before = s.Cache.made;
    await Promise.all(requests.map((request) => request.getAsync(s.Cache)));
    expect(s.Cache.made - before).toBe(2);
  });

  test('a request closes only its own, and a tenant closes its requests first', async () => {
    const container = await start();
    const tenant = container.createScope('region').createScope('tenant');
    const [first, second, idle] = [tenant.createScope(), tenant.createScope(), tenant.createScope()];
    for (const request of [first, second]) request.get(s.Visit);
    await first.dispose();
    expect(s.log).toEqual(['visit']);
    await tenant.dispose();
    expect(s.log).toEqual(['visit', 'visit', 'pool', 'socket']);
    expect(await codes(() => idle.get(s.Visit))).toBe('container-disposed');
    expect(await codes(() => tenant.createScope())).toBe('container-disposed');
  });

  test('the container closes them from the inside out', async () => {
    const container = await start();
    container.createScope('region').createScope('tenant').createScope().get(s.Visit);
    await container.dispose();
    expect(s.log).toEqual(['visit', 'pool', 'socket']);
  });

  test('a synthetic service is set on its own scope', async () => {
    const tenant = (await start()).createScope('tenant');
    expect(await codes(() => tenant.createScope().set('plan', 1))).toBe('scope-required');
    expect(tenant.set('plan', 2).createScope().get('plan')).toBe(2);
  });

  test('a scope that is missing, unknown or out of order is refused', async () => {
    const container = await start();
    const tenant = container.createScope('tenant');
    expect((await failure(() => tenant.get(s.Pool))).message).toContain('createScope("region")');
    expect(await codes(() => tenant.get(s.Visit))).toBe('scope-required');
    expect(await codes(() => container.createScope('tenat'))).toBe('invalid-definition');
    expect(await codes(() => tenant.createScope('region'))).toBe('invalid-definition');
  });
});

test.each([
  ["{ lifetime: 'scoped', scope: 'tenant' }", 'visit: Visit', 'lifetime-captive'],
  ["{ lifetime: 'scoped', scope: 'tenant' }", 'through: Through', 'lifetime-captive'],
  ["{ lifetime: 'scoped', scope: 'tenant' }", 'visit: Lazy<Visit>', 'lifetime-captive'],
  ['', 'scope: Scope', 'lifetime-captive'],
  ["{ lifetime: 'scoped', scope: 'tenat' }", '', 'invalid-definition'],
  ["{ lifetime: 'singleton', scope: 'tenant' }", '', 'invalid-definition'],
])('@Service(%s) with (%s) is %s', async (options, parameter, code) => {
  const app = await application(`
    @Service({ lifetime: 'scoped' }) export class Visit {}
    @Service({ lifetime: 'transient' }) export class Through { constructor(visit: Visit) {} }
    @Service(${options}) export class Holder { constructor(${parameter}) {} }
  `);
  expect(await codes(() => app.kernel({ scopes: ['tenant'] }).compile())).toBe(code);
});

test('a Container that the user provides wins', async () => {
  const app = await application(`
    @Service() export class Own { @Factory() container(): Container { return 'own' as never; } }
    @Service() export class Worker { constructor(readonly container: Container) {} }
  `);
  expect((await app.start()).get(app.s.Worker).container).toBe('own');
});

describe.each(ways)('@Stop and dispose: false (%s)', async (way) => {
  const app = await application(
    `
    export const log: string[] = [];
    export const act: Record<string, () => unknown> = {};
    export class Client { [Symbol.dispose]() { log.push('close client'); } }
    @Service() export class Clients { @Factory({ dispose: false }) client(): Client { return new Client(); } @Factory({ id: 'again' }) again(it: Borrowed): object { return it; } }
    @Service({ dispose: false }) export class Borrowed { [Symbol.dispose]() { log.push('close borrowed'); } }
    @Service({ dispose: 'end' }) export class Queue {
      constructor(client: Client, borrowed: Borrowed) {}
      @Stop() pause() { log.push('stop queue'); return act.queue?.(); }
      end() { log.push('close queue'); }
    }
    @Service({ lifetime: 'scoped', dispose: 'end' }) export class Job {
      constructor(queue: Queue) {}
      @Stop() finish() { log.push('stop job'); }
      end() { log.push('close job'); }
    }
    @Service({ dispose: 'end' }) export class Worker {
      constructor(queue: Queue) {}
      @Stop() async drain() { await act.worker?.(); log.push('stop worker'); }
      end() { log.push('close worker'); }
    }
    @Service() export class Unused { @Stop() stop() { log.push('stop unused'); } }
  `,
    { check: true },
  );
  const { s } = app;
  beforeEach(() => {
    s.log.length = 0;
    s.act.queue = s.act.worker = undefined;
  });

  test('all stop before any closes, dependants first, while the container works', async () => {
    const container = await app.start(way);
    container.get(s.Worker);
    container.get('again');
    const scope = container.createScope();
    scope.get(s.Job);
    s.act.worker = () => sleep(1).then(() => [scope.get(s.Job), container.createScope().get(s.Queue)]);
    await container.dispose();
    expect(s.log).toEqual(['stop job', 'stop worker', 'stop queue', 'close job', 'close worker', 'close queue']);
  });

  test('a scope stops its own, also under using', async () => {
    const scope = (await app.start(way)).createScope();
    scope.get(s.Job);
    scope[Symbol.dispose]();
    expect(s.log).toEqual(['stop job', 'close job']);
  });

  test('an error is reported, and the rest goes on', async () => {
    const container = await app.start(way);
    container.get(s.Worker);
    s.act.worker = () => Promise.reject(new Error('no'));
    expect(await failure(() => container.dispose())).toMatchObject({
      code: 'dispose-failed',
      errors: [{ message: 'no' }],
    });
    expect(s.log).toEqual(['stop queue', 'close worker', 'close queue']);
  });

  test('stopTimeout names the one that hangs, and nothing closes under it', async () => {
    const container = await app.start(way, { stopTimeout: 10 });
    container.get(s.Worker);
    s.act.worker = () => new Promise(() => {});
    expect(await problems(() => container.dispose())).toEqual([expect.stringMatching(/^stop-timeout .*Worker/)]);
    expect(s.log).toEqual([]);
  });
});
