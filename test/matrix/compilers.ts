import { join } from 'node:path';

/** The folder of each TypeScript, by its version. */
export const compilers = {
  '5.9': join(import.meta.dirname, 'node_modules/typescript'),
  '6': join(import.meta.dirname, '../../node_modules/typescript'),
  '7': join(import.meta.dirname, 'node_modules/typescript-7'),
};
