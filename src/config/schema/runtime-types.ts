import { asYaml, type Variable } from '../variables.js';
import { coreOf, wrappersOf, type Schema } from './zod.js';

/** For each zod type: its name in messages, and the env processors that produce it. */
const WANTED: Readonly<Record<string, readonly [name: string, ...processors: string[]]>> = {
  string: ['text', 'string', 'trim', 'base64', 'file'],
  number: ['a number', 'int', 'float'],
  boolean: ['true or false', 'bool', 'not'],
  array: ['a list', 'csv', 'json'],
  object: ['a map', 'json'],
  record: ['a map', 'json'],
};

/**
 * The fault if a `runtime` variable has the wrong type. Its value is not known yet, so this goes by its outermost
 * processor: `env(int:PORT)` gives a number.
 */
export function runtimeMismatch(schema: Schema, variable: Variable): string | undefined {
  const { type } = coreOf(schema);
  if (!Object.hasOwn(WANTED, type) || wrappersOf(schema).some(({ _zod }) => _zod.def.type === 'pipe')) return undefined;
  const [wanted, ...processors] = WANTED[type]!;
  const steps = variable.kind === 'env' ? variable.expression.replace(/^(default:[^:]*:)+/, '').split(':') : [];
  const last = steps.length > 1 ? steps[0]! : 'string';
  const given = Object.values(WANTED).find(([, ...own]) => own.includes(last));
  if (!given || processors.includes(last)) return undefined;
  const fix =
    variable.kind === 'env' ? `Write env(${processors[0]}:${steps.at(-1)}).` : 'Use one variable as the whole value.';
  return `must be ${wanted}, but ${asYaml(variable)} gives ${given[0]}. ${fix}`;
}
