import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import knex, { type Knex } from 'knex';
import { pino, type BaseLogger, type Logger } from 'pino';
import { Factory, Service } from 'tenon-di';
import { named } from './named.js';

export interface Mail {
  to: string;
}
export interface Report {
  month: number;
}

/** A queue connects as soon as it is made, so these have its type and prototype alone. */
const idle = <T extends object>(make: () => T, { prototype }: { prototype: object }): T => Object.create(prototype);

@Service()
export class Clients {
  @Factory() redis() /*: Redis */ {
    return named('redis', new Redis({ lazyConnect: true }));
  }
  @Factory() knex() /*: Knex */ {
    return named('knex', knex({ client: 'pg' }));
  }
  @Factory() log() /*: Logger */ {
    return named('log', pino({ enabled: false }));
  }
  @Factory() audit() /*: Logger<'audit'> */ {
    return named('audit', pino({ enabled: false, customLevels: { audit: 35 } }));
  }
  @Factory() mails(connection: Redis) /*: Queue<Mail> */ {
    return named(
      'mails',
      idle(() => new Queue<Mail>('mails', { connection }), Queue),
    );
  }
  @Factory() reports(connection: Redis) /*: Queue<Report> */ {
    return named(
      'reports',
      idle(() => new Queue<Report>('reports', { connection }), Queue),
    );
  }
}

@Service()
export class UsesClients {
  constructor(
    readonly redis: Redis,
    readonly knex: Knex,
    readonly log: Logger,
    readonly audit: Logger<'audit'>,
    readonly loggers: BaseLogger[],
    readonly reports: Queue<Report>,
    readonly mails: Queue<Mail>,
    readonly queues: Queue[],
  ) {}
}
