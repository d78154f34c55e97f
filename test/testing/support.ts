import { testKernel } from 'tenon-di/testing';
import { application } from '../support/application.js';

export const shop = await application(`
  export const started: string[] = [];
  export interface Mailer { send(): string }
  export interface Filter { name: string }
  export interface Audit { note(): string }
  export type Clock = () => string;
  export const keys = { mailer: idOf<Mailer>(), filter: idOf<Filter>(), audit: idOf<Audit>(), clock: idOf<Clock>(),
    posts: idOf<Store<Post>>(), source: idOf<Source<Post>>() };

  @Service({ public: false }) export class Smtp implements Mailer { send() { return 'smtp'; } close() {} }
  @Service({ priority: 5 }) @Tag('filter', { key: 'spam' }) export class Spam implements Filter { name = 'spam'; }
  @Service({ id: 'links' }) @Tag('filter', { key: 'links' }) export class Links implements Filter { name = 'links'; }
  @Service({ public: false }) export class Unused {}
  @Service() export class Database {
    constructor(readonly url: Env<'DATABASE_URL'>) {}
    @Init() async open() { started.push('open'); }
    async [Symbol.asyncDispose]() { started.push('close'); }
  }
  @Service() export class Newsletter {
    constructor(readonly mailer: Mailer, readonly mailers: Mailer[], readonly filters: Filter[],
      readonly tagged: Tagged<'filter', Filter>, readonly byKey: Locator<'filter', Filter>,
      readonly from: Param<'from'> = 'nobody', readonly audit?: Audit) {}
  }
  export class Post {}
  export class Like {}
  export interface Source<T> { item?: T }
  @Service() export class Store<T> implements Source<T> { item?: T; kind = 'real'; }
  @Service() export class Feed { constructor(readonly posts: Store<Post>, readonly likes: Store<Like>, readonly all: Source<Post>[]) {} }

  export class FakeMailer { constructor(private spam: Spam) {} send() { return 'fake ' + this.spam.name; } }
  export class FakeDatabase { constructor() { started.push('fake'); } }
  export class Loud implements Mailer { constructor(private inner: Mailer) {} send() { return this.inner.send() + '!'; } }
  export class Holder { constructor(readonly held: unknown, readonly other?: unknown) {} add(..._values: unknown[]) {} }
`);

export const { s } = shop;

export const shopKernel = (options = {}) => testKernel(shop.kernel({ env: { DATABASE_URL: 'db://' }, ...options }));
