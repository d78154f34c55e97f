import Fastify, { type FastifyRequest } from 'fastify';
import { Stop, type Container, type Lazy } from 'tenon-di';
import type { EventDispatcher } from 'tenon-di/events';
import { requestScope } from 'tenon-di/fastify';
import { RequestFinished, RequestStarted } from './events.js';
import type { RouteAttributes } from './route.js';

/** Every service that implements this runs around each controller. The highest priority is outermost. */
export interface Middleware {
  around(next: () => Promise<unknown>): Promise<unknown>;
}

type Controller = Record<string, (request: FastifyRequest) => unknown>;

export class HttpServer {
  readonly #app = Fastify({ logger: { level: 'error' } });

  constructor(
    private readonly settings: { host: string; port: number; events: boolean },
    private readonly middleware: Middleware[],
    private readonly events: EventDispatcher,
    private readonly container: Container,
  ) {}

  addRoute({ method, url, status = 200 }: RouteAttributes, controller: Lazy<Controller>, action: string): void {
    this.#app.route({
      method,
      url,
      handler: (request, reply) => {
        reply.code(status);
        const innermost = async (): Promise<unknown> => controller()[action](request);
        return this.middleware.reduceRight((next, outer) => () => outer.around(next), innermost)();
      },
    });
  }

  /** Resolves to the server's URL. */
  async listen(): Promise<string> {
    const { host, port, events } = this.settings;
    await this.#app.register(requestScope, { container: this.container });
    if (events) {
      this.#app.addHook('onRequest', async (request) => {
        await this.events.dispatch(new RequestStarted(request));
      });
      this.#app.addHook('onResponse', async (request, reply) => {
        await this.events.dispatch(new RequestFinished(request, reply.statusCode));
      });
    }
    return this.#app.listen({ host, port });
  }

  /** The requests under way finish while their scopes and the database are still open. */
  @Stop()
  close(): Promise<void> {
    return this.#app.close();
  }
}
