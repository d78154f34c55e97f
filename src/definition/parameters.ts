import { TenonError } from '../base/errors.js';
import { didYouMean } from '../base/nearest.js';
import { isPlainObject } from '../base/plain-data.js';
import { joined, isKnownReference, referenceInfo, type Reference } from './references.js';
import type { Declaration } from './spec.js';

export interface Parameter extends Declaration {
  readonly value: unknown;
  /** The pass that set it. */
  readonly pass?: string;
}

/** Levels of lists, objects and parameters within parameters. */
export const MAX_VALUE_DEPTH = 256;
/** The most characters in one expanded parameter. Each entry of a list or an object counts as `ENTRY_SIZE` of them. */
const MAX_EXPANDED_SIZE = 10_000_000;
const ENTRY_SIZE = 20;
/** The same for all uses of parameters together, since each use gets a copy. */
const MAX_TOTAL_SIZE = 50_000_000;
/** Uses up to this size are not added to the total, so that the error points at a large one. */
const SMALL_SIZE = 1000;

/** The last processor decides a variable's type, and these give no text or number. */
const NOT_TEXT = /^(json|csv|bool|not):/;

interface Expanded {
  readonly value: unknown;
  readonly size: number;
}

const sizeInWords = (size: number): string => `${size} characters or ${size / ENTRY_SIZE} values`;

const TOO_DEEP = `A value is nested more than ${MAX_VALUE_DEPTH} levels deep, counting the parameters in it. Flatten it.`;

/** Replaces `param(...)` in values. Variables stay references, since they are read at boot. */
export class ParameterResolver {
  readonly #expanded = new Map<string, Expanded>();
  readonly #path: string[] = [];
  readonly #containers = new Set<object>();
  #total = 0;
  /** The parameters that were asked for since this was last cleared. */
  readonly used = new Set<string>();

  constructor(private readonly parameters: ReadonlyMap<string, Parameter>) {}

  has(name: string): boolean {
    return this.parameters.has(name);
  }

  parameter(name: string): unknown {
    return this.#parameter(name, 0).value;
  }

  /** Fills in the parameters. A value that holds none is returned as it is, not copied. */
  resolve(value: unknown): unknown {
    if (typeof value !== 'object') return value;
    const expanded = this.#expand(value, 0);
    const isCopied = expanded.value !== value && expanded.size > SMALL_SIZE;
    if (!isCopied || (this.#total += expanded.size) <= MAX_TOTAL_SIZE) return expanded.value;
    throw new TenonError(
      'limit-exceeded',
      `All uses of parameters together expand to more than ${sizeInWords(MAX_TOTAL_SIZE)}. Put large data in one service.`,
    );
  }

  #parameter(name: string, depth: number): Expanded {
    this.used.add(name);
    const known = this.#expanded.get(name);
    if (known) return known;
    if (this.#path.includes(name)) {
      const cycle = [...this.#path.slice(this.#path.indexOf(name)), name].join(' → ');
      throw new TenonError('parameter-circular', `Parameters refer to each other: ${cycle}. Give one a plain value.`);
    }
    const parameter = this.parameters.get(name);
    if (!parameter) {
      const user = this.#path.length > 0 ? `, which "${this.#path.at(-1)}" refers to` : '';
      const hint = didYouMean(name, this.parameters.keys()) || ' Set it with setParameter() or under "parameters:".';
      throw new TenonError('parameter-not-found', `There is no parameter "${name}"${user}.${hint}`);
    }
    this.#path.push(name);
    try {
      const expanded = this.#expand(parameter.value, depth + 1);
      this.#expanded.set(name, expanded);
      return expanded;
    } finally {
      this.#path.pop();
    }
  }

  #expand(value: unknown, depth: number): Expanded {
    if (depth > MAX_VALUE_DEPTH) throw new TenonError('limit-exceeded', TOO_DEEP);
    if (isKnownReference(value)) {
      if (value.kind === 'param') return this.#parameter(value.name, depth);
      if (value.kind === 'keyed') return this.#keyed(value.entries, depth);
      return value.kind === 'text' ? this.#text(value.parts, depth) : { value, size: 1 };
    }
    // A live object may well contain itself.
    if ((!Array.isArray(value) && !isPlainObject(value)) || this.#containers.has(value)) {
      return { value, size: typeof value === 'string' ? value.length + 1 : 1 };
    }
    this.#containers.add(value);
    try {
      let [size, changed] = [1, false];
      const entries = dataEntriesOf(value).map(([key, item]) => {
        const expanded = this.#expand(item, depth + 1);
        changed ||= !Object.is(expanded.value, item);
        size += expanded.size + ENTRY_SIZE;
        // The limit is only for copies. Data without parameters is not copied, so it may have any size.
        if (changed) this.#checked(size);
        return [key, expanded.value] as const;
      });
      if (!changed) return { value, size };
      return { value: Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries), size };
    } finally {
      this.#containers.delete(value);
    }
  }

