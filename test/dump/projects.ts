/** Starts the `shop` of the hosts' tests from its dump. */
export const START = `import { createContainer } from './container.js';
  import { Signup } from './services/signup.js';
  createContainer().then((container) => console.log(container.get(Signup).report()));`;

/** A program that needs, with no transformer, every kind of key that records otherwise give. Imports end in `ending`. */
export const untransformed = (ending: string) => ({
  'src/app.ts': `import { eventsBundle } from 'tenon-di/events';
    import { idOf } from 'tenon-di';
    import { Kernel } from 'tenon-di/kernel';
    import type { Caller } from './ports${ending}';
    export default new Kernel({
      root: import.meta.url,
      scan: './services',
      bundles: [eventsBundle],
      configure(builder) {
        builder.value('retries', 3);
        builder.register(idOf<Caller>()).synthetic();
      },
    });`,
  'src/ports.ts': `export interface Mailer { send(): string }
    export interface Caller { name: string }
    export interface Settings { port: number }
    export abstract class Clock { abstract now(): string }`,
  'src/events.ts': `export interface Audited { id: number }
    export class Placed implements Audited { id = 1; }
    export class Rushed extends Placed {}`,
  'src/services/all.ts': `import { defineTag, Factory, Init, Service, Tag, type Current } from 'tenon-di';
    import { EventDispatcher, Listener } from 'tenon-di/events';
    import type { Audited, Placed } from '../events${ending}';
    import type { Caller, Clock, Mailer, Settings } from '../ports${ending}';
    const Marked = defineTag<{ level: number }>('marked');
    export abstract class Store { name = 'store'; }
    export class Pool { size = 5; }
    @Service() @Marked({ level: 1 }) export class Smtp implements Mailer { send() { return 'sent'; } }
    @Service() @Tag('clock') export class Noon implements Clock { now() { return 'noon'; } }
    @Service() export class Disk extends Store {}
    @Service() export class Infra {
      @Factory() static settings(): Settings { return { port: 80 }; }
      @Factory() async pool(): Promise<Pool> { return new Pool(); }
    }
    @Service() export class Shop {
      heard: string[] = [];
      constructor(readonly events: EventDispatcher, readonly caller: Current<Caller>) {}
      @Init() open() { this.heard.push('open'); }
      @Listener() placed(_event: Placed) { this.heard.push('placed'); }
      @Listener() audit(_event: Audited) { this.heard.push('audited'); }
    }`,
  'src/main.ts': `import { createContainer, ids } from './container.js';
    import { Rushed } from './events${ending}';
    import { Clock } from './ports${ending}';
    import { Pool, Shop, Store } from './services/all${ending}';
    await using container = await createContainer();
    const shop = container.get(Shop);
    await shop.events.dispatch(new Rushed());
    const caller = container.createScope().set(ids.Caller, { name: 'Ada' }).run(() => shop.caller().name);
    const typed: [string, number, number] = [container.get(ids.Mailer).send(), container.get(ids.Settings).port, container.get(ids.retries)];
    console.log([...typed, container.get(Clock).now(), container.get(Store).name, container.get(Pool).size, caller, ...shop.heard].join());
    export function neverCalled() {
      // @ts-expect-error A mailer has no port.
      container.get(ids.Mailer).port;
      // @ts-expect-error A caller has a name.
      container.createScope().set(ids.Caller, 1);
    }`,
});

export const UNTRANSFORMED_OUTPUT = 'sent,80,3,noon,store,5,Ada,open,placed,audited\n';

/** A package of the workspace that is consumed as source, and a kernel that scans it too. */
export const withSourcePackage = {
  'packages/core/package.json': { name: 'core', type: 'module', exports: './src/index.ts' },
  'packages/core/src/index.ts': `import { Service } from 'tenon-di';
    export interface Pay { name: string }
    @Service() export class Cash implements Pay { name = 'cash'; }`,
  'src/app.ts': `import { Kernel } from 'tenon-di/kernel';
    export default new Kernel({ root: import.meta.url, scan: ['./till.ts', '../packages/core/src'] });`,
  'src/till.ts': `import { Service } from 'tenon-di'; import type { Pay } from 'core';
    @Service() export class Till { constructor(readonly pay: Pay) {} }`,
};
