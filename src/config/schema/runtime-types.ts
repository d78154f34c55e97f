import { asYaml, type Variable } from '../variables.js';
import { coreOf, wrappersOf, type Schema } from './zod.js';

/** By the type of a node: what to call it, and the processors that give it. */
const WANTED: Readonly<Record<string, readonly [name: string, ...processors: string[]]>> = {
  string: ['text', 'string', 'trim', 'base64', 'file'],
  number: ['a number', 'int', 'float'],
  boolean: ['true or false', 'bool', 'not'],
  array: ['a list', 'csv', 'json'],
  object: ['a map', 'json'],
  record: ['a map', 'json'],
};

/** No schema will see the value of a variable at a `runtime` node, but its last processor tells its type. */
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
