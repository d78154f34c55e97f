import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(`
  export const log: string[] = [];
  export interface Caller { name: string }
  export const caller = idOf<Caller>();
  @Service({ lifetime: 'scoped' }) export class Session { constructor(readonly caller: Caller) {} }
  @Service({ lifetime: 'transient' }) export class Page { constructor(first: Noisy, readonly session: Session) {} }
  @Service({ lifetime: 'transient' }) export class Noisy { constructor() { log.push('noisy'); } }
  @Service({ lifetime: 'transient' }) export class Later { constructor(readonly session: Lazy<Session>) {} }
  @Service() export class Audit { constructor(readonly session: Current<Session>, readonly page: Current<Page>) {} }
  @Service() export class Greedy { constructor(session: Current<Session>) { session(); } }
  @Service({ lifetime: 'scoped' }) export class Lock { [Symbol.dispose]() { log.push('lock'); } }
  @Service({ lifetime: 'scoped' }) export class Flush { constructor(lock: Lock) {} async [Symbol.asyncDispose]() { await 0; log.push('flush'); } }
`);
const { s } = app;
const start = (way) => {
  s.log.length = 0;
  return app.start(way, { configure: (builder) => builder.register(s.caller).synthetic() });
};

describe.each(ways)('through %s', (way) => {
  test('each scope has its own instance, and all share the singletons', async () => {
    const container = await start(way);
    const [a, b] = ['a', 'b'].map((name) => container.createScope().set(s.caller, { name }));
    expect(a.get(s.Page).session).toBe(a.get(s.Session));
    expect(a.get(s.Later).session()).toBe(a.get(s.Session));
    expect(b.get(s.Session).caller.name).toBe('b');
    expect(a.get(s.Audit)).toBe(container.get(s.Audit));
    expect([a.has(s.Session), a.has('nope')]).toEqual([true, false]);
  });

  test('Current follows the running scope across awaits', async () => {
    const container = await start(way);
    const audit = container.get(s.Audit);
    const handle = (name, wait) =>
      container
        .createScope()
        .set(s.caller, { name })
        .run(async () => {
          await sleep(wait);
          return audit.session().caller.name + audit.page().session.caller.name;
        });
    expect(await Promise.all([handle('a', 15), handle('b', 1)])).toEqual(['aa', 'bb']);
    expect(await codes(() => audit.session())).toBe('scope-required');
  });

  test('a singleton that is first made during a request cannot keep that request', async () => {
    const scope = (await start(way)).createScope().set(s.caller, { name: 'a' });
    expect(await codes(() => scope.run(() => scope.get(s.Greedy)))).toBe('scope-required');
  });

  test('the root refuses what needs a scope before it makes anything', async () => {
    const container = await start(way);
    for (const action of [
      () => container.get(s.Page),
      () => container.getAsync(s.Session),
      () => container.get(s.Later).session(),
    ]) {
      expect(await codes(action)).toBe('scope-required');
    }
    expect(s.log).toEqual([]);
  });

  test('a synthetic service that was not set, and setting any other, have errors of their own', async () => {
    const scope = (await start(way)).createScope();
    const error = await failure(() => scope.get(s.Session));
    expect(error.code).toBe('service-not-found');
    expect(error.message).toMatch(/Caller is synthetic and was not set[^]*While making Session/);
    expect(await codes(() => scope.set(s.Session, {}))).toBe('invalid-definition');
  });

  test('any use after disposal is refused', async () => {
    const container = await start(way);
    const audit = container.get(s.Audit);
    const [closed, open] = [container.createScope().set(s.caller, {}), container.createScope()];
    const later = closed.get(s.Later);
    const pending = closed.run(() => sleep(5).then(() => audit.session())).catch((error) => error.code);
    await closed.dispose();
    for (const use of [
      () => closed.get(s.Audit),
      () => closed.set(s.caller, {}),
      () => closed.run(() => 1),
      later.session,
    ]) {
      expect(await failure(use)).toMatchObject({
        code: 'container-disposed',
        message: expect.stringContaining('scope is disposed'),
      });
    }
    expect(await pending).toBe('container-disposed');
    await container.dispose();
    for (const use of [
      () => open.get(s.Lock),
      () => container.createScope(),
      () => container.getAsync(s.Audit),
      () => container.has('x'),
    ]) {
      expect(await failure(use)).toMatchObject({
        code: 'container-disposed',
        message: expect.stringContaining('container is disposed'),
      });
    }
  });

  test('using closes a scope at once, and says so where a disposer needs awaiting', async () => {
    const container = await start(way);
    const [plain, mixed] = [container.createScope(), container.createScope()];
    plain.get(s.Lock);
    plain[Symbol.dispose]();
    expect(s.log).toEqual(['lock']);
    mixed.get(s.Flush);
    expect(() => mixed[Symbol.dispose]()).toThrow(/Flush closes asynchronously.*await using/);
    await mixed[Symbol.asyncDispose]();
    expect(s.log).toEqual(['lock', 'flush', 'lock']);
  });
});

test.each([
  ['directly', 'Session'],
  ['through a Lazy', 'Lazy<Session>'],
  ['through an array', 'Session[]'],
  ['through a tag', "Tagged<'t', Session>"],
  ['through a locator', "Locator<'t', Session>"],
  ['through a Lazy of an array', 'Lazy<Session[]>'],
  ['through a transient’s Lazy', 'Between'],
])('a singleton may not keep a scoped service %s', async (_how, type) => {
  const captive = await application(`
    @Service({ lifetime: 'scoped' }) @Tag('t') export class Session {}
    @Service({ lifetime: 'transient' }) export class Between { constructor(session: Lazy<Session>) {} }
    @Service() export class Keeper { constructor(it: ${type}) {} }`);
  const { problems } = await failure(() => captive.start());
  expect(problems).toMatchObject([
    { code: 'lifetime-captive', location: { line: 4 }, message: expect.stringMatching(/Keeper → .*Session\./) },
  ]);
});

test('a million scopes and root transients leave the heap where it began', async () => {
  const leaky = await application({
    'services.ts': `import { Service, type Current } from 'tenon-di';
      @Service({ lifetime: 'scoped' }) export class Plain { data = [1]; }
      @Service({ lifetime: 'scoped' }) export class Closable { [Symbol.dispose]() {} }
      @Service({ lifetime: 'transient' }) export class Loose { [Symbol.dispose]() {} }
      @Service() export class Audit { constructor(readonly plain: Current<Plain>) {} }`,
    'main.ts': `import { Kernel } from 'tenon-di/kernel';
      import { Audit, Closable, Loose, Plain } from './services.js';
      const container = await new Kernel({ root: import.meta.url, scan: '.' }).boot();
      function heapAfter(rounds: number) {
        for (let n = 0; n < rounds; n++) {
          container.createScope().get(Plain);
          container.get(Loose);
          const scope = container.createScope();
          scope.run(() => container.get(Audit).plain());
          if (n % 10 === 0) scope.get(Closable);
          scope[Symbol.dispose]();
        }
        globalThis.gc!();
        return process.memoryUsage().heapUsed;
      }
      const before = heapAfter(10_000);
      console.log(heapAfter(500_000) - before);`,
  });
  const { stdout, stderr } = leaky.run('main.js', '--expose-gc');
  expect(stderr).toBe('');
  expect(parseInt(stdout)).toBeLessThan(1_000_000);
});
