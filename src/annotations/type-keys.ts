import type { Need, TypeKey } from './record-format.js';

/** A string literal, a type parameter, a bracket or comma, or a run of anything else. */
const TOKEN = /"(?:[^"\\]|\\.)*"|\$\d+|[<>,]|[^<>,"$]+|./gs;

const tokensOf = (key: TypeKey): string[] => key.match(TOKEN) ?? [];
const isParameter = (token: string): boolean => token.length > 1 && token[0] === '$';

/** Whether an id is the key of a type, not a name that someone chose. */
export const isTypeKey = (id: string): boolean => id.includes('#');

/** Whether the key mentions a type parameter. */
export const isOpen = (key: TypeKey): boolean => key.includes('$') && isTypeKey(key) && tokensOf(key).some(isParameter);

/** The key without its type arguments. */
export function headOf(key: TypeKey): TypeKey {
  const bracket = key.indexOf('<');
  return bracket < 0 ? key : key.slice(0, bracket);
}

export const packageOf = (key: TypeKey): string => /^(@[^/#]+\/)?[^/#]*/.exec(key)![0];

const LONGEST_NAME = 120;

/** How users wrote the type: `shop/store#Store<shop/post#Post>` is `Store<Post>`. Any other id stays as it is. */
export function nameOfKey(key: string): string {
  if (!isTypeKey(key)) return key;
  if (!key.includes('<')) return key.slice(key.indexOf('#') + 1);
  const spell = (token: string): string =>
    token === ',' ? ', ' : token[0] === '"' ? token : isParameter(token) ? 'T' : token.slice(token.indexOf('#') + 1);
  const name = tokensOf(key).map(spell).join('');
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name;
}

export function nestingOf(key: TypeKey): number {
  let [depth, deepest] = [0, 0];
  for (const token of tokensOf(key)) deepest = Math.max(deepest, (depth += token === '<' ? 1 : token === '>' ? -1 : 0));
  return deepest;
}

/** The type arguments that make `pattern` equal to `key`. Parameters that it does not mention are holes. */
export function match(pattern: TypeKey, key: TypeKey): TypeKey[] | undefined {
  const tokens = tokensOf(key);
  const bound: TypeKey[] = [];
  let at = 0;
  for (const expected of tokensOf(pattern)) {
    if (!isParameter(expected)) {
      if (tokens[at++] !== expected) return undefined;
      continue;
    }
    const start = at;
    for (let depth = 0; at < tokens.length && (depth > 0 || (tokens[at] !== ',' && tokens[at] !== '>')); at++) {
      depth += tokens[at] === '<' ? 1 : tokens[at] === '>' ? -1 : 0;
    }
    const argument = tokens.slice(start, at).join('');
    if ((bound[Number(expected.slice(1))] ??= argument) !== argument) return undefined;
  }
  return at === tokens.length ? bound : undefined;
}

/** Fills in type parameters. One with no argument becomes `otherwise`, or stays. */
export function substitute(key: TypeKey, typeArguments: readonly TypeKey[], otherwise?: TypeKey): TypeKey {
  if (!key.includes('$')) return key;
  return key.replace(TOKEN, (token) =>
    isParameter(token) ? (typeArguments[Number(token.slice(1))] ?? otherwise ?? token) : token,
  );
}

export function substituteNeed(need: Need, typeArguments: readonly TypeKey[], otherwise?: TypeKey): Need {
  if ('of' in need) return { ...need, of: substituteNeed(need.of, typeArguments, otherwise) };
  if (!('key' in need) || !need.key) return need;
  const alias = 'alias' in need && need.alias && { alias: substitute(need.alias, typeArguments, otherwise) };
  return { ...need, ...alias, key: substitute(need.key, typeArguments, otherwise) };
}
