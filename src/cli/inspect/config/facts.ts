import { globalRegistry } from 'zod';
import { isRuntime, marksOf, wrappersOf, type Schema } from '../../../config/schema/zod.js';

/** Each bundle's schema, by the bundle's name. */
export type BundleSchemas = ReadonlyMap<string, Schema | undefined>;

/** What a schema says about one key, through all its wrappers. */
export interface Facts {
  /** The schema without those wrappers. */
  readonly core: Schema;
  readonly description: string | undefined;
  readonly default: unknown;
  readonly required: boolean;
  readonly nullable: boolean;
  readonly toggle: { readonly enabled: boolean } | undefined;
  /** Whether `z.preprocess` runs first, so that more forms may be valid than the schema shows. */
  readonly preprocessed: boolean;
  readonly notes: readonly string[];
}

function isRequired(schema: Schema): boolean {
  try {
    return schema.safeParse(undefined).error !== undefined;
  } catch {
    return true;
  }
}

const descriptionOf = (schema: Schema): string | undefined =>
  (schema as { description?: string }).description ?? globalRegistry.get(schema as never)?.description;

export function factsOf(schema: Schema): Facts {
  const chain = wrappersOf(schema);
  const definitions = chain.map(({ _zod }) => _zod.def as Schema['_zod']['def'] & { defaultValue?: unknown });
  const marks = chain.map(marksOf);
  const toggle = marks.find((it) => it.toggle)?.toggle;
  const notes = {
    'may hold a variable that is read at boot': isRuntime(schema),
    'a later layer replaces it whole': marks.some((it) => it.replace),
    'only one layer may set it': marks.some((it) => it.once),
  };
  return {
    core: chain.at(-1)!,
    description: chain.map(descriptionOf).find(Boolean),
    default: definitions.find(({ type }) => type === 'default' || type === 'prefault')?.defaultValue,
    required: isRequired(schema),
    nullable: definitions.some(({ type }) => type === 'nullable'),
    toggle,
    preprocessed: !toggle && definitions.some((it) => it.in?._zod.def.type === 'transform'),
    notes: Object.entries(notes).flatMap(([note, holds]) => (holds ? note : [])),
  };
}

/** A recursive schema may be made anew at each level, so no walk goes deeper than this. */
export const DEEPEST = 12;
