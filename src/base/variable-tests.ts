import type { BootOptions } from './container.js';

/** What a `when` asked of a variable, and the answer. With null for the values, any but the empty one fits. */
export type VariableTest = readonly [name: string, values: readonly string[] | null, holds: boolean];

export const fits = (value: string | undefined, values: VariableTest[1]): boolean =>
  values ? values.includes(value!) : !!value;

export const variableIn = (env: NonNullable<BootOptions['env']>, name: string): string | undefined =>
  Object.hasOwn(env, name) ? env[name] : undefined;

/** The names of the variables that now give another answer. */
export function changedIn(env: BootOptions['env'], tests: readonly VariableTest[]): string[] {
  const variables = env ?? globalThis.process?.env ?? {};
  const changed = tests.filter(([name, values, holds]) => fits(variableIn(variables, name), values) !== holds);
  return [...new Set(changed.map(([name]) => name))];
}
