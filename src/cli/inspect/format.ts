import { MARKERS } from '../../annotations/marker-kinds.js';
import type { Need } from '../../annotations/record-format.js';
import { isPlainObject } from '../../base/plain-data.js';
import type { Value, Variable } from '../../compiler/graph.js';
import { dataEntriesOf } from '../../definition/parameters.js';
import { isKnownReference } from '../../definition/references.js';
import { Form, print } from '../../types/key.js';
import { nameOfKey, showType } from '../../types/show.js';

/** Masks secrets in a text before it is shown. Undefined means that the data is hidden altogether. */
export type Reveal = ((text: string) => string) | undefined;

export const HIDDEN = '<hidden>';
const MOST_ITEMS = 12;
const DEEPEST = 5;

function listed<T>(items: readonly T[], format: (item: T) => string): string {
  const rest = items.length > MOST_ITEMS ? [`… ${items.length - MOST_ITEMS} more`] : [];
  return [...items.slice(0, MOST_ITEMS).map(format), ...rest].join(', ');
}

function braced<T>(entries: readonly (readonly [string, T])[], format: (item: T) => string, reveal: Reveal): string {
  const keyOf = (key: string): string => (reveal && /^[\w$]+$/.test(key) ? reveal(key) : formatData(key, reveal));
  return entries.length === 0 ? '{}' : `{ ${listed(entries, ([key, item]) => `${keyOf(key)}: ${format(item)}`)} }`;
}

/** Formats data much as it is written in code. It runs no getter, and shows only the class of an instance. */
export function formatData(data: unknown, reveal: Reveal, depth = 0): string {
  if (!reveal) return HIDDEN;
  const nested = (item: unknown): string => formatData(item, reveal, depth + 1);
  if (typeof data === 'string') return JSON.stringify(reveal(data));
  if (typeof data === 'function') return data.name || 'a function';
  if (typeof data !== 'object' || data === null) return typeof data === 'bigint' ? `${data}n` : reveal(String(data));
  if (isKnownReference(data)) {
    if (data.kind === 'param') return `param(${data.name})`;
    if (data.kind === 'env') return `env(${data.expression})`;
    return data.kind === 'text' ? data.parts.map(nested).join(' + ') : `a ${data.kind} reference`;
  }
  if (data === process.env) return 'process.env';
  if (depth >= DEEPEST) return '…';
  if (Array.isArray(data)) return `[${listed(data as unknown[], nested)}]`;
  if (isPlainObject(data)) return braced(dataEntriesOf(data), nested, reveal);
  return `an instance of ${(Object.getPrototypeOf(data) as object).constructor?.name || 'a class'}`;
}

/** Data as JSON can hold it. Anything else becomes a text that describes it. */
export function plainData(data: unknown, reveal: (text: string) => string, within: readonly unknown[] = []): unknown {
  if (typeof data === 'string') return reveal(data);
  if (data === null || data === undefined) return null;
  if (typeof data === 'boolean' || Number.isFinite(data)) return data;
  const isData = Array.isArray(data) || (isPlainObject(data) && !isKnownReference(data) && data !== process.env);
  if (!isData || within.includes(data)) return formatData(data, reveal, DEEPEST - 1);
  const entries = dataEntriesOf(data).map(([key, item]) => [key, plainData(item, reveal, [...within, data])] as const);
  return Array.isArray(data) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

export const processorsOf = ({ steps }: Variable): string[] =>
  steps.map((step) => {
    if (step.kind === 'one-of') return step.literals.map((literal) => JSON.stringify(literal)).join(' | ');
    return 'name' in step ? step.name : step.kind;
  });

/** An argument as the container will pass it. */
export function formatValue(value: Value, reveal: Reveal): string {
  const nested = (item: Value): string => formatValue(item, reveal);
  switch (value.kind) {
    case 'primitive':
    case 'object':
      return value.value === undefined ? 'undefined' : formatData(value.value, reveal);
    case 'service':
    case 'deferred': {
      const { name, recipe } = value.node;
      const target = name || (recipe.kind === 'value' ? nested(recipe.value) : '');
      if (value.kind === 'service') return target;
      return `${value.awaits ? 'async ' : ''}${value.marker === 'make' ? `(…) => a new ${target}` : `() => ${target}`}`;
    }
    case 'passed':
      return `the caller's argument${value.isRest ? 's from' : ''} ${value.position + 1}`;
    case 'container':
    case 'scope':
      return `the ${value.kind}`;
    case 'array':
      return `[${listed(value.items, nested)}]`;
    case 'text':
      return value.items.map(nested).join(' + ');
    case 'either':
      return nested(value.of);
    case 'spread':
      return `...${nested(value.of)}`;
    case 'record':
    case 'map':
      return braced(value.entries, nested, reveal);
    case 'locator':
      return braced(value.entries, ({ name }) => name, reveal);
    case 'variable':
      return value.variable.checks ? nested(value.variable.checks.source) : `env(${value.variable.name})`;
  }
}

/** A parameter's type, as far as its record tells. */
export function formatNeed(need: Need): string {
  if ('of' in need) {
    const { of, each, promise } = need;
    const member = each && 'key' in of && of.key ? nameOfKey(of.key) : undefined;
    const inner = member ?? formatNeed(of);
    const wrapped = `${MARKERS[need.kind].type}<${promise ? `Promise<${inner}>` : inner}>`;
    return !member ? wrapped : of.kind === 'tagged' ? `Tagged<'${of.tag}', ${wrapped}>` : `${wrapped}[]`;
  }
  if (need.kind === 'type') return need.text ?? nameOfKey(need.key);
  if (need.kind === 'all') return showType(print(Form.array, [need.key]));
  if (need.kind === 'value' || need.kind === 'unreadable' || need.kind === 'given') return need.text;
  const { type, label } = MARKERS[need.kind];
  const inner = 'as' in need ? need.as : 'key' in need ? need.key : undefined;
  const text = typeof inner === 'object' ? inner.map((it) => JSON.stringify(it)).join(' | ') : inner;
  const second = text && text !== 'string' ? `, ${nameOfKey(text)}` : '';
  return `${type}<'${(need as Partial<Record<string, string>>)[label!]}'${second}>`;
}
