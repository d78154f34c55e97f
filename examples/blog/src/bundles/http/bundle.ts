import { runtime } from 'tenon-di/config';
import { eventsBundle } from 'tenon-di/events';
import { defineBundle } from 'tenon-di/kernel';
import { z } from 'zod';
import { routesPass } from './routes-pass.js';
import { HttpServer } from './server.js';

export const httpBundle = defineBundle({
  name: 'http',
  root: import.meta.url,
  requires: [eventsBundle],
  schema: z.object({
    host: runtime(z.string()).default('127.0.0.1'),
    port: runtime(z.int().min(0).max(65_535)).default(3000),
    events: z.boolean().default(false).describe('Dispatch RequestStarted and RequestFinished.'),
  }),
  build: (builder) => builder.addPass(routesPass),
  load: (builder, config) => builder.register(HttpServer).args(config),
});
