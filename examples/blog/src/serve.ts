import type { Container } from 'tenon-di';
import { disposeOnSignals } from 'tenon-di/signals';
import { HttpServer } from './bundles/http/server.js';

export async function serve(container: Container): Promise<void> {
  disposeOnSignals(container);
  console.log(`Listening on ${await container.get(HttpServer).listen()}`);
}