  #keyed(entries: readonly (readonly [unknown, unknown])[], depth: number): Expanded {
    const named = entries.map(([key, item]) => {
      const { value } = this.#text([key], depth);
      if (typeof value === 'string') return [value, item] as const;
      throw new TenonError('parameter-not-stringable', 'A key cannot hold a variable. Use a parameter.');
    });
    return this.#expand(Object.fromEntries(named), depth);
  }

  #text(parts: readonly unknown[], depth: number): Expanded {
    let size = 1;
    const flat: (string | Reference)[] = [];
    for (const part of parts) {
      const expanded = this.#expand(part, depth + 1);
      // Variables count for more than a character: each is code to generate.
      size = this.#checked(size + expanded.size + (typeof expanded.value === 'object' ? 100 : 0));
      const { value } = expanded;
      for (const piece of isKnownReference(value) && value.kind === 'text' ? value.parts : [value]) {
        const variable = isKnownReference(piece) && piece.kind === 'env' && !NOT_TEXT.test(piece.expression);
        if (variable) flat.push(piece);
        else if (typeof piece !== 'string' && typeof piece !== 'number') throw notText(part);
        else if (typeof flat.at(-1) === 'string') flat.push(`${flat.pop() as string}${piece}`);
        else flat.push(String(piece));
      }
    }
    return { value: flat.every((piece) => typeof piece === 'string') ? flat.join('') : joined(flat), size };
  }

  #checked(size: number): number {
    if (size <= MAX_EXPANDED_SIZE) return size;
    const what = this.#path.length > 0 ? `The parameter "${this.#path.at(-1)}"` : 'A value';
    throw new TenonError(
      'limit-exceeded',
      `${what} expands to more than ${sizeInWords(MAX_EXPANDED_SIZE)}. Look for parameters that repeat each other.`,
    );
  }
}

/** An object's own values, without running its getters. */
export function dataEntriesOf(value: object): [string, unknown][] {
  if (Array.isArray(value)) return Array.from(value, (item: unknown, index) => [String(index), item]);
  return Object.keys(value).map((key) => [key, Object.getOwnPropertyDescriptor(value, key)!.value]);
}

function notText(part: unknown): TenonError {
  const reference = referenceInfo(part);
  let what = 'A part';
  if (reference?.kind === 'param') what = `The parameter "${reference.name}"`;
  if (reference?.kind === 'env') what = `env(${reference.expression})`;
  return new TenonError(
    'parameter-not-stringable',
    `${what} is neither text nor a number, so it cannot stand inside a text. Use it as the whole value.`,
  );
}

/** Whether a copy would be faithful: the object has no getters, symbol keys or non-enumerable properties. */
export function isMereData(raw: object): boolean {
  if (Array.isArray(raw)) return true;
  return Reflect.ownKeys(raw).every((key) => {
    const property = Object.getOwnPropertyDescriptor(raw, key)!;
    return typeof key === 'string' && property.enumerable && 'value' in property;
  });
}
