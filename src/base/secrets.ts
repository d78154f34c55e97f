// The rules that keep the values of variables out of messages and listings.

/** Maps each value that was read from a variable to that variable's name. */
export type Secrets = ReadonlyMap<string, string>;

/** Under this key, an object says how `console.log` shows it. */
export const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

/** A shorter value, such as "80" or "on", is part of too many words to be hidden inside one. */
const SHORTEST_INSIDE_WORDS = 4;
/** A shorter value, such as "true" or "debug", stands in many unrelated texts by chance. */
const SHORTEST_RECOGNISABLE = 8;

/**
 * The texts that would give a variable's value away: the value, each part of one that `json:` or `csv:` made, the password
 * in a URL, and each of those as JSON would quote it.
 */
export function revealingTexts(value: unknown): string[] {
  const texts: string[] = [];
  const parts = new Set([value]);
  for (const part of parts) {
    if (typeof part === 'string' || typeof part === 'number') {
      const text = String(part);
      texts.push(text, JSON.stringify(text).slice(1, -1));
      parts.add(/:\/\/[^:/@]*:([^/]+)@/.exec(text)?.[1]);
    } else if (Array.isArray(part) || part?.constructor === Object) {
      // A short key is the name of a field. A long one may be a token.
      for (const [key, item] of Object.entries(part))
        parts.add(item).add(key.length < SHORTEST_RECOGNISABLE ? '' : key);
    }
  }
  return [...new Set(texts)].filter(Boolean);
}

/** Puts `***` in place of each value, for a running container, which keeps no names. */
export function blankOut(text: string, values: readonly string[]): string {
  const present = values.filter((value) => value.length >= SHORTEST_INSIDE_WORDS && text.includes(value));
  return present.sort((a, b) => b.length - a.length).reduce((rest, value) => rest.replaceAll(value, '***'), text);
}

/** Puts `%env(NAME)%` in place of each value. A very short one is replaced only where it stands alone. */
export function hideSecrets(text: string, secrets: Secrets, shortestInside = SHORTEST_INSIDE_WORDS): string {
  const present = [...secrets.keys()].filter((secret) => text.includes(secret)).sort((a, b) => b.length - a.length);
  const isWord = (at: number): boolean => /\w/.test(text[at] ?? '');
  let result = '';
  for (let at = 0; at < text.length;) {
    const found = present.find(
      (secret) =>
        text.startsWith(secret, at) &&
        (secret.length >= shortestInside || !(isWord(at - 1) || isWord(at + secret.length))),
    );
    result += found === undefined ? text[at] : `%env(${secrets.get(found)})%`;
    at += found?.length ?? 1;
  }
  return result;
}

/** For our own messages and names, in which a value such as "1" or "on" stands by chance. */
export function hideInOwnText(text: string, secrets: Secrets): string {
  const longer = new Map(
    [...secrets].filter(([value]) => value.length >= SHORTEST_INSIDE_WORDS && text.includes(value)),
  );
  return longer.size > 0 ? hideSecrets(text, longer, SHORTEST_RECOGNISABLE) : text;
}

/** The values that are long enough to be searched for in a text that may have nothing to do with them. */
export const recognisable = (secrets: Iterable<readonly [value: string, name: string]>): Secrets =>
  new Map([...secrets].filter(([value]) => value.length >= SHORTEST_RECOGNISABLE));

/** The values in an environment that may be secret. Paths, and what npm and Node set, are not. */
export function secretsOfEnvironment(env: Readonly<Record<string, string | undefined>>): Secrets {
  const own = Object.entries(env).filter(
    ([name, value = '']) => !/^(NODE_ENV$|npm_)/.test(name) && !/^([\\/]|\w:[\\/])/.test(value),
  );
  return recognisable(own.map(([name, value = '']) => [value, name] as const));
}

/** Whether a text holds a value or a word of one, in any case. For text that user code may have made from a value. */
export function mayReveal(text: string, secrets: Secrets): boolean {
  const pieces = [...secrets.keys()].flatMap((secret) => [secret, ...(secret.match(/[\p{L}\p{N}]{4,}/gu) ?? [])]);
  return pieces.some((piece) => text.toLowerCase().includes(piece.toLowerCase()));
}
