import { asYaml, type Variable } from '../variables.js';
import { isPreprocess, wrappersOf, type Schema } from './zod.js';

/** For each zod type: its name in messages, and the env processors that produce it. */
const WANTED: Readonly<Record<string, readonly [name: string, ...processors: string[]]>> = {
  string: ['text', 'string', 'trim', 'base64', 'file', 'resolve'],
  number: ['a number', 'int', 'float'],
  boolean: ['true or false', 'bool', 'not'],
  array: ['a list', 'csv', 'json'],
  object: ['a map', 'json'],
  record: ['a map', 'json'],
};

/** The code of a transform or a codec cannot run at boot. */
const UNCONVERTED =
  'is converted by its schema, which does not happen to a variable at a runtime() key. ' +
  'Convert it with a processor, as in env(int:NAME), or leave runtime() out to read it while building.';

function typeOf(schema: Schema): string {
  const { def, values } = wrappersOf(schema).at(-1)!._zod;
  const types = new Set([...(values ?? [])].map((value) => typeof value));
  return ['enum', 'literal'].includes(def.type) && types.size === 1 ? [...types][0]! : def.type;
}

function convertsText(schema: Schema): boolean {
  const pipe = wrappersOf(schema).find((it) => it._zod.def.type === 'pipe' && !isPreprocess(it))?._zod.def;
  return pipe !== undefined && (pipe.transform !== undefined || typeOf(pipe.out!) !== 'string');
}

/**
 * The fault if a `runtime` variable has the wrong type. Its value is not known yet, so this goes by its outermost
 * processor: `env(int:PORT)` gives a number.
 */
export function runtimeMismatch(schema: Schema, variable: Variable): string | undefined {
  const steps = variable.kind === 'env' ? variable.expression.replace(/^(default:[^:]*:)+/, '').split(':') : [];
  if (wrappersOf(schema).some(({ _zod }) => _zod.def.type === 'pipe'))
    return steps.length <= 1 && convertsText(schema) ? UNCONVERTED : undefined;
  const type = typeOf(schema);
  if (!Object.hasOwn(WANTED, type)) return undefined;
  const [wanted, ...processors] = WANTED[type]!;
  const last = steps.length > 1 ? steps[0]! : 'string';
  const given = Object.values(WANTED).find(([, ...own]) => own.includes(last));
  if (!given || processors.includes(last)) return undefined;
  const fix =
    variable.kind === 'env' ? `Write env(${processors[0]}:${steps.at(-1)}).` : 'Use one variable as the whole value.';
  return `must be ${wanted}, but ${asYaml(variable)} gives ${given[0]}. ${fix}`;
}
