import { eventsBundle, EventDispatcher } from 'tenon-di/events';
import { expect, test } from 'vitest';
import { application, failure, ways } from '../support/application.js';

test.each([
  [
    'a type as it is written',
    `import { z } from 'zod'; const schema = z.object({ port: z.number() });
    @Service() export class App { constructor(config: z.infer<typeof schema>) {} }`,
    'service-not-found',
    /App needs z\.infer<typeof schema> for "config"[^]*Add a @Factory method/,
  ],
  [
    'compound arguments as TypeScript writes them',
    `interface Repo<T, K = string> { last?: T; key?: K }
    @Service() export class App { constructor(repo: Lazy<Repo<readonly (Date | { id: 1 })[]>>) {} }`,
    'service-not-found',
    'needs Repo<readonly ({ id: 1 } | Date)[]> for',
  ],
  [
    'a service that lacks only "implements"',
    `interface Mail { send(): void } @Service() export class Smtp { send() {} } @Service() export class App { constructor(mail: Mail) {} }`,
    'service-not-found',
    /Smtp \(.*services\.ts:1\) has all its members by name, but does not say "implements Mail"/,
  ],
  [
    'a factory whose type has no name',
    `interface Config { port: number } @Service() export class Makers { @Factory() settings() { return { port: 1 }; } }
    @Service() export class App { constructor(config: Config) {} }`,
    'service-not-found',
    /The factory Makers\.settings .* returns a type with no name\. If that is meant, annotate it: Config/,
  ],
  [
    'the options of @Factory for factories',
    `interface Log { name: string } @Service() export class Makers { @Factory() a(): Log { throw 1; } @Factory() b(): Log { throw 1; } }
    @Service() export class App { constructor(log: Log) {} }`,
    'service-ambiguous',
    'Mark one @Factory({ primary: true }),',
  ],
  [
    'a missing member past the eighth',
    `interface Api { a: 1; b: 1; c: 1; d: 1; e: 1; f: 1; g: 1; h: 1; send(): void }
    @Service({ id: 'half' }) export class Half { a = 1; b = 1; c = 1; d = 1; e = 1; f = 1; g = 1; h = 1 }
    @Service() export class App { constructor(api: Named<'half', Api>) {} }`,
    'type-mismatch',
    'which lacks "send"',
  ],
  [
    'a wrong type argument',
    `interface User { name: string } interface Post { title: string } interface Repo<T> { first(): T }
    @Service() export class Makers { @Factory({ id: 'users' }) users(): Repo<User> { throw 1; } }
    @Service() export class App { constructor(posts: Named<'users', Repo<Post>>) {} }`,
    'type-mismatch',
    'needs Repo<Post> for "posts", but gets users, which is a Repo<User>',
  ],
  [
    'a provider whose argument cannot be worked out',
    `interface Box<T> { value?: T } interface Sub<T> extends Box<T extends string ? 1 : 2> {}
    @Service() export class Odd implements Sub<string> {} @Service() export class App { constructor(all: Box<1>[]) {} }`,
    'type-unreadable',
    /cannot tell whether these provide it:\n\s+Odd/,
  ],
])('an error shows %s', async (_what, source, code, text) => {
  const app = await application(source);
  const error = await failure(() => app.start());
  expect(error.problems.map((problem) => problem.code)).toEqual([code]);
  expect(error.message).toMatch(text);
});

test('two types of one name are told apart', async () => {
  const app = await application({
    'wire.ts': 'export interface Role { name: string }',
    'services.ts': `import { Service } from 'tenon-di'; import type { Role as WireRole } from './wire.js';
      export interface Role { id: number } export interface View<T> { value?: T }
      @Service() export class Roles implements View<Role> {} @Service() export class Page { constructor(view: View<WireRole>) {} }`,
  });
  expect((await failure(() => app.start())).message).toContain(
    'Roles provides View<Role (of app/services)>, which has other type arguments than View<Role (of app/wire)>.',
  );
});

test('a reference that TypeScript would take is no mismatch', async () => {
  const app = await application(`
    class Animal { legs = 4 } class Dog extends Animal { barks = true } interface Repo<T> { first?: T }
    @Service({ id: 'dogs' }) export class Dogs implements Repo<Dog> {}
    @Service() export class App { constructor(readonly a: Named<'dogs', Repo<Animal>>, readonly b: Named<'dogs', Repo<{ legs: number }>>) {} }`);
  expect((await app.start()).get(app.s.App).a).toBeInstanceOf(app.s.Dogs);
});

test('results that stay, and surprise, are warned of', async () => {
  const app = await application(`
    import { EventEmitter } from 'node:events';
    @Service() export class Bus extends EventEmitter {}
    @Service() export class Job { constructor(readonly events = new EventEmitter(), readonly meant: EventEmitter = new EventEmitter()) {} }
    @Service() export class Mailer {}
    @Service({ primary: true }) export class Bulk extends Mailer {}
    export interface Store {}
    @Service() export class Disk implements Store {}
    @Service({ primary: true }) export class Cached extends Disk {}
    export interface Check<T> { last?: T }
    @Service() export class Prefixed<T extends \`id-\${string}\`> implements Check<T> {}
    @Service() export class Checked { constructor(readonly check: Check<'id-1'>) {} }`);
  const container = await app.start();
  expect([container.get(app.s.Job).events, container.get(app.s.Checked).check]).toEqual([
    expect.any(app.s.Bus),
    expect.any(app.s.Prefixed),
  ]);
  expect(app.warnings.map(({ code, location }) => `${code} ${location.line}`)).toEqual([
    'default-replaced 4',
    'primary-ignored 6',
    'constraint-unchecked 11',
  ]);
});

test.each(ways)(
  'a listener hears the events that its view, union or intersection is of, once, through %s',
  async (way) => {
    const app = await application(
      `
    import { Listener } from 'tenon-di/events';
    export interface Audited { by: string }
    export class Placed implements Audited { id = 1; by = '' }
    export class Paid { sum = 1 }
    export class Sent<T> { constructor(readonly item: T) {} }
    export class Mailed extends Sent<Paid> {}
    type Change = Placed | Paid;
    @Service() export class Log {
      heard: string[] = [];
      @Listener() frozen(_: Readonly<Placed>) { this.heard.push('frozen'); }
      @Listener() picked(_: Pick<Paid, 'sum'>) { this.heard.push('picked'); }
      @Listener() union(_: Placed | Audited | Error) { this.heard.push('union'); }
      @Listener() aliased(_: Change) { this.heard.push('aliased'); }
      @Listener() both(_: Placed & Audited) { this.heard.push('both'); }
      @Listener() sent(_: Readonly<Sent<any>>) { this.heard.push('sent'); }
    }`,
      { check: true },
    );
    const { Placed, Paid, Mailed, Log } = app.s;
    const container = await app.start(way, { bundles: [eventsBundle] });
    const heard = [new Placed(), new Paid(), new TypeError(), new Mailed(new Paid())].map((event) => {
      container.get(EventDispatcher).dispatchSync(event);
      return container.get(Log).heard.splice(0).join();
    });
    expect(heard).toEqual(['frozen,union,aliased,both', 'picked,aliased', 'union', 'sent']);
  },
);
