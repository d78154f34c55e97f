// One small application, wired by hand and by Tenon. In the `current` variant the handler is a singleton that finds the
// request through AsyncLocalStorage.

const SERVICES = `import type { FastifyRequest } from 'fastify';
import { Service, type Current } from 'tenon-di';

@Service()
export class Catalog {
  find(id: string) { return { id, name: 'Item ' + id }; }
}

@Service({ lifetime: 'scoped' })
export class Visitor {
  readonly name: unknown;
  constructor(request: FastifyRequest) { this.name = request.headers['x-user']; }
}

@Service({ lifetime: 'scoped' })
export class Basket {
  constructor(private catalog: Catalog, readonly visitor: Visitor) {}
  item(id: string) { return this.catalog.find(id); }
}
`;

const CONTROLLERS = {
  scope: `@Service({ lifetime: 'scoped' })
export class Controller {
  constructor(private basket: Basket, private visitor: Visitor) {}
  show(id: string) { return { item: this.basket.item(id), user: this.visitor.name }; }
}`,
  current: `@Service()
export class Controller {
  constructor(private basket: Current<Basket>) {}
  show(id: string) {
    const basket = this.basket();
    return { item: basket.item(id), user: basket.visitor.name };
  }
}`,
};

const serverOf = (setUp, controller) => `import Fastify from 'fastify';
import { Basket, Catalog, Controller, Visitor } from './dist/services.js';
const app = Fastify();
${setUp}
app.get('/items/:id', async (request) => {
  ${controller}
  return controller.show(request.params.id);
});
await app.listen({ host: '127.0.0.1', port: 0 });
process.on('disconnect', () => process.exit());
process.send(app.server.address().port);`;

const TENON = `import { fastifyBundle, requestScope } from 'tenon-di/fastify';
import { Kernel } from 'tenon-di/kernel';
const container = await new Kernel({ root: import.meta.url, scan: './dist', bundles: [fastifyBundle] }).boot();
await app.register(requestScope, { container });`;

const BY_HAND = {
  scope: serverOf(
    'const catalog = new Catalog();',
    `const visitor = new Visitor(request);
  const controller = new Controller(new Basket(catalog, visitor), visitor);`,
  ),
  current: serverOf(
    `import { AsyncLocalStorage } from 'node:async_hooks';
const [catalog, storage] = [new Catalog(), new AsyncLocalStorage()];
const controller = new Controller(() => storage.getStore());
app.addHook('onRequest', (request, reply, done) => void storage.run(new Basket(catalog, new Visitor(request)), done));`,
    '',
  ),
};

export const filesOf = (variant) => ({
  'src/services.ts': SERVICES + CONTROLLERS[variant],
  'hand.js': BY_HAND[variant],
  // What any plugin costs that runs at each request.
  'hook.js': BY_HAND[variant].replace(
    'app.get(',
    "app.addHook('onRequest', (request, reply, done) => done());\napp.get(",
  ),
  'tenon.js': serverOf(TENON, 'const controller = request.scope.get(Controller);'),
});

/** What one connection sends, and the body that it must get. */
export const exchangeOf = (id) => ({
  request: `GET /items/${id} HTTP/1.1\r\nhost: localhost\r\nx-user: user${id}\r\n\r\n`,
  body: JSON.stringify({ item: { id: String(id), name: `Item ${id}` }, user: `user${id}` }),
});
