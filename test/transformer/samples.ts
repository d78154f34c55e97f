/** One project with every form of type and class that the reader knows. The matrix compiles it with each compiler. */

const types = `
import type { Env, Lazy, Named, Param } from 'tenon-di';
import { z } from 'zod';
export interface Mailer { send(): void; close?(): void }
export interface User { name: string }
export interface Post { title: string }
export interface Reader<T> { find(): T }
export interface Repo<T = User> extends Reader<T> { save(item: T): void }
export default interface Fallback { fall(): void }
export namespace Billing { export interface Gateway { pay(): void } }
export type Clock = () => Date;
export type Port = number;
export type Level = 'debug' | 'info';
export type Json = string | Json[] | { [key: string]: Json };
export type Postman = Mailer;
export type Users = Repo<User>;
export type Handler<T> = (event: T) => void;
export type UserHandler = Handler<User>;
export type Maybe<T> = T | undefined;
export type MaybePromise<T> = T | Promise<T>;
export type Mailers = Mailer[];
export type Hosts = string[];
export type Flags = Record<string, boolean>;
export type Both = Mailer & Reader<Post>;
export type From = Param<'mail.from'>;
export type Setting<N extends string> = Env<N, number>;
export type Later<N extends string, T> = Lazy<Named<N, T>>;
export const schema = z.object({ url: z.string() });
export type Settings = z.infer<typeof schema>;
export const limits = { size: 1 };
export const modes = ['on', 'off'] as const;
export enum Color { Red = 'red', Green = 'green' }
export class Smtp implements Mailer { send() {} }
export const smtp = new Smtp();
export interface Deps { mailer: Mailer }
`;

const needs = `
import { Service, type Current, type Env, type Lazy, type Locator, type Named, Param, type Tagged } from 'tenon-di';
import type { StringDecoder } from 'node:string_decoder';
import type { StringDecoder as Bare } from 'string_decoder';
import type { ZodType } from 'zod';
import type { Renamed, all } from './barrel.js';
import type Fallback from './types.js';
import * as t from './types.js';
import { type Mailer, type Repo, type User, Smtp } from './types.js';

@Service() export class Spellings {
  constructor(a: Mailer, b: Renamed, c: t.Mailer, d: all.Mailer, e: import('./types.js').Mailer, f: t.Postman,
    g: (Mailer), h: t.Deps['mailer'], i: NonNullable<Mailer | null>, j: Awaited<Promise<Mailer>>) {}
}
@Service() export class Names {
  constructor(fallback: Fallback, gateway: t.Billing.Gateway, date: Date, decoder: StringDecoder, bare: Bare, color: t.Color,
    instance: InstanceType<typeof Smtp>, value: typeof t.smtp, limits: typeof t.limits, type: typeof Smtp) {}
}
@Service() export class Library { constructor(schema: ZodType<string, string>) {} }
@Service() export class Generics {
  constructor(bare: Repo, full: Repo<User>, aliased: t.Users, nested: Repo<Repo<t.Post>>, list: Repo<readonly User[]>,
    union: Repo<t.Post | User | null>, literal: Repo<'a,"b>'>, port: Repo<t.Port>, shape: Repo<{ b?: string; a(n: number): void }>,
    pair: Repo<[User, 1]>) {}
}
@Service() export class Aliases {
  constructor(clock: t.Clock, port: t.Port, level: t.Level, json: t.Json, handler: t.UserHandler, flags: t.Flags,
    settings: t.Settings, both: t.Both, hosts: t.Hosts) {}
}
@Service() export class Optionals {
  constructor(union: Mailer | undefined, nullable: Mailer | null, both: Mailer | null | undefined, aliased: t.Maybe<Mailer>,
    initialized: Mailer = new Smtp(), inferred = new Smtp(), marked?: Mailer) {}
}
@Service() export class Lists {
  constructor(a: Mailer[], b: readonly Mailer[], c: Array<Mailer>, d: ReadonlyArray<Mailer>, aliased: t.Mailers, frozen: Readonly<Mailer[]>, ...rest: Mailer[]) {}
}
@Service() export class Markers {
  constructor(param: Param<'p'>, typed: Param<'p', string[]>, named: Named<'n', Mailer>, tagged: Tagged<'t', Mailer>,
    locator: Locator<'t', Mailer>, lazy: Lazy<Mailer>, current: Current<User>, from: t.From, setting: t.Setting<'SIZE'>,
    later: t.Later<'n', Mailer>, lazyList: Lazy<Mailer[]>, lazyMaybe: Lazy<Mailer | undefined>, maybeLazy?: Lazy<Mailer>) {}
}
@Service() export class Variables {
  constructor(text: Env<'V'>, port: Env<'V', t.Port>, flag: Env<'V', boolean>, level: Env<'V', t.Level>, color: Env<'V', t.Color>,
    mode: Env<'V', (typeof t.modes)[number]>, outer: Env<'V', number> | undefined, inner: Env<'V', number | undefined>) {}
}
@Service() export class Values {
  constructor(text: string, texts: string[], anything: any, shape: { a: 1 }, either: Mailer | User, { mailer }: t.Deps, size = 3) {}
}
@Service() export class Overloaded {
  constructor(mailer: Mailer);
  constructor(mailer: Mailer, user: User);
  constructor(..._args: unknown[]) {}
}
@Service() export class Store<T = User> implements t.Reader<T[]> {
  constructor(repo: Repo<T>, item: T) {}
  find() { return []; }
}
`;

