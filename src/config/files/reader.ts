import { TenonError, type Location } from '../../base/errors.js';
import { didYouMean } from '../../base/nearest.js';
import type { Build } from '../../definition/build.js';
import { ParameterResolver } from '../../definition/parameters.js';
import { keyed } from '../../definition/references.js';
import { OLD_BOOLEAN } from '../schema/messages.js';
import { variablesIn } from '../schema/setting.js';
import { FileFault, isNull, placeOf, textIn, type Data } from './data.js';
import { parseText } from './placeholders.js';

const NO_ENTRIES: ReadonlyMap<string, Data> = new Map();

/** Gives a `TenonError` this location, unless it has one. */
const located = (error: unknown, at: Location): unknown =>
  error instanceof TenonError && !(error instanceof FileFault) && !('problems' in error)
    ? Object.assign(new FileFault(error.code, error.message, placeOf(at)), 'cause' in error && { cause: error.cause })
    : error;

export function atLineOf<T>(data: Location, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw located(error, data);
  }
}

/** As `atLineOf`, for a step that is asynchronous. */
export const rejectingAt = <T>(data: Location, step: Promise<T>): Promise<T> =>
  step.catch((error: unknown) => Promise.reject(located(error, data) as Error));

/** An object whose keys may hold parameters. */
export function objectOf(data: Location, entries: readonly (readonly [string, unknown])[]): unknown {
  const parsed = entries.map(([key, value]) => [atLineOf(data, () => parseText(key)), value] as const);
  return parsed.every(([key]) => typeof key === 'string') ? Object.fromEntries(parsed) : keyed(parsed);
}

/** Reads typed values from a parsed file. A value of the wrong form is a fault at its line. */
export class DataReader {
  constructor(
    private readonly build: Pick<Build, 'parameters' | 'locations' | 'problems'>,
    private readonly code: string,
  ) {}

  fault(data: Location, message: string): FileFault {
    return new FileFault(this.code, message, placeOf(data));
  }

  warn(data: Location, message: string): void {
    this.build.problems.warn(this.build.locations.problem('config-ambiguous', message, placeOf(data)));
  }

  /** `key:` with no value counts as an empty map. */
  map(data: Data | undefined, what: string): ReadonlyMap<string, Data> {
    if (!data || isNull(data)) return NO_ENTRIES;
    if (data.kind === 'map' && !data.tag) return data.entries;
    const hint = /^[^\s:]+[:=]\S/.test(textIn(data) ?? '') ? ' Put a colon and a space after a key.' : '';
    throw this.fault(data, `${what} must be a map of keys and values.${hint}`);
  }

  /** A map with only these keys. `refused` says what to use in place of a key that Symfony has. */
  fields(
    data: Data | undefined,
    what: string,
    keys: readonly string[],
    refused: Readonly<Record<string, string>> = {},
  ): ReadonlyMap<string, Data> {
    const entries = this.map(data, what);
    for (const [key, value] of entries) {
      if (keys.includes(key)) continue;
      if (Object.hasOwn(refused, key)) throw this.fault(value, `Tenon does not support "${key}". ${refused[key]}`);
      const hint = didYouMean(key, keys) || ` The keys here are: ${keys.join(', ')}.`;
      throw this.fault(value, `${what} has the unknown key "${key}".${hint}`);
    }
    return entries;
  }

  list(data: Data | undefined, what: string): readonly Data[] {
    if (!data || isNull(data)) return [];
    if (data.kind === 'list' && !data.tag) return data.items;
    throw this.fault(data, `${what} must be a list.`);
  }

  oneOrMany(data: Data | undefined, what: string): readonly Data[] {
    return data && textIn(data) !== undefined ? [data] : this.list(data, what);
  }

  /** A text that is not empty, taken literally: `%name%` is not filled in. */
  text(data: Data, what: string): string {
    const text = textIn(data);
    if (text) return text;
    throw this.fault(data, `${what} must be a text that is not empty.`);
  }

  /** A value that is needed while loading. The parameters set so far are filled in, and a variable is an error. */
  resolved(data: Data): unknown {
    const value = atLineOf(data, () => new ParameterResolver(this.build.parameters.values).resolve(this.value(data)));
    const [variable] = variablesIn(value);
    if (!variable) return value;
    throw this.fault(
      data,
      `${variable} is read at boot, and this value is needed before. Use a parameter, or "when@".`,
    );
  }

  resolvedText(data: Data, what: string): string {
    const value = this.resolved(data);
    if (typeof value === 'string' && value !== '') return value;
    throw this.fault(data, `${what} must be a text that is not empty.`);
  }

  flag(data: Data, what: string): boolean {
    const value = this.resolved(data);
    if (typeof value === 'boolean') return value;
    const hint = typeof value === 'string' && OLD_BOOLEAN.test(value) ? ` In YAML 1.2 "${value}" is text.` : '';
    throw this.fault(data, `${what} must be true or false.${hint}`);
  }

  number(data: Data, what: string): number {
    const value = this.resolved(data);
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    throw this.fault(data, `${what} must be a number.`);
  }

  /** Warns of an unquoted `no` or `off`: it is a truthy text, and no schema checks parameters or arguments. */
  warnOfOldBoolean(data: Data): void {
    if (data.kind !== 'scalar' || !data.unquoted || !OLD_BOOLEAN.test(String(data.value))) return;
    this.warn(data, `${data.value} is read as text, not as a boolean. Write true or false, or put it in quotes.`);
  }

  /** Plain data, with `%name%` and `%env(NAME)%` turned into references. `prepare` sees each text first. */
  value(data: Data, prepare?: (text: string, data: Data) => string): unknown {
    if (data.tag) {
      throw this.fault(data, `The tag ${data.tag} means nothing here. A text that starts with "!" needs quotes.`);
    }
    if (data.kind === 'list') return data.items.map((item) => this.value(item, prepare));
    if (data.kind === 'map') {
      const entries = [...data.entries].map(([key, item]) => [key, this.value(item, prepare)] as const);
      return objectOf(data, entries);
    }
    const { value } = data;
    return typeof value === 'string' ? atLineOf(data, () => parseText(prepare?.(value, data) ?? value)) : value;
  }
}
