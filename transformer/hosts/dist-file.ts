import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A file in this package's `dist`, found through package.json because the build moves code between chunks. */
export const distFile = (path: string): string =>
  join(dirname(createRequire(import.meta.url).resolve('tenon-di/package.json')), 'dist', path);
