import type { Need } from '../../annotations/record-format.js';
import { isPlainObject } from '../../base/plain-data.js';
import type { Value, Variable } from '../../compiler/graph.js';
import { dataEntriesOf } from '../../definition/parameters.js';
import { isKnownReference } from '../../definition/references.js';
import { Form, print } from '../../types/key.js';
import { nameOfKey, showType } from '../../types/show.js';

/** How data is shown: each text goes through the function, and without one no data is shown at all. */
export type Reveal = ((text: string) => string) | undefined;

export const HIDDEN = '<hidden>';
const MOST_ITEMS = 12;
const DEEPEST = 5;

function listed<T>(items: readonly T[], spell: (item: T) => string): string {
  const rest = items.length > MOST_ITEMS ? [`… ${items.length - MOST_ITEMS} more`] : [];
  return [...items.slice(0, MOST_ITEMS).map(spell), ...rest].join(', ');
}

function braced<T>(entries: readonly (readonly [string, T])[], spell: (item: T) => string, reveal: Reveal): string {
  const keyOf = (key: string): string => (reveal && /^[\w$]+$/.test(key) ? reveal(key) : spellData(key, reveal));
  return entries.length === 0 ? '{}' : `{ ${listed(entries, ([key, item]) => `${keyOf(key)}: ${spell(item)}`)} }`;
}

/** What a user wrote, much as in code. It runs no getter and looks into no live object. */
export function spellData(data: unknown, reveal: Reveal, depth = 0): string {
  if (!reveal) return HIDDEN;
  const nested = (item: unknown): string => spellData(item, reveal, depth + 1);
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
  if (!isData || within.includes(data)) return spellData(data, reveal, DEEPEST - 1);
  const entries = dataEntriesOf(data).map(([key, item]) => [key, plainData(item, reveal, [...within, data])] as const);
  return Array.isArray(data) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

export const processorsOf = ({ steps }: Variable): string[] =>
  steps.map((step) => {
    if (step.kind === 'one-of') return step.literals.map((literal) => JSON.stringify(literal)).join(' | ');
    return 'name' in step ? step.name : step.kind;
  });

/** An argument as the container will pass it. */
export function spellValue(value: Value, reveal: Reveal): string {
  const nested = (item: Value): string => spellValue(item, reveal);
  switch (value.kind) {
    case 'primitive':
    case 'object':
      return value.value === undefined ? 'undefined' : spellData(value.value, reveal);
    case 'service':
    case 'lazy':
    case 'current': {
      const { name, recipe } = value.node;
      const target = name || (recipe.kind === 'value' ? nested(recipe.value) : '');
      return value.kind === 'service' ? target : `() => ${target}`;
    }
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
      return `env(${value.variable.name})`;
  }
}

/** A parameter's type, as far as its record tells. */
export function spellNeed(need: Need): string {
  const marker = (name: string, first: string, type?: string): string =>
    `${name}<'${first}'${type && type !== 'string' ? `, ${nameOfKey(type)}` : ''}>`;
  switch (need.kind) {
    case 'type':
      return need.text ?? nameOfKey(need.key);
    case 'all':
      return showType(print(Form.array, [need.key]));
    case 'named':
      return marker('Named', need.id, need.key);
    case 'tagged':
    case 'locator':
      return marker(need.kind === 'tagged' ? 'Tagged' : 'Locator', need.tag, need.key);
    case 'param':
      return marker('Param', need.name, need.as);
    case 'env':
      return marker(
        'Env',
        need.name,
        typeof need.as === 'string' ? need.as : need.as.map((it) => JSON.stringify(it)).join(' | '),
      );
    case 'lazy':
    case 'current':
      return `${need.kind === 'lazy' ? 'Lazy' : 'Current'}<${spellNeed(need.of)}>`;
    case 'value':
    case 'unreadable':
      return need.text;
  }
}
