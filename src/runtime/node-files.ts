// Apart from node.ts, so that reading config does not load AsyncLocalStorage.
import { existsSync, readFileSync } from 'node:fs';
import { decodeStrictly } from '../base/encodings.js';

/** A missing file counts as a missing variable, so `default:` covers both. */
export function readTextFile(path: string): string | undefined {
  const text = existsSync(path) ? decodeStrictly(readFileSync(path)) : undefined;
  // Binary data, or UTF-16 that was taken for UTF-8.
  if (text?.includes('\0')) throw new Error();
  return text;
}
