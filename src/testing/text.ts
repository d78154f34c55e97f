import { inspect } from 'node:util';
import type { Key } from '../index.js';
import { referenceInfo, type ContainerBuilder, type Definition, type ReferenceInfo } from '../kernel/index.js';
import { isTypeKey } from '../types/key.js';
import { nameOfKey } from '../types/show.js';
import { isData } from './data.js';

const MOST_NEAR = 3;
const MOST_LISTED = 12;
const DEEPEST = 8;

/** A class's name, a type as it is written, or a service's name. */
export const nameOf = (key: Key): string => (typeof key === 'function' ? key.name : nameOfKey(key));

export function isDefinition(value: unknown): value is Definition {
  const { id, info, autowire } = Object(value) as Partial<Definition>;
  return typeof id === 'string' && typeof info === 'function' && typeof autowire === 'function';
}

/** Such as `expect.any(String)`, in Vitest and in Jest. */
export const isMatcher = (value: unknown): value is { asymmetricMatch(other: unknown): boolean } =>
  typeof (value as { asymmetricMatch?: unknown } | undefined)?.asymmetricMatch === 'function';

export const showKey = (key: Key): string => (typeof key === 'function' || isTypeKey(key) ? nameOf(key) : inspect(key));

/** Shows a reference as the call that makes it, such as `ref(Mailer)`. */
function showReference(info: ReferenceInfo, depth: number): string {
  const call = (name: string, first: string, options: object = {}): string =>
    `${name}(${first}${Object.keys(options).length > 0 ? `, ${show(options, depth)}` : ''})`;
  switch (info.kind) {
    case 'service':
    case 'lazy':
    case 'make':
    case 'current': {
      const name = info.kind === 'service' ? 'ref' : info.kind;
      return call(name, showKey(info.key), info.optional ? { optional: true } : {});
    }
    case 'tagged':
    case 'locator': {
      const { kind, tag, ...options } = info;
      return call(kind, show(tag), options);
    }
    case 'locator-map':
      return call('locator', show(Object.fromEntries(info.services), depth));
    case 'text':
      return call('concat', show(info.parts, depth).slice(1, -1));
    default: {
      const args = Object.values(info).filter((field) => field !== info.kind);
      return call(info.kind, show(args, depth).slice(1, -1));
    }
  }
}

/** A value on one line, as a test would write it. */
export function show(value: unknown, depth = 0): string {
  if (depth > DEEPEST) return '…';
  const info = referenceInfo(value);
  if (info) return showReference(info, depth + 1);
  if (typeof value === 'function') return value.name || 'a function';
  if (isMatcher(value)) return (value as { toAsymmetricMatcher?(): string }).toAsymmetricMatcher?.() ?? String(value);
  if (isDefinition(value)) {
    const { name, arguments: args } = value.info();
    return value.id === '' ? `${name} with ${show([...args.values()], depth + 1)}` : `ref(${showKey(value.id)})`;
  }
  if (!isData(value)) return inspect(value, { breakLength: Infinity });
  if (Array.isArray(value)) return `[${value.map((item) => show(item, depth + 1)).join(', ')}]`;
  const entries = Object.entries(value).map(
    ([key, item]) => `${/^\w+$/.test(key) ? key : inspect(key)}: ${show(item, depth + 1)}`,
  );
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}

export function list(items: readonly string[], separator = ', '): string {
  const rest = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...rest].join(separator) || 'none';
}

function pairsOf(text: string): Set<string> {
  const padded = ` ${text.toLowerCase()} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, index) => padded.slice(index, index + 2)));
}

/** A line with the candidates that share most pairs of letters with the name: typos, and also longer names. */
export function nearMatches(name: string, candidates: Iterable<string>): string {
  const wanted = pairsOf(name);
  const near = [...new Set(candidates)]
    .map((candidate) => {
      const pairs = pairsOf(candidate);
      const shared = [...pairs].filter((pair) => wanted.has(pair)).length;
      return { candidate, likeness: (2 * shared) / (pairs.size + wanted.size) };
    })
    .filter(({ likeness }) => likeness >= 0.4)
    .sort((a, b) => b.likeness - a.likeness)
    .slice(0, MOST_NEAR);
  return near.length > 0 ? `\nNear matches: ${near.map(({ candidate }) => candidate).join(', ')}` : '';
}

/** For a name that was not found: lists the names that exist, and the near matches. */
export const insteadOf = (name: string, what: string, present: readonly string[]): string =>
  `${what}: ${list(present)}${nearMatches(name, present)}`;

export function servicesInsteadOf(builder: ContainerBuilder, key: Key): string {
  const ids = [...builder.definitions().map(({ id }) => id), ...builder.aliases().keys()];
  return insteadOf(nameOf(key), 'no such service. The services are', ids.map(nameOf));
}
