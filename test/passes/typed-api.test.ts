import { expect, test } from 'vitest';
import { compile } from '../support/compile.js';

test('the builder takes what fits and rejects a value of the wrong type', () => {
  const source = `
    import { defineTag, idOf, type Container } from 'tenon-di';
    import { env, param, ref, type ContainerBuilder, type Definition } from 'tenon-di/kernel';
    interface Mailer { send(to: string): void }
    class Smtp implements Mailer {
      constructor(readonly host: string, readonly options: { port: number; tags: string[] }, readonly next?: Mailer) {}
      send(to: string) {}
      retry(times: number, ...reasons: string[]) {}
      on(event: 'a', count: number): void;
      on(event: 'b'): void;
      on(event: string) {}
    }
    class Clock { now() {} }
    const Route = defineTag<{ path: string }>('route');
    declare const builder: ContainerBuilder;
    declare const container: Container;
    declare const anything: unknown;

    const smtp = builder.register(Smtp).args('host', { port: env('int:PORT'), tags: ['a', param('b')] }, ref('next'));
    smtp.args(param('host')).arg(1, { port: 1, tags: [] }).arg(0, env('HOST')).arg('host', 'x').arg(2, builder.inline(Smtp));
    smtp.call('retry', 3, 'a', 'b').call('send', anything).call('on', 'a', 1).call(String(anything), 1).dispose('send');
    smtp.args(...([] as unknown[])).call('retry', ...([] as unknown[]));
    builder.register(idOf<Mailer>(), Smtp).arg(0, 'host').factory(() => 1).args(1, 2);
    builder.register('name', Smtp).args('host');
    builder.register('name').synthetic().call('whatever', 1);
    builder.value(idOf<Mailer>(), { send() {} });
    builder.autoconfigure(idOf<Mailer>()).call('send', 'me');
    const loose: Definition = smtp;
    const path: string = builder.tagged(Route)[0]!.attributes.path;
    const mailer: Mailer = container.get(idOf<Mailer>());
    const completes: 'send' | 'retry' | 'on' extends Parameters<typeof smtp.dispose>[0] ? true : never = true;

    // @ts-expect-error
    smtp.args(25);
    // @ts-expect-error
    smtp.args('host', { port: 'high', tags: [] });
    // @ts-expect-error
    smtp.arg(0, 25);
    // @ts-expect-error
    smtp.call('retry', 'twice');
    // @ts-expect-error
    smtp.call('retry', 2, 3);
    // @ts-expect-error
    smtp.lifetime('request');
    // @ts-expect-error
    builder.register(idOf<Mailer>(), Clock);
    // @ts-expect-error
    builder.value(idOf<Mailer>(), 5);
    // @ts-expect-error
    builder.definition(idOf<Mailer>()).call('send', 5);
    // @ts-expect-error
    Route({ path: 5 });
    // @ts-expect-error
    const clock: Clock = container.get(Smtp);
  `;
  expect(compile({ 'wiring.ts': source }, { check: true }).diagnostics).toEqual([]);
});
