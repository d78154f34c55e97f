import { isReference } from '../kernel/index.js';

/** Whether a value can be copied safely: an array, or an object literal with no getters or hidden keys. Any realm. */
export function isData(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || isReference(value)) return false;
  if (Array.isArray(value)) return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) return false;
  const properties = Object.values(Object.getOwnPropertyDescriptors(value));
  return properties.filter((it) => it.enumerable && 'value' in it).length === Reflect.ownKeys(value).length;
}

/** A deep copy of the data in a value. Whatever else it holds stays as it is. */
export function copyOf(value: unknown, within: readonly unknown[] = []): unknown {
  if (!isData(value) || within.includes(value)) return value;
  const copy = (item: unknown): unknown => copyOf(item, [...within, value]);
  if (Array.isArray(value)) return value.map(copy);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
}

const identities = new WeakMap<object, number>();
const symbols = new Map<symbol, number>();
let count = 0;

function identityOf<T>(value: T, known: { get(key: T): number | undefined; set(key: T, id: number): unknown }): string {
  if (known.get(value) === undefined) known.set(value, count++);
  return `@${known.get(value)}`;
}

/** A text that is equal for equal values: plain data by content and key order, and all else by identity. */
export function fingerprintOf(value: unknown, within: readonly unknown[] = []): string {
  if (typeof value === 'symbol') return identityOf(value, symbols);
  if (typeof value === 'string') return JSON.stringify(value);
  if (Object(value) !== value) return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
  const kind = isReference(value) ? 'reference' : isData(value) && (Array.isArray(value) ? 'list' : 'map');
  if (!kind || within.includes(value)) return identityOf(value as object, identities);
  const path = [...within, value];
  const entries = Object.entries(value!).map(([key, item]) => `${JSON.stringify(key)}:${fingerprintOf(item, path)}`);
  return `${kind}(${entries.join()})`;
}
