import { Service, type Env, type Param } from 'tenon-di';
import type { Filter } from '../domain/filters.js';
import type { Reader, Repository } from '../domain/readers.js';
import type { Mailer } from './mailer.js';

@Service()
export class Newsletter {
  constructor(
    private readonly mailer: Mailer,
    private readonly readers: Repository<Reader>,
    private readonly filters: Filter[],
    private readonly from: Param<'mail.from'>,
    private readonly batch: Env<'BATCH', number> = 50,
  ) {}

  /** Mails one batch, and returns its size. */
  send(subject: string): number {
    const accepted = this.readers.all().filter((reader) => this.filters.every((filter) => filter.accepts(reader)));
    const batch = accepted.slice(0, this.batch);
    for (const { address } of batch) this.mailer.send(this.from, address, subject);
    return batch.length;
  }
}
