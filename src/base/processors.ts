/** Turns a variable's text into a value. `parse` throws for text that is not what is `expected`. */
export type Processor = readonly [expected: string, parse: (text: string) => unknown];

function check<T>(value: T, valid: boolean): T {
  if (valid) return value;
  throw new Error();
}

const float = (text: string): number =>
  check(Number(text), /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(Number(text)));

const bool = (text: string): boolean =>
  /^(true|1|yes|on)$/i.test(text.trim()) || check(false, /^(false|0|no|off)$/i.test(text.trim()));

function csv(text: string): string[] {
  const field = /(?:[ \t]*"((?:[^"]|"")*)"|(?![ \t]*")([^,]*))(,|$)/y;
  const fields: string[] = [];
  for (let more = check(text !== '', typeof text === 'string'); more;) {
    const [, quoted, plain, comma] = field.exec(text)!;
    fields.push(plain ?? quoted!.replaceAll('""', '"'));
    more = comma !== '';
  }
  return fields;
}

const digitsOf = (number: string): string => number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');

/** 9007199254740993 would become …992, and 1e400 infinite. */
function keepsDigits(written: string): boolean {
  const [value, digits] = [Number(written), digitsOf(written)];
  if (/^-?\d+$/.test(written)) return Number.isSafeInteger(value);
  return digitsOf(String(value)) === digits || digitsOf(value.toPrecision(digits.length)) === digits;
}

function json(text: string): unknown {
  const value: unknown = JSON.parse(text);
  for (const [token] of text.replace(/\\./g, '').matchAll(/"[^"]*"|-?\d[\d.e+-]*/gi))
    check(token, token[0] === '"' || keepsDigits(token));
  return check(value, typeof value === 'object');
}

function base64(text: string): string {
  const bytes = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0));
  return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
}

const BOOLEAN = 'true/false, 1/0, yes/no or on/off';

// Exported one by one, so that a bundler keeps only those that a dump uses.
export const asString: Processor = ['text', (text) => check(text, typeof text === 'string')];
export const asTrim: Processor = ['text', (text) => text.trim()];
export const asInt: Processor = ['a whole number', (text) => check(float(text), Number.isSafeInteger(float(text)))];
export const asFloat: Processor = ['a number', float];
export const asBool: Processor = [BOOLEAN, bool];
export const asNot: Processor = [BOOLEAN, (text) => !bool(text)];
export const asJson: Processor = [
  'a JSON object, array or null, with each number too long to keep its digits in quotes',
  json,
];
export const asCsv: Processor = ['comma-separated values', csv];
export const asBase64: Processor = ['UTF-8 text in base64', base64];

/** For `Env<Name, 'a' | 'b'>`. */
export function asOneOf(...literals: readonly unknown[]): Processor {
  const index = (text: string): number => literals.map(String).indexOf(text);
  return [`one of ${literals.join(', ')}`, (text) => check(literals[index(text)], index(text) >= 0)];
}

/** The built-in processors, by their names in `env(name:VARIABLE)`. */
export const PROCESSORS: Readonly<Record<string, Processor>> = {
  string: asString,
  trim: asTrim,
  int: asInt,
  float: asFloat,
  bool: asBool,
  not: asNot,
  json: asJson,
  csv: asCsv,
  base64: asBase64,
};
