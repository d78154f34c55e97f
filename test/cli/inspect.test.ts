import { describe, expect, test } from 'vitest';
import { compile } from '../support/compile.js';
import { run, shop } from './shop.js';

const wrapping = `import { Service } from 'tenon-di';
export interface Clock { now(): number }
@Service({ fallback: true }) export class SystemClock implements Clock { now() { return 1; } }
@Service({ decorates: SystemClock }) export class FrozenClock { constructor(inner: SystemClock) {} now() { return 0; } }
interface Missing { gone: true }
@Service() export class Timer { constructor(clock: SystemClock, missing?: Missing, retries = 3) {} }`;

const { dir } = compile({
  ...shop,
  'other/clock.ts': wrapping,
  'other.ts': `import { Kernel } from 'tenon-di/kernel'; export default new Kernel({ root: import.meta.url, scan: './other' });`,
});

const tenon = (...args: string[]) => run(dir, [args[0], '--app', 'dist/app.js', ...args.slice(1)]);
const json = async (...args: string[]) => JSON.parse((await tenon(...args, '--json')).stdout);
const names = (items) => items.map(({ name }) => name);

describe.concurrent('tenon check', () => {
  test('passes a sound source application without constructing anything or reading a variable', async () => {
    expect(await run(`${dir}/src/services`, ['check'])).toEqual({
      status: 0,
      stdout: 'No problems in 14 services (development).\n',
      stderr: '',
    });
  });

  test('shows every problem with its source line, and no colour in a pipe', async () => {
    const { status, stdout } = await tenon('check', '--env', 'broken');
    expect(status).toBe(1);
    expect(stdout).toContain(
      'src/services/reports.ts:9  service-not-found\n  9 | printer: Printer,\n  Reporter needs Printer',
    );
    expect(stdout).toContain('src/services/reports.ts:10  lifetime-captive\n  10 | session: Session,');
    expect(stdout).toMatch(/\n3 problems in 15 services \(broken\)\.\n$/);
  });

  test('gives them as JSON', async () => {
    const { ok, problems } = await json('check', '--env', 'broken');
    expect(ok).toBe(false);
    expect(problems.map(({ code, location }) => `${code} ${location.line}`)).toEqual([
      'service-not-found 9',
      'lifetime-captive 10',
      'service-ambiguous 11',
    ]);
  });
});

describe.concurrent('tenon list', () => {
  test('filters services by a part of their name', async () => {
    expect((await tenon('list', 'MAILER')).stdout).toBe(
      [
        'Service     Lifetime   Access  Declared',
        'SmtpMailer  singleton  public  src/services/mail.ts:6',
        'LogMailer   singleton  public  src/services/mail.ts:12\n',
      ].join('\n'),
    );
  });

  test('lists a tag in the order of its collection', async () => {
    expect(names((await json('list', '--tag', 'discount')).services)).toEqual(['Loyalty', 'Coupons']);
  });

  test('says why each removed service is gone', async () => {
    const { services } = await json('list', '--removed');
    expect(Object.fromEntries(services.map(({ name, removed }) => [name, removed]))).toEqual({
      Receipt: 'It is private, and no service uses it.',
      legacy: 'The pass "tidy" removed it.',
      FakeMailer: 'It exists only in "test", and this is "development".',
      Reporter: 'It exists only in "broken", and this is "development".',
    });
  });

  test.each([
    ['--tags', /^discount +2 +Loyalty, Coupons$/m],
    ['--parameters', /^mail\.from +"shop@example\.org" .*\nregion +env\(REGION\)/m],
    ['--variables', /^BATCH +boot +optional +float +Invoicer .*\nREGION +boot +required +param\(region\)/m],
    ['--bundles', /^audit +1 +load$/m],
    ['--passes', /^autoconfigure .* built in\ntidy +beforeOptimization +0 +application$/m],
    ['tags', /There are no services that match "tags"\. To list the tags, write --tags\./],
  ])('%s', async (flag, row) => {
    expect((await tenon('list', flag)).stdout).toMatch(row);
  });
});

describe.concurrent('tenon explain', () => {
  test('says what each parameter gets and why, and who uses the service', async () => {
    expect((await tenon('explain', 'invoic')).stdout).toBe(`Invoicer  src/services/invoicer.ts:6
  Id        app/services/invoicer#Invoicer
  Made by   new Invoicer()
  Settings  singleton, public
  Provides  Invoicer

Parameters
  mailer: Mailer
    gets SmtpMailer  src/services/mail.ts:6
    It is the primary provider of Mailer. Passed over: LogMailer (src/services/mail.ts:12).
  orders: Repository<Order>
    gets Repository<Order>  src/services/storage.ts:17
    It is the generic service that fits Repository<Order>.
  from: Param<'mail.from'>
    gets "shop@example.org"
    The parameter "mail.from".
  batch: Env<'BATCH', number>
    gets env(BATCH)
    The variable is read at boot, and may be unset.

Used by
  Checkout  invoicer  src/services/checkout.ts:22
`);
  });

  test('finds a product by its type, and names the passes that changed it', async () => {
    expect(await json('explain', 'Database')).toMatchObject({
      id: 'db',
      madeBy: 'Storage.connect()',
      traits: ['eager', 'asynchronous'],
      tags: [{ name: 'health', attributes: { every: '30' } }],
      changedBy: ['tidy'],
    });
  });

  test("shows the class of a bundle's service", async () => {
    expect(await json('explain', 'AuditLog')).toMatchObject({
      bundle: 'audit',
      classLocation: { file: 'src/audit.ts', line: 1 },
      usedBy: [{ name: 'Checkout', through: 'log' }],
    });
  });

  test('explains wrappers, absent services and defaults', async () => {
    const { parameters } = await json('explain', 'Timer', '--app', 'dist/other.js');
    expect(parameters.map(({ gets, why, passedOver }) => [gets, why, ...passedOver])).toEqual([
      ['FrozenClock', 'It is the outermost wrapper of SystemClock.'],
      ['undefined', 'It is optional, and nothing provides Missing.'],
      ['undefined', 'Its type names no service, so it keeps its default.'],
    ]);
  });

  test('works while the wiring is broken', async () => {
    const { status, stdout, stderr } = await tenon('explain', 'Reporter', '--env', 'broken', '--json');
    const { parameters, problems } = JSON.parse(stdout);
    expect(parameters.map(({ gets }) => gets)).toEqual(['nothing', 'Session', 'nothing']);
    expect(problems).toHaveLength(3);
    expect([status, stderr.trim()]).toEqual([0, 'The wiring has 3 problems: "tenon check" lists them.']);
  });

  test.each([
    ['Mailer', '3 services match "Mailer":\n    SmtpMailer  src/services/mail.ts:6'],
    ['Invoiser', 'No service matches "Invoiser". Did you mean "Invoicer"?'],
  ])('refuses %s', async (name, message) => {
    expect(await tenon('explain', name)).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe.concurrent('tenon graph', () => {
  test('keeps what a service needs and what needs it', async () => {
    const { services, edges } = await json('graph', 'Cart');
    expect(names(services).sort()).toEqual(['Cart', 'Checkout', 'Repository<Product>', 'Session', 'db']);
    expect(edges.map(({ kind, through }) => `${kind} ${through}`).sort()).toEqual([
      'argument database',
      'argument products',
      'argument session',
      'current cart',
    ]);
  });

  test('marks the services that have problems', async () => {
    const { stdout } = await tenon('graph', '--env', 'broken');
    expect(stdout.match(/label="(\w+)".*penwidth/g)).toEqual([expect.stringContaining('"Reporter"')]);
  });
});
