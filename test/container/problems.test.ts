import { WiringError } from 'tenon-di';
import { Kernel, ref } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { application, codes, failure } from '../support/application.js';

const reportOf = async (app, options) =>
  (await failure(() => app.kernel(options).compile())).message.replaceAll(`${app.dir}/`, '');

test('every fault comes in one error, each with its place, chain, candidates and fix', async () => {
  const app = await application(`
    export interface Mailer { from: string }
    @Service() export class SmtpMailer implements Mailer { from = ''; constructor() { throw new Error('constructed'); } }
    @Service() export class LogMailer implements Mailer { from = ''; }
    @Service() export class Invoicer {
      constructor(mailer: Mailer) {}
    }
    @Service() export class Checkout { constructor(invoicer: Invoicer) {} }
    @Service({ lifetime: 'scoped' }) export class Session {}
    @Service({ lifetime: 'transient' }) export class Formatter { constructor(session: Session) {} }
    @Service() export class Reporter { constructor(formatter: Formatter) {} }
    @Service() export class Hen { constructor(egg: Egg) {} }
    @Service() export class Egg { constructor(chick: Chick) {} }
    @Service() export class Chick { constructor(hen: Hen, name: string) {} }`);
  expect(await failure(() => app.start())).toBeInstanceOf(WiringError);
  expect(await reportOf(app)).toBe(`4 problems in the wiring

src/services.ts:6  service-ambiguous
  Invoicer needs one Mailer for "mailer", and 2 services provide it:
    SmtpMailer  src/services.ts:3
    LogMailer   src/services.ts:4
  Needed by Checkout → Invoicer.
  Mark one @Service({ primary: true }), or ask for Named<'id', Mailer>.

src/services.ts:11  lifetime-captive
  Reporter is a singleton but would keep the scoped Session: Reporter → Formatter (transient) → Session.
  Make Reporter scoped, or take Current<Formatter>.

src/services.ts:12  service-circular
  These services need each other to be made: Hen → Egg → Chick → Hen.
  Take one of them as Lazy<T>, or move what they share into a service of its own.

src/services.ts:14  argument-unresolvable
  Chick has the parameter "name" of type string, which names no service.
  Give it a default, type it as Param<'name'> or Env<'NAME'>, or set it with arg().`);
});

test('a missing service is explained by its near matches', async () => {
  const app = await application({
    'a.ts': 'export interface Store { a: 1 }',
    'services.ts': `
      import { Service, type Named, type Param } from 'tenon-di';
      import type { Store as Other } from './a.js';
      export interface Store { b: 1 }
      export interface Repo<T> { row?: T }
      export interface Live { c: 1 }
      @Service({ id: 'store.main' }) export class Main implements Store, Repo<Store> { b = 1 as const; }
      @Service({ when: 'production' }) export class Prod implements Live { c = 1 as const; }
      @Service() export class User {
        constructor(a: Other, b: Repo<Live>, c: Live, d: Named<'store.mian', Store>, e: Param<'kernel.enviroment'>) {}
      }
      @Service() export class Wrap { constructor(inner: Wrap) {} }`,
  });
  const report = await reportOf(app);
  expect(report).toContain('store.main provides app/services#Store, which is another type than app/a#Store.');
  expect(report).toContain('store.main provides Repo<Store>, which has other type arguments.');
  expect(report).toContain('Prod would do, but exists only in "production", and this is "test".');
  expect(report).toContain('Did you mean "store.main"?');
  expect(report).toContain('Did you mean "kernel.environment"?');
  expect(report).toContain('A service is never its own candidate.');
});

test('an optional parameter does not excuse an ambiguous or broken provider', async () => {
  const app = await application(`
    export interface Two { x?: 1 }
    export interface Gone { y: 1 }
    @Service() export class A implements Two {}
    @Service() export class B implements Two {}
    @Service({ public: false }) export class Broken { constructor(gone: Gone) {} }
    @Service() export class User { constructor(two?: Two, broken?: Broken) {} }`);
  expect(await codes(() => app.start())).toBe('service-ambiguous service-not-found');
});

test('clashing ids, tied locator keys and senseless settings are faults', async () => {
  const app = await application(`
    @Service({ id: 'same' }) export class A {}
    @Service({ id: 'same' }) export class B {}
    @Service() @Tag('t', { key: 'k' }) export class C {}
    @Service() @Tag('t', { key: 'k' }) export class D {}
    @Service() export class User { constructor(l: Locator<'t', object>) {} }
    @Service({ eager: true, lifetime: 'transient' }) export class E {}
    @Service({ lifetime: 'request' as never }) export class F {}
    @Service({ dispose: 'clsoe' }) export class G { close() {} }`);
  const report = await reportOf(app);
  expect(report).toMatch(/Two services have the id "same":\s+src\/services.ts:2\s+src\/services.ts:3/);
  expect(report).toMatch(/tag-key-duplicate\s+Two services have the key "k"/);
  expect(report).toContain('E is eager and transient.');
  expect(report).toContain('F has the lifetime "request".');
  expect(report).toMatch(/G has no method "clsoe" to dispose it with.\s+Did you mean "close"\?/);
});

test('a thousand faults are all in the list, and the message stays readable', async () => {
  class Part {}
  const configure = (builder) => {
    for (let n = 0; n < 1000; n++) builder.register(`part.${n}`, Part).args(ref(`missing.${n}`));
  };
  const error = await failure(() => new Kernel({ root: import.meta.url, configure }).compile());
  expect(error.problems).toHaveLength(1000);
  expect(error.problems[0].location.file).toMatch(/problems\.test\.ts$/);
  expect(error.message).toMatch(/^1000 problems in the wiring[^]*950 more/);
  expect(error.message.split('\n').length).toBeLessThan(300);
});

test('a misspelled or ill-typed kernel option is named', () => {
  expect(() => new Kernel({ root: '.', scna: '.' })).toThrow('no option "scna". Did you mean "scan"?');
  expect(() => new Kernel({})).toThrow('"root" must be import.meta.url or a directory');
  expect(() => new Kernel({ root: '.', stopTimeout: '5s' })).toThrow('"stopTimeout" must be milliseconds');
});

test('a fault in a library is placed in the library, though the application has a file of the same path', async () => {
  const library = await application(`export class Needy { constructor(name: string) {} }`, {
    packageJson: { name: 'library' },
  });
  const app = await application(`@Service() export class Own {}`, {
    rootFiles: { 'node_modules/library/package.json': '{ "name": "library" }' },
  });
  expect(await reportOf(app, { configure: (builder) => builder.register(library.s.Needy) })).toContain(
    'node_modules/library/src/services.ts:1',
  );
});
