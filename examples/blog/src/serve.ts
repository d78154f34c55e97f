import type { Container } from 'tenon-di';
import { disposeOnSignals } from 'tenon-di/signals';
import { HttpServer } from './bundles/http/server.js';

export async function serve(container: Container): Promise<void> {
  const server = container.get(HttpServer);
  disposeOnSignals(container, { server });
  console.log(`Listening on ${await server.listen(container)}`);
}
