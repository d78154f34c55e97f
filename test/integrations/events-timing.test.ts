import { EventDispatcher, eventsBundle } from 'tenon-di/events';
import { beforeEach, describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const HEAD = `import { Factory, Init, Service, type Lazy } from 'tenon-di';
  import { EventDispatcher, Listener } from 'tenon-di/events';
  import { Ping, log, tick } from './common.js';`;

const app = await application({
  'common.ts': `export class Ping {} export const log: string[] = []; export const tick = () => new Promise((done) => setTimeout(done, 2));`,
  'both-start.ts': `${HEAD}
    @Service() export class Search {
      constructor(events: EventDispatcher) {}
      @Init() async open() { await tick(); log.push('search open'); }
      @Listener() on(_: Ping) { log.push('search heard'); }
    }
    @Service() export class Seeder {
      constructor(private events: EventDispatcher) {}
      @Init() async seed() { await Promise.all([this.events.dispatch(new Ping()), this.events.dispatch(new Ping())]); }
      @Listener() on(_: RangeError) {}
    }`,
  'own-event.ts': `${HEAD}
    @Service() export class Seeder {
      constructor(private events: EventDispatcher) {}
      @Init() async seed() { await this.events.dispatch(new Ping()); }
    }
    @Service() export class Search { constructor(seeder: Seeder) {} @Listener() on(_: Ping) {} }`,
  'from-constructor.ts': `${HEAD}
    @Service({ eager: true }) export class Source { done; constructor(events: EventDispatcher) { this.done = events.dispatch(new Ping()); } }
    @Service() export class Sink { constructor(source: Source) {} @Init() async open() { await tick(); } @Listener() on(_: Ping) { log.push('sink'); } }
    @Service() export class Plain { constructor(source: Source) {} @Listener({ priority: 1 }) on(_: Ping) { log.push('plain'); } }`,
  'transient.ts': `${HEAD}
    @Service({ lifetime: 'transient' }) export class Part { [Symbol.dispose]() { log.push('part closed'); } }
    @Service() export class Clock { [Symbol.dispose]() { log.push('clock closed'); } }
    @Service({ lifetime: 'transient' }) export class Audit {
      constructor(part: Part, readonly clock: Lazy<Clock>) {}
      @Listener({ event: Ping }) on(event: { by?: Audit; fails?: boolean }) { event.by = this; log.push('heard'); if (event.fails) throw new Error('no'); }
      [Symbol.dispose]() { log.push('audit closed'); }
    }`,
  'in-scope.ts': `${HEAD}
    export class Tx { [Symbol.dispose]() { log.push('tx closed'); } }
    @Service() export class Pool { @Factory({ lifetime: 'scoped' }) async tx(): Promise<Tx> { await tick(); return new Tx(); } }
    @Service({ lifetime: 'scoped' }) export class Local extends EventDispatcher { constructor() { super(); } }
    @Service({ lifetime: 'transient' }) export class Step {
      constructor(tx: Tx) {}
      @Listener({ dispatcher: Local }) on(_: Ping) { log.push('step'); }
      [Symbol.dispose]() { log.push('step closed'); }
    }
    @Service({ lifetime: 'scoped' }) export class Outbox { constructor(tx: Tx) {} @Listener() on(_: Ping) { log.push('outbox'); } }`,
});
const { Ping, log } = await app.load('common.js');
beforeEach(() => void (log.length = 0));

describe.each(ways)('through %s', (way) => {
  const start = (name) => app.start(way, { scan: `${name}.js`, bundles: [eventsBundle] });

  test('during boot, a dispatch waits for a listener that is still starting', async () => {
    await start('both-start');
    expect(log).toEqual(['search open', 'search heard', 'search heard']);
  });

  test('it fails, and does not hang, where the listener needs the service that awaits the dispatch', async () => {
    expect(await failure(() => start('own-event'))).toMatchObject({
      code: 'service-circular',
      message: expect.stringMatching(/^Seeder is needed while it is being made. Dispatch the event later/),
    });
  });

  test('a constructor cannot await, so its event reaches listeners that need it', async () => {
    const { Source } = await app.load('from-constructor.js');
    await (await start('from-constructor')).get(Source).done;
    expect(log).toEqual(['plain', 'sink']);
  });

  test.each(['dispatch', 'dispatchSync'])('%s closes a transient listener, also one that throws', async (method) => {
    const events = (await start('transient')).get(EventDispatcher);
    const { by } = await events[method](new Ping());
    await failure(() => events[method](Object.assign(new Ping(), { fails: true })));
    expect(log).toEqual(Array(2).fill(['heard', 'audit closed', 'part closed']).flat());
    expect(by.clock().constructor.name).toBe('Clock');
  });

  test('scoped services start for a listener, and outlive a transient one', async () => {
    const { Local } = await app.load('in-scope.js');
    const container = await start('in-scope');
    const [scope, events] = [container.createScope(), container.get(EventDispatcher)];
    expect(await codes(() => scope.run(() => events.dispatchSync(new Ping())))).toBe('async-required');
    await scope.get(Local).dispatch(new Ping());
    await scope.run(() => events.dispatch(new Ping()));
    await scope.dispose();
    expect(log).toEqual(['step', 'step closed', 'outbox', 'tx closed']);
  });
});

test('a listener that is removed twice leaves the others, and each gets only the event', () => {
  const [events, calls] = [new EventDispatcher(), []];
  const listener = (...args) => calls.push(args.length);
  const [off] = [events.on(Ping, listener), events.on(Ping, listener)];
  off();
  off();
  events.dispatchSync(new Ping());
  expect(calls).toEqual([1]);
});
