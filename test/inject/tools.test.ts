import { testKernel } from 'tenon-di/testing';
import { describe, expect, test } from 'vitest';
import { run } from '../cli/shop.js';
import { application } from '../support/application.js';

const app = await application({
  'app.ts': `import { Kernel } from 'tenon-di/kernel';
    export default new Kernel({ root: import.meta.url, scan: './all.ts', scopes: ['tenant'] });`,
  'all.ts': `import { Inject, Service, Stop, type Consumer, type Container, type Given, type Lazy, type Make } from 'tenon-di';
    export interface Missing { gone: true }
    @Service() export class Clock { now = 7 }
    @Service({ lifetime: 'transient' }) export class Log { constructor(readonly consumer?: Consumer) {} }
    @Service({ lifetime: 'transient' }) export class Report { constructor(readonly title: Given<string>, readonly clock: Clock) {} }
    @Service({ when: { env: 'STORAGE', is: 's3' } }) export class S3 { constructor(missing: Missing) {} }
    @Service({ lifetime: 'scoped', scope: 'tenant', dispose: false }) export class Office {
      @Inject() clock!: Clock;
      constructor(readonly report: Make<Report, [string]>, { log }: { log: Log }, container: Container, all: Lazy<Clock>[]) {}
      @Stop() drain() {}
    }`,
});
const s = await app.load('all.js');
const tenon = (command, ...args) => run(app.dir, [command, '--app', 'dist/app.js', ...args]);

describe('the commands', () => {
  test('check tries the alternative that no variable picks', async () => {
    const { status, stdout } = await tenon('check');
    expect(stdout).toMatch(/S3 needs Missing.*This is where STORAGE is "s3"\./s);
    expect(status).toBe(1);
  });

  test('explain shows each kind of injection', async () => {
    expect((await tenon('explain', 'Office')).stdout).toMatchInlineSnapshot(`
      "Office  src/all.ts:7
        Id        app/all#Office
        Made by   new Office()
        Settings  scoped, public, one for each "tenant", stopped by drain(), never closed
        Provides  Office

      Parameters
        report: Make<Report>
          gets (…) => a new Report  src/all.ts:5
          It is registered as exactly Report.
        #1: { log: Log }
          gets { log: Log }
          Nothing provides it whole, so it is filled field by field.
        log: Log
          gets Log  src/all.ts:4
          It is registered as exactly Log.
        container: Container
          gets Container
          No service provides Container, so the container does.
        all: Lazy<Clock>[]
          gets [() => Clock]  src/all.ts:3
          Every provider of Clock, from the highest priority down.

      Properties
        clock: Clock
          gets Clock  src/all.ts:3
          It is registered as exactly Clock.

      Used by
        No other service.
      "
    `);
    expect((await tenon('explain', 'S3')).stdout).toContain('It exists only where STORAGE is "s3".');
  });

  test('graph has their edges', async () => {
    const { edges } = JSON.parse((await tenon('graph', '--format', 'json')).stdout);
    const name = (id) => id.split('#').at(-1);
    expect(edges.map(({ from, to, kind, through }) => `${name(from)} ${kind} ${through} ${name(to)}`))
      .toMatchInlineSnapshot(`
      [
        "Report argument clock Clock",
        "Office make report Report",
        "Office argument log Log",
        "Office argument container Container",
        "Office lazy all Clock",
        "Office property clock Clock",
      ]
    `);
  });
});

test('the test kit replaces what properties and a Make get', async () => {
  const kit = testKernel(app.kernel({ scan: 'all.js', scopes: ['tenant'] }));
  const officeOf = async (it) => (await it.boot()).createScope('tenant').get(s.Office);
  const office = await officeOf(kit.replace(s.Clock, { now: 1 }));
  expect([office.clock.now, office.report('a').clock.now]).toEqual([1, 1]);
  expect((await officeOf(kit.replace(s.Report, { title: 'fake' }))).report('a')).toEqual({ title: 'fake' });
  await expect(kit.env({ STORAGE: 's3' }).boot()).rejects.toThrow('S3 needs Missing');
});
