import { EventEmitter } from 'node:events';
import { EventDispatcher, eventsBundle, Listener } from 'tenon-di/events';
import { beforeEach, describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(
  {
    'services.ts': `
import { EventEmitter } from 'node:events';
import { idOf, Service, type Named } from 'tenon-di';
import { EventDispatcher, Listener, StoppableEvent } from 'tenon-di/events';

export const log: string[] = [];
export interface Audited { readonly id: number }
export const auditedKey = idOf<Audited>();
export class Placed extends StoppableEvent implements Audited { constructor(readonly id = 1) { super(); } }
export class RushPlaced extends Placed {}
export class Ping {}
export class Visited {}
export class Timeout extends RangeError {}
export class Created<T> { item?: T }
export class PingCreated extends Created<Ping> {}
export class Deleted<T> { item?: T }

@Service() export class Shop {
  constructor(readonly events: EventDispatcher, readonly audit: Named<'audit', EventDispatcher>) {}
}
@Service({ id: 'audit' }) export class AuditEvents extends EventDispatcher { constructor() { super(); } }

@Service({ public: false }) export class Mail {
  constructor(_events: EventDispatcher) { log.push('made Mail'); }
  @Listener() async placed(event: Placed) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    if (event.id < 0) throw new Error('no mail');
    log.push('mail');
  }
  @Listener({ priority: -1 }) rush(_event: RushPlaced) { log.push('rush'); }
}
@Service() export class Others {
  @Listener({ priority: 5 }) first(event: Placed) { log.push('first'); if (event.id === 0) event.stopPropagation(); }
  @Listener({ priority: -5 }) audited(event: Audited) { log.push('audited ' + event.id); }
  @Listener({ dispatcher: 'audit' }) apart(_event: Placed) { log.push('apart'); }
  @Listener({ dispatcher: AuditEvents }) byClass(_event: Placed) { log.push('by class'); }
  @Listener() error(event: Error) { log.push('error ' + event.message); }
  @Listener() emitter(_event: EventEmitter) { log.push('emitter'); }
  @Listener({ event: Ping }) @Listener({ event: URL }) either(_event: Ping | URL) { log.push('either'); }
  @Listener() created(_event: Created<Ping>) { log.push('created ping'); }
  @Listener() other(_event: Created<Visited>) { log.push('created visited'); }
  @Listener() deleted(_event: Deleted<unknown>) { log.push('deleted'); }
}
@Service({ lifetime: 'scoped' }) export class Visits {
  count = 0;
  @Listener() visited(_event: Visited) { this.count++; }
}`,
    'faulty.ts': `import { Service } from 'tenon-di';
import { Listener } from 'tenon-di/events';
@Service() export class Faulty {
  @Listener() none() {}
  @Listener() text(name: string) {}
  @Listener() two(a: Error, b: Error) {}
  @Listener({ dispatcher: 'audti' }) lost(a: Error) {}
  @Listener({ dispatcher: 'app/faulty#Faulty' }) wrong(a: Error) {}
}
@Listener() export class Whole {}`,
  },
  { check: true },
);
const { s } = app;
const options = { scan: 'services.js', bundles: [eventsBundle] };
beforeEach(() => void (s.log.length = 0));

describe.each(ways)('%s', async (way) => {
  const container = await app.start(way, options);
  const { events, audit } = container.get(s.Shop);
  const heard = async (event, dispatcher = events) => (await dispatcher.dispatch(event), s.log.splice(0));

  test('listeners are made when their event first fires, and are awaited by priority', async () => {
    expect(container.get(EventDispatcher)).toBe(events);
    expect(events.hasListeners(s.Placed)).toBe(true);
    expect(await heard(new s.Ping())).toEqual(['either']);
    expect(await heard(new s.Placed())).toEqual(['first', 'made Mail', 'mail', 'audited 1']);
  });

  test('a subclass reaches the listeners of its bases and interfaces', async () => {
    expect(await heard(new s.RushPlaced())).toEqual(['first', 'mail', 'rush', 'audited 1']);
    expect(await heard(new (class extends s.Placed {})())).toEqual(['first', 'mail', 'audited 1']);
  });

  test('stopping or failing keeps the event from later listeners', async () => {
    expect(await heard(new s.Placed(0))).toEqual(['first']);
    await expect(events.dispatch(new s.Placed(-1))).rejects.toThrow('no mail');
    expect(s.log).toEqual(['first']);
  });

  test('dispatchers are independent', async () => {
    expect(await heard(new s.Placed(), audit)).toEqual(['apart', 'by class']);
    expect(audit.hasListeners(s.Ping)).toBe(false);
  });

  test('classes of the platform are events', async () => {
    expect(await heard(new TypeError('a'))).toEqual(['error a']);
    expect(await heard(new s.Timeout('b'))).toEqual(['error b']);
    expect(await heard(new EventEmitter())).toEqual(['emitter']);
    expect(await heard(new URL('file:///'))).toEqual(['either']);
  });

  test('type arguments count where they are known', async () => {
    expect(await heard(new s.PingCreated())).toEqual(['created ping']);
    expect(await heard(new s.Deleted())).toEqual(['deleted']);
    expect(await codes(() => events.dispatch(new s.Created()))).toBe('event-invalid');
  });

  test('a scoped listener is that of the current scope', async () => {
    const [one, two] = [container.createScope(), container.createScope()];
    await Promise.all([one, two, one].map((scope) => scope.run(() => events.dispatch(new s.Visited()))));
    expect([one, two].map((scope) => scope.get(s.Visits).count)).toEqual([2, 1]);
    expect(await codes(() => events.dispatch(new s.Visited()))).toBe('scope-required');
  });

  test('dispatchSync returns the event, and names a listener that it cannot wait for', async () => {
    const ping = new s.Ping();
    expect(events.dispatchSync(ping)).toBe(ping);
    expect(await failure(() => events.dispatchSync(new s.Placed(-1)))).toMatchObject({
      code: 'async-required',
      message: expect.stringContaining('Mail.placed'),
    });
  });
});

test('every faulty listener is reported at its line', async () => {
  const { problems } = await failure(() => app.start('boot', { ...options, scan: 'faulty.js' }));
  const found = problems.map(({ location, message }) => `${location.line} ${/The listener (.*)/.exec(message)[1]}`);
  expect(found).toEqual(
    [
      '4 Faulty.none has no parameter',
      '5 Faulty.text cannot tell its event from the type of "name"',
      '6 Faulty.two gets only the event',
      '7 Faulty.lost listens to the dispatcher "audti", but there is none',
      '8 Faulty.wrong listens to "app/faulty#Faulty", which is no EventDispatcher',
      '10 Whole has @Listener on the class',
    ].map((start) => expect.stringContaining(start)),
  );
});

test('a dispatcher and a listener can be defined by hand', async () => {
  const container = await app.start('boot', {
    ...options,
    configure(builder) {
      builder.register('jobs', EventDispatcher);
      builder.register('seen', Set).tag(Listener.tag, { event: s.Ping, dispatcher: 'jobs' }, 'add');
    },
  });
  const ping = await container.get('jobs').dispatch(new s.Ping());
  expect([...container.get('seen')]).toEqual([ping]);
  expect(container.get(EventDispatcher)).toBe(container.get(s.Shop).events);
});

test('a test can replace the dispatcher', async () => {
  const fake = { dispatch() {} };
  const configure = (builder) => builder.value(EventDispatcher, fake);
  expect((await app.start('boot', { ...options, configure })).get(s.Shop).events).toBe(fake);
});

test('a dispatcher works alone, with functions that come and go', async () => {
  const events = new EventDispatcher();
  const off = events.on(s.Placed, () => (s.log.push('once'), off()));
  events.on(s.auditedKey, () => s.log.push('early'), { priority: 1 });
  events.dispatchSync(new s.RushPlaced());
  events.dispatchSync(new s.RushPlaced());
  expect(s.log).toEqual(['early', 'once', 'early']);
  for (const event of [{}, null, 'placed', s.Ping])
    expect(await codes(() => events.dispatch(event))).toBe('event-invalid');
});
