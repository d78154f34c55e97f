import { asYaml, type Variable } from '../variables.js';
import { converts, defaultOf, isJson, isRewritten, typeOf } from './runtime-rules.js';
import { marksOf, wrappersOf, type Schema } from './zod.js';

/** For each zod type: its name in messages, and the env processors that produce it. */
const WANTED: Readonly<Record<string, readonly [name: string, ...processors: string[]]>> = {
  string: ['text', 'string', 'trim', 'base64', 'file', 'resolve'],
  number: ['a number', 'int', 'float'],
  boolean: ['true or false', 'bool', 'not'],
  array: ['a list', 'csv', 'json'],
  tuple: ['a list', 'csv', 'json'],
  object: ['a map', 'json'],
  record: ['a map', 'json'],
};

/** The schema's own code, such as a transform, cannot run at boot. */
const UNCONVERTED =
  'is converted by its schema, which does not happen to a variable at a runtime() key. ' +
  'Convert it with a processor, as in env(int:NAME), or leave runtime() out to read it while building.';

const NEEDS_CODE =
  "has a value that only its schema's code can make, which does not run on a variable at a runtime() key. " +
  'Convert it with an env processor of your own, or leave runtime() out to read it while building.';

/** The types of zod that neither text nor JSON has. */
const BEYOND_JSON = ['date', 'bigint', 'set', 'map', 'symbol', 'file', 'function', 'promise', 'transform'];

const isOpen = ({ _zod }: Schema): boolean => ['any', 'unknown'].includes(_zod.def.type);
const isPipe = ({ _zod }: Schema): boolean => _zod.def.type === 'pipe';

/** Whether the schema, or one within it, gives a value that only its own code can make. */
function needsCode(schema: Schema, seen = new Set<Schema>()): boolean {
  if (seen.has(schema) || marksOf(schema).toggle) return false;
  seen.add(schema);
  const { def, innerType } = schema._zod;
  if (BEYOND_JSON.includes(def.type) || def.transform || isRewritten(schema)) return true;
  const fields = Object.values(def.shape ?? {});
  if (def.items?.some((item) => defaultOf(item) !== undefined)) return true;
  if (fields.map(defaultOf).some((it) => it !== undefined && !isJson(it))) return true;
  const { element, valueType, rest, catchall, left, right, out, items = [], options = [] } = def;
  const within = [innerType ?? def.innerType, element, valueType, rest, catchall, left, right, def.in, out];
  return [...within, ...items, ...options, ...fields].some((it) => it && needsCode(it, seen));
}

/**
 * The fault if a `runtime` variable has the wrong type. Its value is not known yet, so this goes by its outermost
 * processor: `env(int:PORT)` gives a number.
 */
export function runtimeMismatch(schema: Schema, variable: Variable): string | undefined {
  const steps = variable.kind === 'env' ? variable.expression.replace(/^(default:[^:]*:)+/, '').split(':') : [];
  const last = steps.length > 1 ? steps[0]! : 'string';
  const given = Object.values(WANTED).find(([, ...own]) => own.includes(last));
  const pipe = wrappersOf(schema).find((it) => isPipe(it) && converts(it))?._zod.def;
  if (pipe && steps.length <= 1 && (pipe.transform || typeOf(pipe.out!) !== 'string' || !isOpen(pipe.in!)))
    return UNCONVERTED;
  // A processor stands in for a pipe's conversion, and one of the user's may give anything.
  const result = pipe?.out ?? schema;
  if (given && result._zod.def.type !== 'transform' && needsCode(result)) return NEEDS_CODE;
  if (pipe) return undefined;
  const type = typeOf(schema);
  if (!Object.hasOwn(WANTED, type)) return undefined;
  const [wanted, ...processors] = WANTED[type]!;
  if (!given || processors.includes(last)) return undefined;
  const fix =
    variable.kind === 'env' ? `Write env(${processors[0]}:${steps.at(-1)}).` : 'Use one variable as the whole value.';
  return `must be ${wanted}, but ${asYaml(variable)} gives ${given[0]}. ${fix}`;
}
