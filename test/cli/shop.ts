import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { tenonBin } from '../support/commands.js';

/** Runs a command. Unlike `tenon`, it keeps the two streams apart, and lets tests run side by side. */
export async function run(cwd: string, args: string[], env = {}) {
  const child = spawn(process.execPath, [tenonBin, ...args], { cwd, env: { PATH: process.env.PATH, ...env } });
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { status, stdout, stderr };
}

/** A small application with one of most things. Its environment `broken` has three faults. */
export const shop = {
  'app.ts': `import { defineBundle, env, Kernel } from 'tenon-di/kernel';
import { AuditLog } from './audit.js';

const audit = defineBundle({ name: 'audit', load: (builder) => void builder.register(AuditLog) });

export default new Kernel({
  root: import.meta.url,
  scan: './services',
  bundles: [audit],
  configure(builder) {
    builder.setParameter('mail.from', 'shop@example.org');
    builder.setParameter('region', env('REGION'));
    builder.value('legacy', 1);
    builder.addPass({
      name: 'tidy',
      process(builder) {
        builder.remove('legacy');
        builder.definition('db').tag('health', { every: 30 });
      },
    });
  },
});`,
  'audit.ts': `export class AuditLog {}`,
  'services/checkout.ts': `import { Service, type Current, type Lazy, type Tagged } from 'tenon-di';
import type { AuditLog } from '../audit.js';
import type { Invoicer } from './invoicer.js';
import type { Order, Product, Repository } from './storage.js';

export interface Discount { percent?: number }

@Service({ lifetime: 'scoped' })
export class Session {}

@Service({ lifetime: 'scoped' })
export class Cart {
  constructor(session: Session, products: Repository<Product>) {}
}

@Service({ lifetime: 'transient' })
export class Pricing {
  constructor(discounts: Tagged<'discount', Discount>) {}
}

@Service()
export class Checkout {
  constructor(cart: Current<Cart>, pricing: Pricing, invoicer: Invoicer, orders: Repository<Order>, log: Lazy<AuditLog>) {}
}`,
  'services/discounts.ts': `import { Service, Tag } from 'tenon-di';
import type { Discount } from './checkout.js';

@Service() @Tag('discount') export class Coupons implements Discount { percent = 5; }
@Service() @Tag('discount', { priority: 5 }) export class Loyalty implements Discount { percent = 2; }`,
  'services/invoicer.ts': `import { Service, type Env, type Param } from 'tenon-di';
import type { Mailer } from './mail.js';
import type { Order, Repository } from './storage.js';

@Service()
export class Invoicer {
  constructor(
    mailer: Mailer,
    orders: Repository<Order>,
    from: Param<'mail.from'>,
    batch: Env<'BATCH', number> = 50,
  ) {}
}`,
  'services/mail.ts': `import { Service, type Env } from 'tenon-di';

export interface Mailer { send(): void }

@Service({ primary: true })
export class SmtpMailer implements Mailer {
  constructor(url: Env<'SMTP_URL'>) {}
  send() {}
}

@Service()
export class LogMailer implements Mailer { send() {} }

@Service({ when: 'test' })
export class FakeMailer implements Mailer { send() {} }`,
  'services/storage.ts': `import { Factory, Service } from 'tenon-di';

export interface Order { total: number }
export interface Product { price: number }
export class Database {}

@Service()
export class Storage {
  @Factory({ id: 'db', eager: true })
  static async connect(): Promise<Database> {
    console.log('CONSTRUCTED');
    return new Database();
  }
}

@Service()
export class Repository<T> {
  rows: T[] = [];
  constructor(database: Database) {}
}`,
  'services/domain/receipt.ts': `export class Receipt {}`,
  'services/reports.ts': `import { Service } from 'tenon-di';
import type { Discount, Session } from './checkout.js';

interface Printer { print(): void }

@Service({ when: 'broken' })
export class Reporter {
  constructor(
    printer: Printer,
    session: Session,
    discount: Discount,
  ) {}
}`,
};
