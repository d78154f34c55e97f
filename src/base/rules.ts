// What a schema asks of a variable's value, as plain data, so that a dump can check it without the schema.

export type Check =
  | readonly ['>=' | '>' | '<=' | '<' | 'multiple' | 'minLength' | 'maxLength', number]
  | readonly ['pattern', source: string, flags: string, name: string]
  | readonly ['protocol' | 'hostname', source: string, flags: string]
  | readonly ['startsWith' | 'endsWith' | 'includes', string]
  | readonly ['integer' | 'url' | 'trim' | 'toLowerCase' | 'toUpperCase'];

/** With no field set, any value passes. */
export interface Rules {
  readonly type?: keyof typeof TYPE_NAMES;
  readonly nullable?: boolean;
  readonly oneOf?: readonly (string | number | boolean | null)[];
  readonly anyOf?: readonly Rules[];
  /** Only one of `anyOf` may fit. */
  readonly isExclusive?: boolean;
  /** Each gets what the one before gives. */
  readonly steps?: readonly Rules[];
  /** The value is first converted to `type`. */
  readonly coerces?: boolean;
  /** In the schema's order, since `trim` and its like change the value for those after them. */
  readonly checks?: readonly Check[];
  /** For each item of a list, or each value of a map that has no rules under `fields`. */
  readonly each?: Rules;
  readonly fields?: readonly (readonly [key: string, rules: Rules, isRequired: boolean, otherwise?: unknown])[];
  /** For the keys of a map that are not under `fields`. With false there may be none. */
  readonly keys?: Rules | false;
  /** For the first items of a list, by position. */
  readonly items?: readonly Rules[];
}

/** The rules of one config key. */
export interface Demand {
  readonly key: string;
  readonly rules: Rules;
}

const TYPE_NAMES = { string: 'text', number: 'a number', boolean: 'true or false', array: 'a list', object: 'a map' };

/** Says what the value should be, in words that come from the rules alone. */
export class Unmet extends Error {}

const characters = (count: number, value: unknown): string =>
  `${count} ${typeof value === 'string' ? 'character' : 'item'}${count === 1 ? '' : 's'} long`;

const lengthOf = (value: unknown): number => [...(value as string)].length;

function isMultiple(ratio: number): boolean {
  return Math.abs(ratio - Math.round(ratio)) < 4 * Number.EPSILON * Math.max(Math.abs(ratio), 1);
}

/** What the value should be, if it fails the check. */
function wantedBy(check: Check, value: unknown): string | false {
  const [number, text] = [value as number, value as string];
  switch (check[0]) {
    case '>=':
      return number < check[1] && `at least ${check[1]}`;
    case '>':
      return number <= check[1] && `more than ${check[1]}`;
    case '<=':
      return number > check[1] && `at most ${check[1]}`;
    case '<':
      return number >= check[1] && `less than ${check[1]}`;
    case 'multiple':
      return !isMultiple(number / check[1]) && `a multiple of ${check[1]}`;
    case 'integer':
      return !Number.isSafeInteger(value) && 'a whole number';
    case 'minLength':
      return lengthOf(value) < check[1] && `at least ${characters(check[1], value)}`;
    case 'maxLength':
      return lengthOf(value) > check[1] && `at most ${characters(check[1], value)}`;
    case 'pattern':
      return !new RegExp(check[1], check[2]).test(text) && check[3];
    case 'url':
      return !URL.canParse(text) && 'a URL';
    case 'protocol':
    case 'hostname': {
      const part = new URL(text)[check[0]].replace(/:$/, '');
      return (
        !new RegExp(check[1], check[2]).test(part) &&
        `a URL whose ${check[0]} ${check[1].length > 40 ? 'is allowed by its schema' : `matches /${check[1]}/`}`
      );
    }
    case 'startsWith':
    case 'endsWith':
    case 'includes':
      return !text[check[0]](check[1]) && `text that ${check[0].replace('W', ' w')} "${check[1]}"`;
    default:
      return false;
  }
}

function within(lead: string, value: unknown, rules: Rules): unknown {
  try {
    return meet(value, rules);
  } catch (error) {
    throw new Unmet(`${lead} is ${(error as Unmet).message}`);
  }
}

function meetAny(value: unknown, options: readonly Rules[], isExclusive?: boolean): unknown {
  const [wanted, met] = [new Set<string>(), [] as unknown[]];
  for (const option of options) {
    try {
      met.push(meet(value, option));
    } catch (error) {
      wanted.add((error as Unmet).message);
    }
  }
  if (isExclusive && met.length > 1) throw new Unmet('a value that only one of its options takes');
  if (met.length === 0) throw new Unmet([...wanted].join(', or '));
  return met[0];
}

function meetFields(value: object, { each = {}, fields = [], keys = {} }: Rules): object {
  const entries = Object.entries(value).map(([key, item]: [string, unknown]) => {
    const rules = fields.find(([name]) => name === key)?.[1];
    if (rules) return [key, within(`a map whose "${key}"`, item, rules)] as const;
    // A key that the schema does not name is part of the value, and must not be shown.
    if (!keys) throw new Unmet(`a map with no key but ${fields.map(([name]) => `"${name}"`).join(', ')}`);
    return [within('a map whose every key', key, keys), within('a map whose every value', item, each)] as const;
  });
  for (const [key, , isRequired, otherwise] of fields.filter(([name]) => !Object.hasOwn(value, name))) {
    if (isRequired) throw new Unmet(`a map with the key "${key}"`);
    if (otherwise !== undefined) entries.push([key, otherwise]);
  }
  return Object.fromEntries(entries) as object;
}

function meetItems(list: readonly unknown[], { each = {}, items = [] }: Rules): unknown[] {
  return list.map((item, index) =>
    within(items[index] ? `a list whose item ${index + 1}` : 'a list whose every item', item, items[index] ?? each),
  );
}

/** The value as the schema gives it. Throws `Unmet`. */
export function meet(value: unknown, rules: Rules): unknown {
  const { type, oneOf, anyOf, checks = [] } = rules;
  if (value === null && rules.nullable) return value;
  if (anyOf) return meetAny(value, anyOf, rules.isExclusive);
  if (rules.steps) return rules.steps.reduce(meet, value);
  if (rules.coerces) value = { string: String, number: Number, boolean: Boolean }[type as 'string'](value);
  if (oneOf && !oneOf.includes(value as null))
    throw new Unmet(oneOf.length > 0 ? `one of ${JSON.stringify(oneOf).slice(1, -1)}` : 'left out');
  const actual = Array.isArray(value) ? 'array' : value !== null && !Number.isNaN(value) && typeof value;
  if (type && type !== actual) throw new Unmet(TYPE_NAMES[type]);
  if (type === 'object') value = meetFields(value as object, rules);
  else if (type === 'array') value = meetItems(value as unknown[], rules);
  for (const check of checks) {
    const [name] = check;
    if (name === 'trim' || name === 'toLowerCase' || name === 'toUpperCase') value = (value as string)[name]();
    const wanted = wantedBy(check, value);
    if (wanted) throw new Unmet(wanted);
  }
  return value;
}
