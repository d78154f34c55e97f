/** A string literal. It also escapes `</`, `<!`, U+2028 and U+2029, to be safe in a `<script>` and in old parsers. */
export const quote = (text: string): string =>
  /^[\w #./@:-]*$/.test(text)
    ? `"${text}"`
    : JSON.stringify(text).replace(
        /<(?=[/!])|[\u2028\u2029]/g,
        (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
      );

export const isIdentifier = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name);

export const member = (object: string, name: string): string =>
  isIdentifier(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;

export function primitive(value: string | number | boolean | bigint | null | undefined): string {
  if (typeof value === 'string') return quote(value);
  return typeof value === 'bigint' ? `${value}n` : Object.is(value, -0) ? '-0' : String(value);
}

export const array = (items: readonly string[]): string => `[${items.join(', ')}]`;

/** An object literal. `__proto__` is written as a computed key, since a plain one would set the prototype. */
export function object(entries: readonly (readonly [key: string, code: string])[]): string {
  const keyOf = (key: string): string => (key === '__proto__' ? '["__proto__"]' : isIdentifier(key) ? key : quote(key));
  return entries.length === 0 ? '{}' : `{ ${entries.map(([key, code]) => `${keyOf(key)}: ${code}`).join(', ')} }`;
}

/** Plain data: primitives, and arrays and objects of them. */
export function data(value: unknown): string {
  if (Array.isArray(value)) return array(value.map(data));
  if (Object(value) !== value) return primitive(value as null);
  return object(Object.entries(value as object).map(([key, item]) => [key, data(item)]));
}

export const map = (entries: readonly (readonly [key: string, code: string])[]): string =>
  `new Map(${array(entries.map(([key, code]) => array([quote(key), code])))})`;

/** An object literal of the fields that are set, or undefined if none is. */
export function options(fields: Readonly<Record<string, string | false | undefined>>): string | undefined {
  const entries = Object.entries(fields).filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  return entries.length > 0 ? object(entries) : undefined;
}

export const call = (callee: string, ...args: readonly (string | undefined)[]): string =>
  `${callee}(${args.filter((arg) => arg !== undefined).join(', ')})`;

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line.replaceAll('\n', '\n  ')}`);

export const block = (lines: readonly string[]): string => `{\n${indent(lines).join('\n')}\n}`;
