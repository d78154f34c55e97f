// Apart from node.ts, so that reading config does not load AsyncLocalStorage.
import { existsSync, readFileSync } from 'node:fs';

/** A missing file counts as a missing variable, so `default:` covers both. */
export const readTextFile = (path: string): string | undefined =>
  existsSync(path) ? readFileSync(path, 'utf8') : undefined;
