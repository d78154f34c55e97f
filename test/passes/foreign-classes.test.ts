import { EventEmitter } from 'node:events';
import { StringDecoder } from 'node:string_decoder';
import { describe, expect, test } from 'vitest';
import { application, codes, ways } from '../support/application.js';

const app = await application(
  {
    'services.ts': `
      import { EventEmitter } from 'node:events';
      import type { StringDecoder } from 'node:string_decoder';
      import { Factory, Service } from 'tenon-di';
      import { connect, type Client, type Logger, type Pool, type Transport } from 'acme';
      @Service() export class Makers {
        @Factory() pool(): Pool { return connect(); }
        @Factory() home(): URL { return new URL('https://example.test/'); }
      }
      @Service() export class Bus extends EventEmitter {}
      @Service() export class User {
        constructor(readonly pool: Pool, readonly decoder?: StringDecoder, readonly client?: Client, readonly transport?: Transport, readonly logger?: Logger) {}
      }`,
    'wiring.ts': `
      import { Client, ConsoleLogger } from 'acme';
      import type { ContainerBuilder } from 'tenon-di/kernel';
      export { Client, Pool } from 'acme';
      export function configure(builder: ContainerBuilder) { builder.register(Client); builder.register(ConsoleLogger); }`,
  },
  {
    rootFiles: {
      'node_modules/acme/package.json': '{ "name": "acme", "type": "module", "exports": "./index.js" }',
      'node_modules/acme/index.js': `export * from './lib.js';`,
      'node_modules/acme/lib.js': `
        export class Pool {} export const connect = () => new Pool(); export class ConsoleLogger { log() {} }
        export class Transport {} export class Client extends Transport { constructor(pool) { super(); this.pool = pool; } }`,
      'node_modules/acme/index.d.ts': `
        export declare class Pool { private size; } export declare function connect(): Pool;
        export interface Logger { log(): void } export declare class ConsoleLogger implements Logger { log(): void }
        export declare class Transport {} export declare class Client extends Transport { pool: Pool; constructor(pool: Pool); }`,
    },
  },
);
const { s } = app;
const { Client, Pool, configure } = await app.load('wiring.js');

describe.each(ways)('through %s', (way) => {
  test('a factory’s product is fetched by its class, from a package or the platform', async () => {
    const container = await app.start(way);
    expect(container.get(Pool)).toBe(container.get(s.User).pool);
    expect(container.get(URL).host).toBe('example.test');
    expect(container.get(EventEmitter)).toBe(container.get(s.Bus));
  });

  test('registered in transformed code, it is autowired and provides what it declares', async () => {
    const container = await app.start(way, { configure });
    const { pool, client, transport, logger } = container.get(s.User);
    expect(client.pool).toBe(pool);
    expect([transport, container.get(Client)]).toEqual([client, client]);
    expect(logger.constructor.name).toBe('ConsoleLogger');
  });

  test('registered in plain JavaScript, it is known by its identity', async () => {
    const container = await app.start(way, {
      configure: (builder) => (
        builder.register(StringDecoder).args('hex'),
        builder.register('client', Client).args('given')
      ),
    });
    const { decoder, client, transport } = container.get(s.User);
    expect(decoder).toBe(container.get(StringDecoder));
    expect(decoder.encoding).toBe('hex');
    expect([client.pool, transport]).toEqual(['given', client]);
  });
});

test('a class of the same name is not taken for it', async () => {
  const impostor = class Client {};
  expect(
    (await app.start('boot', { configure: (builder) => builder.register(impostor) })).get(s.User).client,
  ).toBeUndefined();
});

test('parameters that nothing has recorded are never left empty without a word', async () => {
  expect(await codes(() => app.start('boot', { configure: (builder) => builder.register(Client) }))).toBe(
    'transformer-missing',
  );
});
