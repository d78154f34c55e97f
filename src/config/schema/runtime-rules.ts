import { isPlainObject } from '../../base/plain-data.js';
import type { Check, Rules } from '../../base/rules.js';
import {
  fieldsOf,
  innerOf,
  isPreprocess,
  kindOf,
  marksOf,
  wrappersOf,
  type CheckDef,
  type Def,
  type Schema,
} from './zod.js';

/** Zod checks these with code, and their pattern alone would refuse some valid values. */
const INEXACT_PATTERNS = ['ipv6', 'cidrv6', 'base64', 'base64url', 'credit_card', 'iban'];

const RANGES: Readonly<Record<string, readonly [number, number]>> = {
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  float32: [-3.4028234663852886e38, 3.4028234663852886e38],
};

/** The body of zod's own `trim()`, `toLowerCase()` and `toUpperCase()`, also when minified. */
const SIMPLE_REWRITE = /^\(?(\w+)\)?\s*=>\s*\1\.(trim|toLowerCase|toUpperCase)\(\)$/;

function formatChecks(def: CheckDef): Check[] {
  const { format = '', pattern, protocol, hostname } = def;
  if (format === 'starts_with') return [['startsWith', def.prefix!]];
  if (format === 'ends_with') return [['endsWith', def.suffix!]];
  if (format === 'includes' && !def.position) return [['includes', def.includes!]];
  if (format === 'url') {
    const parts = [['protocol', protocol] as const, ['hostname', hostname] as const];
    const slashes: Check[] =
      protocol?.source === '^https?$'
        ? [['pattern', '^https?://', 'i', 'a URL that starts with http:// or https://']]
        : [];
    return [
      ['trim'],
      ['url'],
      ...slashes,
      ...parts.flatMap(([part, it]): Check[] => (it ? [[part, it.source, it.flags]] : [])),
    ];
  }
  if (!pattern || INEXACT_PATTERNS.includes(format)) return [];
  const name = format === 'regex' ? `text that matches ${String(pattern)}` : `text in the format "${format}"`;
  return [['pattern', pattern.source, pattern.flags, name]];
}

function numberChecks({ check, value, inclusive, format = '' }: CheckDef): Check[] {
  const limit = Number.isFinite(value) ? [value as number] : [];
  if (check === 'greater_than') return limit.map((it) => [inclusive ? '>=' : '>', it]);
  if (check === 'less_than') return limit.map((it) => [inclusive ? '<=' : '<', it]);
  if (check === 'multiple_of') return limit.map((it) => ['multiple', it]);
  if (check !== 'number_format') return [];
  const range = RANGES[format]?.map((it, index): Check => [index === 0 ? '>=' : '<=', it]) ?? [];
  return format.includes('int') ? [['integer'], ...range] : range;
}

function lengthChecks({ check, minimum, maximum, length }: CheckDef): Check[] {
  const least = check === 'min_length' ? minimum : check === 'length_equals' ? length : undefined;
  const most = check === 'max_length' ? maximum : check === 'length_equals' ? length : undefined;
  const checks = [['minLength', least] as const, ['maxLength', most] as const];
  return checks.flatMap(([name, limit]): Check[] => (Number.isFinite(limit) ? [[name, limit!]] : []));
}

/** `z.email()` and `z.int()` are their own first check. */
const checkDefsOf = ({ _zod: { def } }: Schema): CheckDef[] => [
  def as CheckDef,
  ...(def.checks ?? []).map((check) => check._zod.def),
];

/** Whether a check changes the value in a way that the rules cannot. */
export const isRewritten = (schema: Schema): boolean =>
  checkDefsOf(schema).some(
    ({ check, tx, normalize }) => normalize || (check === 'overwrite' && !SIMPLE_REWRITE.test(String(tx))),
  );

function checksOf(schema: Schema): Check[] {
  const checks: Check[] = [];
  for (const each of checkDefsOf(schema)) {
    if (each.check === 'overwrite') {
      const rewrite = SIMPLE_REWRITE.exec(String(each.tx))?.[2];
      // The later checks are about a value that only the schema's own code can make.
      if (!rewrite) break;
      checks.push([rewrite as 'trim']);
    } else if (each.check === 'string_format') checks.push(...formatChecks(each));
    else checks.push(...numberChecks(each), ...lengthChecks(each));
  }
  return checks;
}

/** What zod gives for a field that is left out. */
export const defaultOf = (field: Schema): unknown => (field._zod.optin ? field.safeParse(undefined).data : undefined);

function fieldRule(key: string, field: Schema, rules: Rules): NonNullable<Rules['fields']>[number] {
  const otherwise = defaultOf(field);
  return otherwise !== undefined && isJson(otherwise)
    ? [key, rules, false, otherwise]
    : [key, rules, isRequired(field)];
}

