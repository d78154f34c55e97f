/** A shorter value is hidden only where it stands alone: as part of a word it gives nothing away. */
const SHORTEST_INSIDE = 4;

/** Puts `%env(NAME)%` in place of each value that was read from a variable while building. */
export function hideSecrets(text: string, secrets: ReadonlyMap<string, string>): string {
  const present = [...secrets.keys()].filter((secret) => text.includes(secret)).sort((a, b) => b.length - a.length);
  const isWord = (at: number): boolean => /\w/.test(text[at] ?? '');
  let result = '';
  for (let at = 0; at < text.length;) {
    const found = present.find(
      (secret) =>
        text.startsWith(secret, at) &&
        (secret.length >= SHORTEST_INSIDE || !(isWord(at - 1) || isWord(at + secret.length))),
    );
    result += found === undefined ? text[at] : `%env(${secrets.get(found)})%`;
    at += found?.length ?? 1;
  }
  return result;
}
