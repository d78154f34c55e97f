import { idOf } from 'tenon-di';
import { processConfig, toggle } from 'tenon-di/config';
import { eventsBundle } from 'tenon-di/events';
import { defineBundle, type CompilerPass } from 'tenon-di/kernel';
import { z } from 'zod';
import { RequestTimer, type Logger } from './timer.js';

const schema = toggle(z.object({}), { enabled: true });

/** Only a pass sees whether the application or another bundle has a logger. */
export const needsLoggerPass: CompilerPass = {
  name: 'timing-needs-logger',
  before: ['connect-listeners'],
  process(builder) {
    if (!builder.has(idOf<Logger>())) builder.remove(RequestTimer);
  },
};

/** Logs how long each request takes. `timing: false` switches it off. */
export const timingBundle = defineBundle({
  name: 'timing',
  root: import.meta.url,
  requires: [eventsBundle],
  schema,
  build: (builder) => builder.addPass(needsLoggerPass),
  prepend(builder) {
    const { enabled } = processConfig(schema, builder.configLayers('timing'));
    if (enabled) builder.prependConfig('http', { events: true });
  },
  load(builder, { enabled }) {
    if (enabled) builder.register(RequestTimer);
  },
});
