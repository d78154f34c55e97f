// Generated code imports this entry only if the application reads variables.
import { WiringError, type Location, type Problem } from '../base/errors.js';
import type { BootOptions } from '../base/container.js';
import type { Processor } from '../base/processors.js';
import { meet, Unmet, type Demand } from '../base/rules.js';
import { revealingTexts } from '../base/secrets.js';

export {
  asBase64,
  asBool,
  asCsv,
  asFloat,
  asInt,
  asJson,
  asNot,
  asOneOf,
  asString,
  asTrim,
} from '../base/processors.js';

/** A processor, or the value for `default:`. */
export type Step = Processor | { readonly or: unknown };

export interface Reading {
  /** What stands in for a variable that is not set, before any processor runs. */
  readonly unset?: unknown;
  /** Whether it may stay unset. Then it is undefined. */
  readonly optional?: boolean;
  /** The text that counts as not set. */
  readonly blank?: '';
  readonly location?: Location;
}

/** Reads the variables of one boot, and keeps every fault for one report. No value goes into a message. */
export class Variables {
  readonly #env: NonNullable<BootOptions['env']>;
  /** By message, so that each is told once. */
  readonly problems = new Map<string, Problem>();
  readonly #texts: string[] = [];

  constructor(env: BootOptions['env']) {
    this.#env = env ?? globalThis.process?.env ?? {};
  }

  /** The steps run in order, so they are the reverse of how `json:base64:NAME` is written. */
  read(name: string, steps: readonly Step[] = [], { unset, optional, blank, location }: Reading = {}): unknown {
    const fault = (code: string, message: string): undefined =>
      void this.problems.set(message, { code, message, location });
    let value: unknown = Object.hasOwn(this.#env, name) ? this.#env[name] : undefined;
    const isSet = value !== undefined && value !== blank;
    if (isSet) this.note(value);
    else value = unset;
    for (const step of steps) {
      if ('or' in step) {
        if (value === undefined || value === null || value === '') value = step.or;
      } else if (value !== undefined && value !== null) {
        const [expected, parse] = step;
        try {
          // What `json:` or `csv:` made is for a user's own processor. The built-in ones throw on it.
          value = parse(typeof value === 'object' ? (value as unknown as string) : String(value));
          if (isSet) this.note(value);
        } catch {
          return fault('env-invalid', `The variable ${name} must be ${expected}.`);
        }
      }
    }
    if (value !== undefined || (optional && !isSet)) return value;
    const cause = isSet ? 'leads to no file or value' : 'is not set';
    return fault('env-not-found', `The variable ${name} ${cause}. Set it, or give it a default.`);
  }

  /** Keeps the value out of messages. */
  note(value: unknown): void {
    for (const text of revealingTexts(value)) this.#texts.push(text);
  }

  /** Throws if any variable was missing or invalid. Returns the texts to hide in messages. */
  finish(): string[] {
    if (this.problems.size > 0) throw new WiringError([...this.problems.values()]);
    return this.#texts;
  }
}

/** The value of a `runtime(...)` key, which is made from the variables in `parts`, checked against its schema's rules. */
export function checked(
  variables: Variables,
  parts: Readonly<Record<string, unknown>>,
  value: unknown,
  demands: readonly Demand[],
  location?: Location,
): unknown {
  // Null is what `default:` gives for "none". An undefined part has a fault of its own.
  if (value === null || Object.values(parts).includes(undefined)) return value;
  for (const { key, rules } of demands) {
    try {
      const before: unknown = value;
      value = meet(value, rules);
      if (value !== before) variables.note(value);
    } catch (error) {
      if (!(error instanceof Unmet)) throw error;
      const message = `The value of "${key}", which comes from the variable ${Object.keys(parts).join(' and ')}, must be ${error.message}.`;
      return void variables.problems.set(message, { code: 'env-invalid', message, location });
    }
  }
  return value;
}

/** `resolve:` fills in `%name%`, `%env(NAME)%` and `%%`. What it fills in is not searched again. */
export function asResolved(variables: Variables, parameters: Pick<Map<string, unknown>, 'get' | 'has'>): Processor {
  const fill = (_: string, name: string | undefined): string => {
    if (name === undefined) return '%';
    const variable = /^env\(([^:]+)\)$/.exec(name)?.[1];
    const value = (variable && variables.read(variable, [], { optional: true })) ?? parameters.get(name);
    if (value === undefined && !parameters.has(name)) throw new Error();
    return String((value as string | null) ?? '');
  };
  const expected = 'text in which each %name% is a parameter that holds text or a number. Write %% for a percent sign';
  return [expected, (text) => text.replace(/%%|%([^%\s]+)%/g, fill)];
}
