/** The fields of a record that change when code is moved or a class gains a member, and that no wiring depends on. */
const INCIDENTAL = /^(line|file|members|requires|foreign|fix|stamp|types|unnamed|sources|witness)$/;

/**
 * A short digest of what a record's JSON says about wiring. Dumps hold these, so a given record must keep its stamp in
 * every release. It has only letters and digits, which no minifier escapes.
 */
export function stampOf(json: string): string {
  let hash = 0;
  for (const char of JSON.stringify(JSON.parse(json), (name, value) => (INCIDENTAL.test(name) ? undefined : value))) {
    hash = Math.imul(hash ^ char.charCodeAt(0), 0x01000193);
  }
  // The added bit makes every stamp seven characters long.
  return ((hash >>> 0) + 2 ** 32).toString(36);
}

/** A record's JSON, with its stamp inside. A dump that finds its stamp there skips reading the record. */
export const stamped = (body: object): string => JSON.stringify({ ...body, stamp: stampOf(JSON.stringify(body)) });
