/** Detects the encoding from the byte-order mark, or else from the zero bytes of the first character. */
export function encodingOf([a, b, c, d]: Uint8Array): string {
  if ((a === 0 && b === 0) || (c === 0 && d === 0 && (b === 0 || b === 0xfe))) return 'utf-32';
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return 'utf-16le';
  return (a === 0xfe && b === 0xff) || (a === 0 && b) ? 'utf-16be' : 'utf-8';
}

/** The text of a file in UTF-8 or UTF-16, without its byte-order mark. Throws for any other. */
export const decodeStrictly = (bytes: Uint8Array): string =>
  new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