export const isJson = (value: unknown): boolean =>
  Array.isArray(value) || isPlainObject(value)
    ? Object.values(value).every(isJson)
    : value === null || ['string', 'number', 'boolean'].includes(typeof value);

/** A record whose keys are an enum needs them all, unless it is a `partialRecord`. */
function recordRules(schema: Schema, inner: (child: Schema) => Rules): Rules {
  const { keyType, valueType } = schema._zod.def as Required<Def>;
  const [keys, each] = [inner(keyType), inner(valueType)];
  // In JSON a numeric key is text.
  if (!keys.oneOf) return { type: 'object', each, keys: keys.type === 'number' ? { ...keys, coerces: true } : keys };
  const isPartial = !keyType._zod.values || (schema._zod.def as { partial?: boolean }).partial;
  const fields = keys.oneOf.map((key) =>
    isPartial ? ([String(key), each, false] as const) : fieldRule(String(key), valueType, each),
  );
  return { type: 'object', fields, keys: false };
}

/** The type of the values that a schema takes. */
export function typeOf(schema: Schema): string {
  const { def, values } = wrappersOf(schema).at(-1)!._zod;
  const types = new Set([...(values ?? [])].map((value) => typeof value));
  return ['enum', 'literal'].includes(def.type) && types.size === 1 ? [...types][0]! : def.type;
}

/** Whether a pipe runs code or changes the type, and does not just check twice. */
export function converts(pipe: Schema): boolean {
  const { transform, in: first, out } = pipe._zod.def;
  return isPreprocess(pipe) || transform !== undefined || typeOf(first!) !== typeOf(out!) || hasTransform(first!);
}

const hasTransform = ({ _zod: { def } }: Schema): boolean =>
  def.type === 'pipe' && def.out!._zod.def.type === 'transform';

/** `around` are the schemas on the way here. One that contains itself is checked to its first repetition. */
function rulesWithin(schema: Schema, around: readonly Schema[]): Rules {
  if (around.includes(schema) || marksOf(schema).toggle) return {};
  const { def, values, innerType } = schema._zod;
  const inner = (child: Schema): Rules => rulesWithin(child, [...around, schema]);
  if (def.type === 'pipe') {
    // At the top, a processor stands in for a conversion, so the variable must be what the pipe gives.
    const isInside = around.some((it) => kindOf(it) && !innerOf(it));
    return isInside || !converts(schema) ? { steps: [inner(def.in!), inner(def.out!)] } : inner(def.out!);
  }
  if (def.type === 'lazy') return inner(innerType!);
  if (def.innerType) return { ...inner(def.innerType), ...(def.type === 'nullable' && { nullable: true }) };
  if (def.options)
    return {
      anyOf: def.options.map(inner),
      ...(def.inclusive === false && !def.discriminator && { isExclusive: true }),
    };
  switch (def.type) {
    case 'enum':
    case 'literal':
    case 'null':
      return { oneOf: [...values!].filter((it) => !['bigint', 'undefined'].includes(typeof it)) as string[] };
    case 'never':
      return { oneOf: [] };
    case 'template_literal':
      return { type: 'string', checks: formatChecks({ format: 'regex', pattern: schema._zod.pattern }) };
    case 'string':
    case 'number':
    case 'boolean':
      return { type: def.type, checks: checksOf(schema), ...(def.coerce && { coerces: true }) };
    case 'array':
      return { type: 'array', each: inner(def.element!), checks: checksOf(schema) };
    case 'tuple': {
      const required = def.items!.findLastIndex(isRequired) + 1;
      const most: Check[] = def.rest ? [] : [['maxLength', def.items!.length]];
      const checks: Check[] = [['minLength', required], ...most];
      return { type: 'array', items: def.items!.map(inner), each: def.rest ? inner(def.rest) : {}, checks };
    }
    case 'record':
      return def.mode === 'loose' ? { type: 'object' } : recordRules(schema, inner);
    case 'object':
    case 'intersection': {
      if (def.left && ![def.left, def.right!].every((side) => kindOf(side) === 'map')) return {};
      const { shape, open, rest } = fieldsOf(schema);
      const fields = Object.entries(shape).map(([key, it]) => fieldRule(key, it, inner(it)));
      return { type: 'object', fields, each: rest ? inner(rest) : {}, keys: open && {} };
    }
    default:
      return {};
  }
}

const isRequired = ({ _zod }: Schema): boolean => !_zod.optin && !['any', 'unknown'].includes(_zod.def.type);

/** What of a schema can be checked without it: types, ranges, lengths, patterns and choices, but no `refine`. */
export const rulesOf = (schema: Schema): Rules => rulesWithin(schema, []);
