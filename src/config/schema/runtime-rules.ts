import type { Check, Rules } from '../../base/rules.js';
import { innerOf, kindOf, marksOf, type CheckDef, type Schema } from './zod.js';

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
  if (format === 'includes') return [['includes', def.includes!]];
  if (format === 'url') {
    const parts = [['protocol', protocol] as const, ['hostname', hostname] as const];
    return [['trim'], ['url'], ...parts.flatMap(([part, it]): Check[] => (it ? [[part, it.source, it.flags]] : []))];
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

function checksOf({ _zod: { def } }: Schema): Check[] {
  const checks: Check[] = [];
  // `z.email()` and `z.int()` are their own first check.
  for (const each of [def as CheckDef, ...(def.checks ?? []).map((check) => check._zod.def)]) {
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

/** `around` are the schemas on the way here. One that contains itself is checked to its first repetition. */
function rulesWithin(schema: Schema, around: readonly Schema[]): Rules {
  if (around.includes(schema) || marksOf(schema).toggle) return {};
  const { def, values, innerType } = schema._zod;
  const inner = (child: Schema): Rules => rulesWithin(child, [...around, schema]);
  // A variable is not converted, so it must be what the pipe gives. Within a variable, that is not known.
  if (def.type === 'pipe') return around.some((it) => kindOf(it) && !innerOf(it)) ? {} : inner(def.out!);
  if (def.type === 'lazy') return inner(innerType!);
  if (def.innerType) return { ...inner(def.innerType), ...(def.type === 'nullable' && { nullable: true }) };
  if (def.options) return { anyOf: def.options.map(inner) };
  switch (def.type) {
    case 'enum':
    case 'literal':
    case 'null':
      return { oneOf: [...values!].filter((it) => !['bigint', 'undefined'].includes(typeof it)) as string[] };
    case 'template_literal':
      return { type: 'string', checks: formatChecks({ format: 'regex', pattern: schema._zod.pattern }) };
    case 'string':
    case 'number':
    case 'boolean':
      return { type: def.type, checks: checksOf(schema) };
    case 'array':
      return { type: 'array', each: inner(def.element!), checks: checksOf(schema) };
    case 'record':
      return { type: 'object', each: def.mode === 'loose' ? {} : inner(def.valueType!) };
    case 'object': {
      const fields = Object.entries(def.shape!).map(([key, it]) => [key, inner(it), isRequired(it)] as const);
      return { type: 'object', fields, each: def.catchall ? inner(def.catchall) : {} };
    }
    default:
      return {};
  }
}

const isRequired = ({ _zod }: Schema): boolean => !_zod.optin && !['any', 'unknown'].includes(_zod.def.type);

/** What of a schema can be checked without it: types, ranges, lengths, patterns and choices, but no `refine`. */
export const rulesOf = (schema: Schema): Rules => rulesWithin(schema, []);
