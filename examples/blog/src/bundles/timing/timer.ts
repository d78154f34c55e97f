import { Listener } from 'tenon-di/events';
import type { RequestFinished, RequestStarted } from '../http/events.js';

export interface Logger {
  info(message: string): void;
}

export class RequestTimer {
  readonly #starts = new WeakMap<object, number>();

  constructor(private readonly logger: Logger) {}

  @Listener()
  start({ request }: RequestStarted): void {
    this.#starts.set(request, performance.now());
  }

  @Listener()
  finish({ request, status }: RequestFinished): void {
    const start = this.#starts.get(request);
    if (start === undefined) return;
    this.logger.info(`${request.method} ${request.url} ${status} in ${(performance.now() - start).toFixed(1)} ms`);
  }
}
