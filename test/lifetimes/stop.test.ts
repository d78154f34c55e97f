import { describe, expect, test } from 'vitest';
import { application, codes, failure, ways } from '../support/application.js';

const app = await application(`
  export const log: string[] = [];
  export const faults: Record<string, () => unknown> = {};
  export abstract class Closing {
    async [Symbol.asyncDispose]() { const { name } = this.constructor; await new Promise((done) => setTimeout(done)); log.push(name); await faults[name]?.(); }
  }
  @Service() export class Pool extends Closing {}
  @Service() export class Outbox extends Closing { constructor(pool: Pool) { super(); } }
  @Service() export class Api extends Closing { constructor(outbox: Outbox) { super(); } }
  @Service() export class Flusher {
    constructor(readonly pool: Lazy<Pool>) {}
    [Symbol.dispose] = () => { log.push('flush into ' + this.pool().constructor.name); };
  }
  @Service({ lifetime: 'transient' }) export class Temp extends Closing {}
  @Service() export class Holder extends Closing { constructor(temp: Temp) { super(); } }
  @Service({ lifetime: 'scoped' }) export class Unit extends Closing { constructor(pool: Pool, temp: Temp) { super(); } }
  export interface Handle { [Symbol.asyncDispose](): Promise<void> }
  @Service() export class Aliases {
    @Factory({ id: 'again' }) again(pool: Pool): Handle { return pool; }
    @Factory({ id: 'borrowed', lifetime: 'scoped' }) borrowed(pool: Pool): Handle { return pool; }
    @Factory({ id: 'relayed', lifetime: 'scoped' }) relayed(set?: Named<'set', Handle>): Handle { return set!; }
    @Factory({ id: 'passed' }) passed(given?: Named<'given', Handle>): Handle { return given!; }
  }
  @Service({ lifetime: 'scoped' }) export class Socket { end() { log.push('end'); } }
  @Service() export class Sockets { @Factory({ id: 'ending', lifetime: 'scoped', dispose: 'end' }) ending(socket: Socket): Socket { return socket; } }
  @Service({ lifetime: 'scoped' }) export class Slow extends Closing { constructor(pool: Pool) { super(); } @Init() async open() { await faults.open?.(); } }
  @Service({ lifetime: 'scoped' }) export class Auditor {
    seen?: Socket;
    constructor(readonly socket: Socket, private current: Current<Socket>) {}
    [Symbol.dispose]() { this.seen = this.current(); }
  }
  export class Given extends Closing {}
  export const given = new Given();
`);
const { s } = app;

async function start(way, faults = {}, options = {}) {
  s.log.length = 0;
  for (const name of Object.keys(s.faults)) delete s.faults[name];
  Object.assign(s.faults, faults);
  return app.start(way, options);
}
function deferred() {
  let resolve;
  return { promise: new Promise((done) => (resolve = done)), resolve };
}
const throwing = (message) => () => {
  throw new Error(message);
};