const bases = `
import type { Param } from 'tenon-di';
import type { Clock, Repo } from './types.js';
export abstract class Base<T, N extends string = 'table'> implements Repo<T> {
  constructor(readonly source: Repo<T[]>,
    protected table: Param<N>) {}
  find(): T { throw new Error(); }
  save() {}
  #secret = 1;
  static shared = 1;
  async [Symbol.asyncDispose]() {}
}
export abstract class Picker<D extends { mailer: unknown }> { constructor(mailer: D['mailer']) {} }
export interface Stamped { stamp: number }
export function stamped<B extends abstract new (...args: any[]) => object>(base: B) {
  abstract class WithStamp extends base implements Stamped { stamp = 1; }
  return WithStamp;
}
export class Timed { constructor(clock: Clock, zone: Param<'zone'>) {} }
`;

const heirs = `
import { EventEmitter } from 'node:events';
import { Service } from 'tenon-di';
import { Base, Picker, stamped, Timed } from './bases.js';
import type { Both, Deps, Post } from './types.js';
abstract class Middle<U> extends Base<U, 'posts'> {}
@Service() export class Posts extends Middle<Post> {}
@Service() export class Mixed extends stamped(Timed) {}
@Service() export class Picked extends Picker<Deps> {}
@Service() export class Forwarding extends Timed {
  constructor(...args: ConstructorParameters<typeof Timed>) { super(...args); }
}
@Service() export class Bus extends EventEmitter {}
@Service() export class Twofold implements Both { send() {} find(): Post { throw new Error(); } }
`;

const annotated = `
import * as di from 'tenon-di';
import { defineTag, Factory, idOf as keyOf, Init, Tag } from 'tenon-di';
import { StringDecoder } from 'node:string_decoder';
import { Component, Injectable } from './barrel.js';
import { type Clock, limits, type Mailer, type MaybePromise, type Repo, type Settings, Smtp } from './types.js';
export const Route = defineTag<{ path: string }>('route');
@di.Service({ priority: limits.size, decorates: keyOf<Mailer>() }) export class ByNamespace {}
@Component() export class ByBarrel {}
@Injectable() export class ByConstant {}
@Tag('a', { key: 'k' }) @Tag('b') export class ByTag {}
@Route({ path: '/' }) export class ByCustomTag {}
@Tag('a') export abstract class TaggedBase { @Factory() inherited(): Clock { return () => new Date(); } }
interface Query { then(done: () => void): void }
@Component()
export class Factories {
  @Factory({ id: 'plain' }) plain(this: Factories, mailer: Mailer): Repo { throw new Error(); }
  @Factory() inferred() { return new Smtp(); }
  @Factory() async promised() { return new Smtp(); }
  @Factory() like(): PromiseLike<Mailer | undefined> { throw new Error(); }
  @Factory() sometimes(): MaybePromise<Clock> { throw new Error(); }
  @Factory() thenable(): Query { throw new Error(); }
  @Factory() settings(): Settings { throw new Error(); }
  @Factory({ id: 'size' }) size() { return 1; }
  @Factory() static decoder() { return new StringDecoder(); }
  @Init() async start() {}
  @Route({ path: '/a' }) @Tag('m') handle() {}
}
export const ids = [keyOf<Repo>(), di.idOf<Clock>(), keyOf<Smtp>()];
`;

const odd = `#!/usr/bin/env node
// Text outside the basic plane, 😀, moves every later position in UTF-8.
export class Object { static count = 1; static { this.count++; } size = 1 }
export class Symbol {} export class Map {} export class Reflect {}
export default class { name = 'default' }
export namespace Outer { export class Same {} } export namespace Other { export class Same {} }
export const Held = class {};
export const made = [1, 2].map(() => class {});
export function first() { class Local {} return Local; }
export function second() { class Local {} return Local; }
export class Failure extends Error {}
export class Nothing extends null {}
export class Hidden { private constructor() {} }
export class Open { [key: string]: unknown }
export class $Größe {}
declare class Ambient {}
`;

const foreignDecorators = `
import { Service } from 'tenon-di';
export const calls: string[] = [];
const subclass = (target: any, _?: unknown): any => class extends target { extra = true; };
const proxy = (target: any, _?: unknown): any => new Proxy(target, {});
const unrelated = (_: any, __?: unknown): any => function Other() {};
const frozen = (target: any, _?: unknown): void => void Object.freeze(target);
const noted = (..._: unknown[]): void => void calls.push('noted');
@Service({ id: 's' }) @subclass export class Subclassed { @noted method() {} }
@proxy @Service() export class Proxied {}
@unrelated @Service() export class Replaced {}
@frozen @Service() export class Frozen {}
@subclass @Service() export default class {}
`;

