import { Service, type Current } from 'tenon-di';
import { prettifyError, ZodError } from 'zod';
import type { Middleware } from '../bundles/http/server.js';
import type { Transaction } from '../bundles/storage/transaction.js';
import { Refusal } from '../domain/refusal.js';

const STATUS = { 'not-an-author': 401, 'unknown-post': 404, 'already-liked': 409 };

@Service({ priority: 10 })
export class ErrorStatus implements Middleware {
  async around(next: () => Promise<unknown>): Promise<unknown> {
    try {
      return await next();
    } catch (error) {
      if (error instanceof Refusal) throw Object.assign(error, { statusCode: STATUS[error.reason] });
      throw error instanceof ZodError ? Object.assign(new Error(prettifyError(error)), { statusCode: 400 }) : error;
    }
  }
}

/** It commits before the response is sent, so no client hears of a change that could still be lost. */
@Service()
export class TransactionPerRequest implements Middleware {
  constructor(private readonly transaction: Current<Transaction>) {}

  around(next: () => Promise<unknown>): Promise<unknown> {
    return this.transaction().run(next);
  }
}
