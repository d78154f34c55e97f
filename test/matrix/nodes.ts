import { join } from 'node:path';

/** The executable of each Node, by its version. */
export const nodes = {
  '20': join(import.meta.dirname, 'node_modules/node-20/bin/node'),
  '22': join(import.meta.dirname, 'node_modules/node-22/bin/node'),
  '24': join(import.meta.dirname, 'node_modules/node-24/bin/node'),
  '26': join(import.meta.dirname, 'node_modules/node-26/bin/node'),
};
