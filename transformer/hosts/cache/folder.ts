import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { statOf } from '../../read/disk.js';
import { cachePathFor } from './place.js';

const DAY = 24 * 60 * 60 * 1000;
/** Past any of these, the entries that were used longest ago go. */
const LIMITS = { bytes: 256 * 2 ** 20, entries: 200, age: 30 * DAY };
const DIGEST_LENGTH = 27;

export const digestOf = (content: string | Uint8Array): string =>
  createHash('sha1').update(content).digest('base64url');

/** Entries on disk. One that cannot be read whole is missing, and one that cannot be written is dropped. */
export class CacheFolder {
  /** `salt` is what every entry depends on: the versions of Tenon and TypeScript. */
  private constructor(
    private readonly path: string,
    private readonly salt: string,
  ) {}

  /** Undefined where the cache is off, or has no place. */
  static open(from: string, typescript: string): CacheFolder | undefined {
    const path = cachePathFor(from);
    return path === undefined ? undefined : new CacheFolder(`${path}/programs`, `${TENON_BUILD} ${typescript}`);
  }

  #fileOf(id: unknown): string {
    return `${this.path}/${digestOf(JSON.stringify([this.salt, id]))}`;
  }

  readBytes(id: unknown): Buffer | undefined {
    const file = this.#fileOf(id);
    let content: Buffer | undefined;
    try {
      const bytes = readFileSync(file);
      if (bytes.toString('latin1', 0, DIGEST_LENGTH) !== digestOf(bytes.subarray(DIGEST_LENGTH))) return undefined;
      content = bytes.subarray(DIGEST_LENGTH);
      // The time says when it was last used.
      if (Date.now() - statOf(file)!.mtimeMs > DAY) utimesSync(file, new Date(), new Date());
    } catch {
      // It is missing, or the folder is read-only.
    }
    return content;
  }

  read<Value>(id: unknown): Value | undefined {
    const bytes = this.readBytes(id);
    return bytes && (JSON.parse(bytes.toString()) as Value);
  }

  /** It is renamed into place, so that a parallel run reads the old entry or the new one. */
  writeBytes(id: unknown, content: Buffer): void {
    const file = this.#fileOf(id);
    const draft = `${file}.${randomUUID()}`;
    try {
      mkdirSync(this.path, { recursive: true });
      writeFileSync(draft, Buffer.concat([Buffer.from(digestOf(content)), content]));
      renameSync(draft, file);
      this.#prune();
    } catch {
      // The next run compiles again. A draft that is left goes when the folder is next pruned.
    }
  }

  write(id: unknown, value: unknown): void {
    this.writeBytes(id, Buffer.from(JSON.stringify(value)));
  }

  #prune(): void {
    const entries = readdirSync(this.path)
      .map((name) => `${this.path}/${name}`)
      .map((file) => ({ file, stats: statOf(file) }))
      .sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
    let bytes = 0;
    for (const [index, { file, stats }] of entries.entries()) {
      bytes += stats?.size ?? 0;
      const isOld = Date.now() - (stats?.mtimeMs ?? 0) > LIMITS.age;
      if (isOld || bytes > LIMITS.bytes || index >= LIMITS.entries) rmSync(file, { force: true, recursive: true });
    }
  }
}
