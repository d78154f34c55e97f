import { expect, test } from 'vitest';
import { application, ways } from '../support/application.js';

const { s, start } = await application(`
  @Service() export class Clock {}
  @Service({ lifetime: 'scoped' }) export class Visit { constructor(readonly clock: Clock) {} }`);

test.each(ways)('a container and a scope work behind a proxy, as tracing puts them (%s)', async (way) => {
  const container = new Proxy(await start(way), {});
  const scope = new Proxy(container.createScope(), {});
  expect(scope.run(() => scope.get(s.Visit)).clock).toBe(container.get(s.Clock));
  expect([scope.has(s.Visit), container.parameter('kernel.environment')]).toEqual([true, 'test']);
  await scope.dispose();
  await container.dispose();
  expect(() => container.get(s.Clock)).toThrow('disposed');
});
