import { readFileSync } from 'node:fs';

/** The text of a file whose byte-order mark says that it is UTF-16. */
export function decodeUtf16(bytes: Buffer): string | undefined {
  const mark = bytes.length < 2 ? 0 : bytes.readUInt16BE(0);
  if (mark !== 0xfffe && mark !== 0xfeff) return undefined;
  const units = Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
  return (mark === 0xfeff ? units.swap16() : units).toString('utf16le');
}

/** A file's text as TypeScript reads it: UTF-16 if its byte-order mark says so, else UTF-8, and without that mark. */
export function readText(file: string): string {
  const bytes = readFileSync(file);
  return decodeUtf16(bytes) ?? bytes.toString('utf8').replace(/^\uFEFF/, '');
}