const injected = `
import { Inject, Service, Stop, type Consumer, type Current, type Env, type Given, type Lazy, type Make, type Tagged } from 'tenon-di';
import type { Mailer, Repo } from './types.js';
const Controller = (priority = 0) => Service({ priority });
const Wired = () => Inject();
const inject = (): any => () => {};
interface Deps<T> { repo: Repo<T>; port?: Env<'PORT', number>; unused: Date }
export abstract class Holder<T> {
  @Inject() protected repo!: Repo<T>;
  @Inject() retries: Env<'RETRIES', number> = 3;
  @Wired() mailer?: Mailer;
  @Inject() set later(mailer: Lazy<Mailer>) {}
  @inject() unfilled?: Mailer;
  @Stop() async drain() {}
}
@Controller(1) export class Page extends Holder<Date> {
  constructor({ repo, port: renamed = 80 }: Deps<Date>, inline: Readonly<{ mailer: Mailer; all: Lazy<Mailer>[] }>) { super(); }
}
@Service({ lifetime: 'transient', when: { env: 'A', is: ['b'] } }) export class Letter {
  constructor(
    to: Given<string>,
    make: Make<Promise<Letter>, [to: string, copies?: number, ...more: boolean[]]>,
    started: Current<Promise<Mailer>>,
    tagged: Tagged<'t', Lazy<Mailer>>,
    consumer?: Consumer,
    ...rest: Given<boolean[]>
  ) {}
}`;

export const samples = {
  'injected.ts': injected,
  'types.ts': types,
  'barrel.ts': `
import { Service } from 'tenon-di';
export { Service as Component } from 'tenon-di';
export const Injectable = Service;
export type { Mailer as Renamed } from './types.js';
export * as all from './types.js';`,
  'needs.ts': needs,
  'bases.ts': bases,
  'heirs.ts': heirs,
  'annotated.ts': annotated,
  'odd.ts': odd,
  'decorated.ts': foreignDecorators,
  'domain/pricing.ts': `
export class Pricing {}
export abstract class Rule {}
export class Money { private constructor() {} }
export const local = () => class {};`,
  'untouched.ts': `export const sum = (a: number, b: number) => a + b;`,
};

/** Each misuse is on a line that ends with the code of its diagnostic. */
export const misuses = `
import { type Env, Factory, idOf, Init, Inject, type Named, type Param, Service, Stop, Tag, type Tagged } from 'tenon-di';
interface Mailer { send(): void }
const Singleton = () => Service({ lifetime: 'singleton' });
const Ready = Service();
const name = 'computed';
@Service() export abstract class Abstract {} // 94001
@Service()
@Service() // 94003
export class Twice {}
@Factory() export class FactoryOnClass {} // 94002
@Service()
export class Members {
  @Service() method() {} // 94002
  @Tag('t') field = 1; // 94002
  @Factory() get getter() { return 1; } // 94002
  @Init() static start() {} // 94002
  @Factory() #hidden(): Mailer { throw 1; } // 94004
  @Init() [name]() {} // 94004
  @Factory() generic<T>(): T { throw 1; } // 94006
  @Factory() nothing() {} // 94007
  @Factory() async later(): Promise<void> {} // 94007
  @Factory() @Init() both(): Mailer { throw 1; } // 94003
  constructor(
    @Tag('t') tagged: Mailer, // 94002
    param: Param<string>, // 94015
    named: Named<'a' | 'b', Mailer>, // 94015
    list: Tagged<'', Mailer>, // 94015
    date: Env<'DATE', Date>, // 94016
    mixed: Env<'SIZE', number | 'auto'>, // 94016
    fine: string,
  ) {}
}
export class Stray {
  @Factory() make(): Mailer { throw 1; } // 94005
}
@Service()
export class Private {
  private constructor() {} // 94008
}
@Service export class Uncalled {} // 94009
@Singleton() export class Wrapped {}
@Ready export class Stored {}
@Service() export class Fields {
  @Inject() static shared: Mailer; // 94017
  @Inject() #hidden!: Mailer; // 94017
  @Inject('token') named!: Mailer; // 94018
  @Inject() method() {} // 94002
  @Stop() static stop() {} // 94002
  constructor(@Singleton() own: Mailer) {} // 94010
}
@Service({ id: await Promise.resolve('id') }) export class Awaiting {} // 94011
export function inMethod(this: { id: string }) {
  @Service({ id: this.id }) class Inner {} // 94011
  @Tag('t', { run: async () => await 1, own() { return this; } }) class Fine {}
}
idOf(); // 94012
export const open = <T>() => idOf<Array<T>>(); // 94013
idOf<string>(); // 94014
idOf<{ a: 1 }>(); // 94014
export abstract class Generic<N extends string> { constructor(value: Param<N>) {} }
@Service() export class Unfilled extends Generic<string> {} // 94015
`;

export const expectedMisuses = misuses
  .split('\n')
  .flatMap((text, index) => (/\/\/ \d+$/.test(text) ? `${index + 1} ${text.slice(-5)}` : []));
