/** Turns a variable's text into a value. It throws for text that it cannot read. */
export type Parse = (text: string) => unknown;

export function check<T>(value: T, valid: boolean): T {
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
  for (let more = text !== ''; more;) {
    const [, quoted, plain, comma] = field.exec(text)!;
    fields.push(plain ?? quoted!.replaceAll('""', '"'));
    more = comma !== '';
  }
  return fields;
}

function json(text: string): unknown {
  const value: unknown = JSON.parse(text);
  return check(value, typeof value === 'object');
}

function base64(text: string): string {
  const bytes = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0));
  return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
}

const BOOLEAN = 'true/false, 1/0, yes/no or on/off';

/** The built-in processors, each with what it expects. */
export const PROCESSORS: Readonly<Record<string, readonly [expected: string, parse: Parse]>> = {
  string: ['text', (text) => text.substring(0)],
  trim: ['text', (text) => text.trim()],
  int: ['a whole number', (text) => check(float(text), Number.isSafeInteger(float(text)))],
  float: ['a number', float],
  bool: [BOOLEAN, bool],
  not: [BOOLEAN, (text) => !bool(text)],
  json: ['a JSON object, array or null', json],
  csv: ['comma-separated values', csv],
  base64: ['UTF-8 text in base64', base64],
};
