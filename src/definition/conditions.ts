import type { Condition, VariableCondition } from '../annotations/decorators.js';
import { TenonError } from '../base/errors.js';
import { isPlainObject, listOf } from '../base/plain-data.js';
import { fits, variableIn, type VariableTest } from '../base/variable-tests.js';
import type { BuildSettings } from './build.js';

const FORMS = "Write an environment, '!environment', a list of those, or { env: 'NAME', is: 'value' }.";

const isText = (value: unknown): value is string => typeof value === 'string';
const isNegated = (name: string): boolean => name.startsWith('!');
export const quoted = (texts: readonly string[], word = 'or'): string =>
  texts.map((text) => JSON.stringify(text)).join(` ${word} `);

/** One of the plain names must be the environment, if there are any, and none of those with `!` may be. */
export function isInEnvironments(names: readonly string[], environment: string): boolean {
  if (names.includes(`!${environment}`)) return false;
  return names.includes(environment) || (names.length > 0 && names.every(isNegated));
}

function variableOf(when: Condition): VariableCondition | undefined {
  if (listOf(when).every(isText)) return undefined;
  const { env, is, ...others } = (isPlainObject(when) ? when : {}) as Partial<VariableCondition>;
  const hasValues = is === undefined ? !Object.hasOwn(Object(when) as object, 'is') : listOf(is).every(isText);
  if (isText(env) && env !== '' && hasValues && Object.keys(others).length === 0) return { env, is };
  throw new TenonError('invalid-definition', `"when" cannot be read. ${FORMS}`);
}

/** Answers each `when` of one build, and remembers what it was asked about variables. */
export class Conditions {
  readonly #tests = new Map<string, VariableTest>();

  constructor(private readonly settings: Pick<BuildSettings, 'environment' | 'env' | 'choices'>) {}

  get tests(): readonly VariableTest[] {
    return [...this.#tests.values()];
  }

  holds(when: Condition | undefined): boolean {
    if (when === undefined) return true;
    const { environment, env, choices } = this.settings;
    const variable = variableOf(when);
    if (!variable) return isInEnvironments(listOf(when as string), environment);
    const [name, values] = [variable.env, variable.is === undefined ? null : [...listOf(variable.is)]];
    const holds = fits(choices?.has(name) ? choices.get(name) : variableIn(env, name), values);
    this.#tests.set(JSON.stringify([name, values]), [name, values, holds]);
    return holds;
  }

  /** Why a service with this `when` is absent. It follows the service's name, and shows no variable's value. */
  whyNot(when: Condition): string {
    const { environment } = this.settings;
    const variable = variableOf(when);
    if (variable) {
      const { env, is } = variable;
      return `exists only where ${env} is ${is === undefined ? 'set' : quoted(listOf(is))}`;
    }
    const names = listOf(when as string);
    if (names.includes(`!${environment}`)) return `does not exist in "${environment}"`;
    const listed = names.filter((name) => !isNegated(name)).map((name) => `"${name}"`);
    return `exists only in ${listed.join(', ') || 'no environment'}, and this is "${environment}"`;
  }
}
