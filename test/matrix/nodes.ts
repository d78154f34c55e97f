import { join } from 'node:path';

/** The executable of each Node, by its version. */
export const nodes = {
  '20': join(import.meta.dirname, 'node_modules/node-20/bin/node'),
  '24': join(import.meta.dirname, 'node_modules/node-24/bin/node'),
};