describe.each(ways)('through %s', (way) => {
  test('dependants close first, once, and past errors', async () => {
    const container = await start(way, { Api: throwing('a'), Outbox: throwing('b') });
    container.get(s.Api);
    const [first, second] = await Promise.allSettled([container.dispose(), container.dispose()]);
    await container.dispose();
    expect(s.log).toEqual(['Api', 'Outbox', 'Pool']);
    expect(first.reason).toBeInstanceOf(AggregateError);
    expect(first.reason.errors.map(({ message }) => message)).toEqual(['a', 'b']);
    expect(second.status).toBe('fulfilled');
  });

  test.each([true, false])('the holder of a Lazy closes before its target (called before: %s)', async (called) => {
    const container = await start(way);
    const flusher = container.get(s.Flusher);
    if (called) flusher.pool();
    await container.dispose();
    expect(s.log).toEqual(['flush into Pool', 'Pool']);
    expect(await codes(flusher.pool)).toBe('container-disposed');
  });

  test('open scopes close before singletons, and their errors count', async () => {
    const container = await start(way, { Unit: throwing('unit') });
    container.createScope().get(s.Unit);
    container.get(s.Api);
    expect((await failure(() => container.dispose())).errors).toHaveLength(1);
    expect(s.log).toEqual(['Unit', 'Temp', 'Api', 'Outbox', 'Pool']);
  });

  test('a transient belongs to what it was injected into, or to the scope or the caller that fetched it', async () => {
    const container = await start(way);
    const scope = container.createScope();
    container.get(s.Temp);
    scope.get(s.Temp);
    scope.get(s.Holder);
    await scope.dispose();
    expect(s.log).toEqual(['Temp']);
    await container.dispose();
    expect(s.log).toEqual(['Temp', 'Holder', 'Temp']);
  });

  test('a factory that returns someone else’s instance does not make it close twice or early', async () => {
    const container = await start(
      way,
      {},
      { configure: (builder) => (builder.value('given', s.given), builder.register('set').synthetic()) },
    );
    const scope = container.createScope().set('set', new s.Given());
    for (const id of ['relayed', 'again', 'borrowed', 'passed', 'given']) scope.get(id);
    await scope.dispose();
    expect(s.log).toEqual([]);
    await container.dispose();
    expect(s.log).toEqual(['Pool']);
  });

  test('a factory’s dispose option closes a scoped instance that has no disposer of its own', async () => {
    const scope = (await start(way)).createScope();
    scope.get('ending');
    await scope.dispose();
    expect(s.log).toEqual(['end']);
  });

  test('stopTimeout names the disposer that hangs, and keeps the earlier errors', async () => {
    const container = await start(
      way,
      { Api: throwing('a'), Outbox: () => new Promise(() => {}) },
      { stopTimeout: 200 },
    );
    container.get(s.Api);
    const error = await failure(() => container.dispose());
    expect(error).toMatchObject({
      code: 'stop-timeout',
      message: expect.stringMatching(/: Outbox\.$/),
      errors: [{ message: 'a' }],
    });
    expect(s.log).toEqual(['Api', 'Outbox']);
  });

  test.each([
    ['the container closes it', () => {}],
    ['it was closing already', (scope) => void scope.dispose().catch(() => {})],
  ])('past stopTimeout, singletons stay open until a slow scope has closed (%s)', async (_when, before) => {
    const [gate, closed] = [deferred(), deferred()];
    const container = await start(way, { Unit: () => gate.promise, Pool: closed.resolve }, { stopTimeout: 20 });
    const scope = container.createScope();
    scope.get(s.Unit);
    before(scope);
    const error = await failure(() => container.dispose());
    expect(error).toMatchObject({ code: 'stop-timeout', message: expect.stringMatching(/: Unit\.$/) });
    expect(s.log).toEqual(['Unit']);
    gate.resolve();
    await closed.promise;
    expect(s.log).toEqual(['Unit', 'Temp', 'Pool']);
  });

  test('and until a slow start has ended and is closed', async () => {
    const [gate, closed] = [deferred(), deferred()];
    const container = await start(way, { open: () => gate.promise, Pool: closed.resolve }, { stopTimeout: 20 });
    const starting = codes(() => container.createScope().getAsync(s.Slow));
    await new Promise((done) => setTimeout(done));
    expect([await codes(() => container.dispose()), s.log]).toEqual(['stop-timeout', []]);
    gate.resolve();
    await closed.promise;
    expect([await starting, s.log]).toEqual(['container-disposed', ['Slow', 'Pool']]);
  });

  test('Current in a disposer is the scope that is closing, whoever closes it', async () => {
    const container = await start(way);
    const [first, second] = [container.createScope(), container.createScope()];
    const auditor = first.get(s.Auditor);
    await second.run(() => first.dispose());
    expect(auditor.seen).toBe(auditor.socket);
  });
});

test('a failed boot keeps the first cause and the errors from closing', async () => {
  const refuse = () => Promise.reject(new Error('refused'));
  const configure = (builder) =>
    builder.register('broken').factory(refuse, { async: true }).args(builder.definition(s.Outbox));
  const error = await failure(() => start('boot', { Pool: throwing('stuck') }, { configure }));
  expect(error).toMatchObject({
    code: 'construction-failed',
    cause: { message: 'refused' },
    errors: [{ message: 'stuck' }],
  });
  expect(s.log).toEqual(['Outbox', 'Pool']);
});

test.each([
  [
    new AggregateError([new Error('refused at ::1'), new Error('refused at 127.0.0.1')]),
    'refused at ::1; refused at 127.0.0.1',
  ],
  [Object.assign(new Error(), { code: 'EPIPE' }), 'EPIPE'],
  [new RangeError(), 'RangeError'],
  [new Error('', { cause: new Error('inner') }), 'inner'],
  [{ message: 'plain' }, 'plain'],
  [Object.create(null), 'an error with no message'],
  [undefined, 'undefined'],
  ['', 'an error with no message'],
])('a failure has a message whatever was thrown (%#)', async (thrown, reason) => {
  const refuse = () => {
    throw thrown;
  };
  const hooks = [
    (builder) => builder.register('broken').factory(refuse).eager(),
    (builder) => builder.addPass({ name: 'broken', process: refuse }),
  ];
  for (const configure of hooks)
    expect((await failure(() => start('boot', {}, { configure }))).message).toContain(`: ${reason}`);
});
