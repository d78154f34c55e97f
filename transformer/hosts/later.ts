import { createRequire } from 'node:module';
import { once } from '../read/memo.js';

/** A dependency that most runs never use. The loader starts in two threads, and each would take the time to load it. */
export const later = <Exports>(name: string): (() => Exports) =>
  once(() => createRequire(import.meta.url)(name) as Exports);
