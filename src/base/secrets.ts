// The rules that keep the values of variables out of messages and listings.

/** Maps each value that was read from a variable to that variable's name. */
export type Secrets = ReadonlyMap<string, string>;

/** A shorter value, such as "80" or "on", is part of too many words to be hidden inside one. */
const SHORTEST_INSIDE_WORDS = 4;
/** A shorter value, such as "true" or "debug", stands in many unrelated texts by chance. */
const SHORTEST_RECOGNISABLE = 8;

/** Puts `***` in place of each value, for a running container, which keeps no names. Pass the longest value first. */
export const blankOut = (text: string, values: readonly string[]): string =>
  values.reduce((rest, value) => (value.length < SHORTEST_INSIDE_WORDS ? rest : rest.replaceAll(value, '***')), text);

/** Puts `%env(NAME)%` in place of each value. A very short one is replaced only where it stands alone. */
export function hideSecrets(text: string, secrets: Secrets): string {
  const present = [...secrets.keys()].filter((secret) => text.includes(secret)).sort((a, b) => b.length - a.length);
  const isWord = (at: number): boolean => /\w/.test(text[at] ?? '');
  let result = '';
  for (let at = 0; at < text.length;) {
    const found = present.find(
      (secret) =>
        text.startsWith(secret, at) &&
        (secret.length >= SHORTEST_INSIDE_WORDS || !(isWord(at - 1) || isWord(at + secret.length))),
    );
    result += found === undefined ? text[at] : `%env(${secrets.get(found)})%`;
    at += found?.length ?? 1;
  }
  return result;
}

/** The values that are long enough to be searched for in a text that may have nothing to do with them. */
export const recognisable = (secrets: Iterable<readonly [value: string, name: string]>): Secrets =>
  new Map([...secrets].filter(([value]) => value.length >= SHORTEST_RECOGNISABLE));

/** Whether a text holds a value or a word of one, in any case. For text that user code may have made from a value. */
export function mayReveal(text: string, secrets: Secrets): boolean {
  const pieces = [...secrets.keys()].flatMap((secret) => [secret, ...(secret.match(/[\p{L}\p{N}]{4,}/gu) ?? [])]);
  return pieces.some((piece) => text.toLowerCase().includes(piece.toLowerCase()));
}
