import { TenonError } from '../base/errors.js';
import { didYouMean } from '../base/nearest.js';
import { PROCESSORS } from '../base/processors.js';

export type EnvProcessor = (text: string) => unknown;

export type EnvStep =
  | { readonly kind: 'built-in'; readonly name: string }
  | { readonly kind: 'file' }
  | { readonly kind: 'resolve' }
  /** With no parameter the default is null. */
  | { readonly kind: 'default'; readonly parameter: string | undefined }
  | { readonly kind: 'custom'; readonly name: string; readonly process: EnvProcessor };

export interface EnvExpression {
  readonly name: string;
  /** In the order in which they run: from the variable outwards. */
  readonly steps: readonly EnvStep[];
}

/** The processors for which an empty variable takes its default, if it has one. */
export const NEVER_BLANK: readonly string[] = ['int', 'float', 'bool', 'not'];

const MAX_PROCESSORS = 32;
const MAX_NESTED_DEFAULTS = 100;

/** Throws if too many variables are each other's defaults. `count` has the outermost and the innermost. */
export function checkNestedDefaults(count: number): void {
  if (count <= MAX_NESTED_DEFAULTS) return;
  const message = `More than ${MAX_NESTED_DEFAULTS} variables are each other's defaults. Shorten the chain.`;
  throw new TenonError('limit-exceeded', message);
}

/** The name of the parameter that gives a variable its value when it is not set. */
export const unsetParameterOf = (name: string): string => `env(${name})`;

/** How messages describe the text that a user's processor can read. */
export const expectedBy = (processor: string): string => `what "${processor}:" accepts`;
export const EXPECTED_BY_FILE = 'the path of a readable text file in UTF-8 or UTF-16';

/** Reads `json:base64:NAME`. A user's processor takes the place of a built-in one of its name. */
export function parseEnvExpression(expression: string, custom: ReadonlyMap<string, EnvProcessor>): EnvExpression {
  const parts = String(expression).split(':');
  const name = parts.pop()!;
  if (parts.length > MAX_PROCESSORS) {
    const message = `A variable has more than ${MAX_PROCESSORS} processors. Write one of your own.`;
    throw new TenonError('limit-exceeded', message);
  }
  if (!/^[^\s%()=]+$/.test(name)) {
    const message = `env(${expression}) does not end in a variable's name. Write it as env(int:PORT).`;
    throw new TenonError('env-invalid', message);
  }
  const steps: EnvStep[] = [];
  for (let processor = parts.shift(); processor !== undefined; processor = parts.shift()) {
    const process = custom.get(processor);
    if (process) steps.unshift({ kind: 'custom', name: processor, process });
    else if (processor === 'file' || processor === 'resolve') steps.unshift({ kind: processor });
    else if (Object.hasOwn(PROCESSORS, processor)) steps.unshift({ kind: 'built-in', name: processor });
    else if (processor === 'default' && parts.length > 0)
      steps.unshift({ kind: 'default', parameter: parts.shift() || undefined });
    else if (processor === 'default') {
      const forms = `env(default:a_parameter:${name}), or env(default::${name}) for null`;
      throw new TenonError('env-invalid', `env(${expression}) does not say what the default is. Write ${forms}.`);
    } else {
      const known = [...Object.keys(PROCESSORS), 'file', 'resolve', 'default', ...custom.keys()];
      const hint = didYouMean(processor, known) || ` Use one of ${known.join(', ')}, or add it with addEnvProcessor().`;
      const message = `env(${expression}) has the unknown processor "${processor}".${hint}`;
      throw new TenonError('env-unknown-processor', message);
    }
  }
  return { name, steps };
}
