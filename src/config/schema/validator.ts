import { isVariable } from '../variables.js';
import { derive, isPreprocess, mapShape, marksOf, type Parsed, type Payload, type Schema } from './zod.js';

/** A value for each pair of a schema and its input. */
class Findings<T> {
  readonly #bySchema = new Map<Schema, Map<unknown, { readonly found: T }>>();

  set(schema: Schema, input: unknown, found: T): void {
    this.#bySchema.set(schema, (this.#bySchema.get(schema) ?? new Map<unknown, { found: T }>()).set(input, { found }));
  }

  get(schema: Schema, input: unknown): { readonly found: T } | undefined {
    return this.#bySchema.get(schema)?.get(input);
  }
}

/**
 * Validates merged config. What merging found out stands here, beside the data, so that the schema's own callbacks see
 * only plain values.
 */
export class Validator {
  /** What `z.preprocess` gave, merged, so that it does not run again on its own result. */
  readonly preprocessed = new Findings<unknown>();
  /** The option of a union that merged the value. Otherwise zod might pick an earlier one, and drop keys. */
  readonly chosen = new Findings<Schema>();
  readonly #copies = new Map<Schema, Schema>();

  parse(schema: Schema, input: unknown): Parsed {
    return this.#copyOf(schema).safeParse(input);
  }

  readonly #copyOf = (schema: Schema): Schema => {
    if (!this.#copies.has(schema)) this.#copies.set(schema, this.#rebuild(schema));
    return this.#copies.get(schema)!;
  };

  #rebuild(schema: Schema): Schema {
    const { def } = schema._zod;
    const changes: Record<string, unknown> = {};
    for (const field of CHILDREN) if (def[field]) changes[field] = this.#copyOf(def[field]);
    for (const field of LISTS) if (def[field]) changes[field] = def[field].map(this.#copyOf);
    if (def.type === 'object') changes.shape = mapShape(def.shape!, this.#copyOf);
    if (def.type === 'lazy') changes.getter = () => this.#copyOf(schema._zod.innerType!);
    if (isPreprocess(schema)) {
      changes.in = withShortcut(def.in!, (payload) => {
        const known = this.preprocessed.get(schema, payload.value);
        return known && Object.assign(payload, { value: known.found });
      });
    }
    const copy = Object.keys(changes).length > 0 ? uncompiled(derive(schema, changes)) : schema;
    if (def.options) this.#honourChoice(schema, copy);
    return marksOf(schema).runtime
      ? withShortcut(copy, (payload) => (isVariable(payload.value) ? payload : undefined))
      : copy;
  }

  /** The union's own refinements still run afterwards. */
  #honourChoice(schema: Schema, { _zod: copy }: Schema): void {
    const { parse, run } = copy;
    copy.parse = (payload, context) => {
      const option = this.chosen.get(schema, payload.value)?.found;
      return option ? this.#copyOf(option)._zod.run(payload, context) : parse(payload, context);
    };
    if (run === parse) copy.run = copy.parse;
  }
}

const CHILDREN = ['innerType', 'catchall', 'element', 'valueType', 'rest', 'left', 'right', 'in', 'out'] as const;
const LISTS = ['options', 'items'] as const;

/** `zod/compile` makes its code from the definitions alone, and would pass over what is changed here. */
function uncompiled(schema: Schema): Schema {
  schema._zod.run = schema._zod.run.__originalRun ?? schema._zod.run;
  return schema;
}

function withShortcut(schema: Schema, shortcut: (payload: Payload) => Payload | undefined): Schema {
  const copy = derive(schema, {});
  copy._zod.run = (payload, context) => shortcut(payload) ?? schema._zod.run(payload, context);
  return copy;
}
