import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';

/** A file's size and times, which are quick to compare, and a digest of its content. Null for a missing file. */
export type FileState = readonly [metadata: string, digest: string] | null;

/** Two writes within this many milliseconds may get one timestamp, so a newer file is compared by content. */
const CLOCK_GRAIN = 2000;

export const digestOf = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex').slice(0, 32);

function metadataOf(file: string): { readonly text: string; readonly changed: number } | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  return { text: `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`, changed: stats.ctimeMs };
}

export function stateOf(file: string): FileState {
  const metadata = metadataOf(file);
  if (!metadata) return null;
  return [Date.now() - metadata.changed < CLOCK_GRAIN ? '' : metadata.text, digestOf(readFileSync(file))];
}

/** A file that was rewritten with the same bytes counts as unchanged. */
export function isUnchanged(file: string, state: FileState): boolean {
  const metadata = metadataOf(file);
  if (!state || !metadata) return !state && !metadata;
  return metadata.text === state[0] || digestOf(readFileSync(file)) === state[1];
}

export const changedSince = (file: string, time: number): boolean => (metadataOf(file)?.changed ?? 0) > time;
