import { TenonError } from '../base/errors.js';
import { didYouMean, maySearch } from '../base/nearest.js';
import { isPlainObject } from '../base/plain-data.js';
import { isKnownReference, joined, referenceInfo, type KnownReference, type Reference } from './references.js';
import type { Declaration } from './spec.js';

export interface Parameter extends Declaration {
  readonly value: unknown;
  /** The pass that set it. */
  readonly pass?: string;
}

/** The most levels of lists and objects in one value, and the longest chain of parameters that name each other. */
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

interface Depth {
  /** Lists and objects within each other. */
  readonly levels: number;
  /** Parameters, and texts, within each other. */
  readonly links: number;
}

/** With the depth within it, so that a limit holds whichever parameter is expanded first. */
interface Expanded extends Depth {
  readonly value: unknown;
  readonly size: number;
}

const TOP: Depth = { levels: 0, links: 0 };

const sizeInWords = (size: number): string => `${size} characters or ${size / ENTRY_SIZE} values`;

const TOO_DEEP = `A value is nested more than ${MAX_VALUE_DEPTH} levels deep, counting the parameters in it. Flatten it.`;
const TOO_LONG = `More than ${MAX_VALUE_DEPTH} parameters refer to each other in a chain. Shorten it.`;

function below({ levels, links }: Depth, step: Partial<Depth>): Depth {
  const depth = { levels: levels + (step.levels ?? 0), links: links + (step.links ?? 0) };
  if (depth.levels > MAX_VALUE_DEPTH) throw new TenonError('limit-exceeded', TOO_DEEP);
  if (depth.links > MAX_VALUE_DEPTH) throw new TenonError('limit-exceeded', TOO_LONG);
  return depth;
}

const deeper = (a: Depth, b: Depth): Depth =>
  b.levels <= a.levels && b.links <= a.links
    ? a
    : { levels: Math.max(a.levels, b.levels), links: Math.max(a.links, b.links) };

const plain = (value: unknown): Expanded => ({ value, size: typeof value === 'string' ? value.length : 0, ...TOP });

/** A text with demands on its value must stay in one piece. */
const isLooseText = (value: unknown): value is Extract<KnownReference, { kind: 'text' }> =>
  isKnownReference(value) && value.kind === 'text' && !value.demands;

/** Whether an expanded value may stand inside a text. */
export const isTextual = (value: unknown): boolean =>
  isKnownReference(value)
    ? value.kind === 'text' || (value.kind === 'env' && !NOT_TEXT.test(value.expression))
    : typeof value === 'string' || typeof value === 'number';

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

  names(): Iterable<string> {
    return this.parameters.keys();
  }

  parameter(name: string): unknown {
    return this.#parameter(name, TOP).value;
  }

  /** Fills in the parameters. A value that holds none is returned as it is, not copied. */
  resolve(value: unknown): unknown {
    if (typeof value !== 'object') return value;
    const expanded = this.#expand(value, TOP);
    const isCopied = expanded.value !== value && expanded.size > SMALL_SIZE;
    if (!isCopied || (this.#total += expanded.size) <= MAX_TOTAL_SIZE) return expanded.value;
    throw new TenonError(
      'limit-exceeded',
      `All uses of parameters together expand to more than ${sizeInWords(MAX_TOTAL_SIZE)}. Put large data in one service.`,
    );
  }

  #parameter(name: string, depth: Depth): Expanded {
    this.used.add(name);
    const known = this.#expanded.get(name);
    if (known) {
      below(depth, known);
      return known;
    }
    if (this.#path.includes(name)) {
      const cycle = [...this.#path.slice(this.#path.indexOf(name)), name].join(' → ');
      throw new TenonError('parameter-circular', `Parameters refer to each other: ${cycle}. Give one a plain value.`);
    }
    const parameter = this.parameters.get(name);
    if (!parameter) {
      const user = this.#path.length > 0 ? `, which "${this.#path.at(-1)}" refers to` : '';
      const names = maySearch(this, this.parameters.size) ? this.names() : [];
      const hint = didYouMean(name, names) || ' Set it with setParameter() or under "parameters:".';
      throw new TenonError('parameter-not-found', `There is no parameter "${name}"${user}.${hint}`);
    }
    this.#path.push(name);
    try {
      const inner = this.#expand(parameter.value, below(depth, { links: 1 }));
      const expanded = { ...inner, links: inner.links + 1 };
      this.#expanded.set(name, expanded);
      return expanded;
    } finally {
      this.#path.pop();
    }
  }

  #expand(value: unknown, depth: Depth): Expanded {
    if (isKnownReference(value)) {
      if (value.kind === 'param') return this.#parameter(value.name, depth);
      if (value.kind === 'keyed') return this.#keyed(value.entries, depth);
      return isLooseText(value) ? this.#text(value.parts, depth) : plain(value);
    }
    // A live object may well contain itself.
    if ((!Array.isArray(value) && !isPlainObject(value)) || this.#containers.has(value)) return plain(value);
    const inside = below(depth, { levels: 1 });
    this.#containers.add(value);
    try {
      let [size, changed, deepest] = [0, false, TOP];
      const entries = dataEntriesOf(value).map(([key, item]) => {
        const expanded = this.#expand(item, inside);
        deepest = deeper(deepest, expanded);
        changed ||= !Object.is(expanded.value, item);
        size += expanded.size + ENTRY_SIZE;
        // The limit is only for copies. Data without parameters is not copied, so it may have any size.
        if (changed) this.#checked(size);
        return [key, expanded.value] as const;
      });
      const measures = { size, ...below(deepest, { levels: 1 }) };
      if (!changed) return { value, ...measures };
      return {
        value: Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries),
        ...measures,
      };
    } finally {
      this.#containers.delete(value);
    }
  }

  #keyed(entries: readonly (readonly [unknown, unknown])[], depth: Depth): Expanded {
    const named = entries.map(([key, item]) => {
      const { value } = this.#text([key], depth);
      if (typeof value === 'string') return [value, item] as const;
      throw new TenonError('parameter-not-stringable', 'A key cannot hold a variable. Use a parameter.');
    });
    return this.#expand(Object.fromEntries(named), depth);
  }

  #text(parts: readonly unknown[], depth: Depth): Expanded {
    let [size, deepest] = [0, TOP];
    const flat: (string | Reference)[] = [];
    for (const part of parts) {
      const step = { links: isLooseText(part) ? 1 : 0 };
      const expanded = this.#expand(part, below(depth, step));
      const { value } = expanded;
      deepest = deeper(deepest, below(expanded, step));
      // Variables count for more than a character: each is code to generate.
      const extra = typeof value === 'object' ? 100 : typeof value === 'number' ? String(value).length : 0;
      size = this.#checked(size + expanded.size + extra);
      for (const piece of isLooseText(value) ? value.parts : [value]) {
        if (!isTextual(piece)) throw notText(part);
        if (isKnownReference(piece)) flat.push(piece);
        else if (typeof flat.at(-1) === 'string') flat.push(`${flat.pop() as string}${piece as string}`);
        else flat.push(String(piece));
      }
    }
    const value = flat.every((piece) => typeof piece === 'string') ? flat.join('') : joined(flat);
    return { value, size, levels: deepest.levels, links: deepest.links };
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
