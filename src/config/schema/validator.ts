import { isVariable } from '../variables.js';
import { derive, isPreprocess, mapShape, marksOf, type Payload, type Schema } from './zod.js';

/** Wraps a value that `z.preprocess` already ran on during merging, so that validation does not run it again. */
export class Preprocessed {
  constructor(readonly value: unknown) {}
}

/** Ties a value to the union option that merged it. Otherwise zod might pick an earlier option and drop keys. */
export class Chosen {
  constructor(
    readonly option: Schema,
    readonly value: unknown,
  ) {}
}

const CHILDREN = ['innerType', 'catchall', 'element', 'valueType', 'rest', 'left', 'right', 'in', 'out'] as const;
const LISTS = ['options', 'items'] as const;

const validators = new WeakMap<Schema, Schema>();

function withShortcut(schema: Schema, shortcut: (payload: Payload) => Payload | undefined): Schema {
  const copy = derive(schema, {});
  copy._zod.run = (payload, context) => shortcut(payload) ?? schema._zod.run(payload, context);
  return copy;
}

/** Makes a union parse a `Chosen` value with its option alone. The union's own refinements still run afterwards. */
function honourChoice({ _zod: union }: Schema): void {
  const { parse, run } = union;
  union.parse = (payload, context) => {
    const { value } = payload;
    if (!(value instanceof Chosen)) return parse(payload, context);
    return validatorOf(value.option)._zod.run(Object.assign(payload, { value: value.value }), context);
  };
  if (run === parse) union.run = union.parse;
}

function rebuild(schema: Schema): Schema {
  const { def } = schema._zod;
  const changes: Record<string, unknown> = {};
  for (const field of CHILDREN) if (def[field]) changes[field] = validatorOf(def[field]);
  for (const field of LISTS) if (def[field]) changes[field] = def[field].map(validatorOf);
  if (def.type === 'object') changes.shape = mapShape(def.shape!, validatorOf);
  if (def.type === 'lazy') changes.getter = () => validatorOf(schema._zod.innerType!);
  if (isPreprocess(schema)) {
    changes.in = withShortcut(def.in!, (payload) =>
      payload.value instanceof Preprocessed ? Object.assign(payload, { value: payload.value.value }) : undefined,
    );
  }
  const result = Object.keys(changes).length > 0 ? derive(schema, changes) : schema;
  if (def.options && def.discriminator === undefined) honourChoice(result);
  return marksOf(schema).runtime
    ? withShortcut(result, (payload) => (isVariable(payload.value) ? payload : undefined))
    : result;
}

/** A copy of the schema for merged input: it preprocesses nothing twice, and accepts variables at `runtime` nodes. */
export function validatorOf(schema: Schema): Schema {
  if (!validators.has(schema)) validators.set(schema, rebuild(schema));
  return validators.get(schema)!;
}
