import { z, type core, type output, type ZodType } from 'zod';
import { TenonError } from '../../base/errors.js';
import { isPlainObject } from '../../base/plain-data.js';
import type { ConfigSchema } from '../../definition/bundle.js';
import type { Reference } from '../../definition/references.js';
import { derive, isSchema, mapShape, marksOf, type Marks, type Schema } from './zod.js';

/** Marks a copy, since other nodes may share the schema. */
function marked(schema: unknown, marks: Marks): Schema {
  if (!isSchema(schema)) {
    throw new TenonError('config-invalid', `${Object.keys(marks)[0]}() takes a schema of zod 4.`);
  }
  const copy = derive(schema, { tenon: { ...marksOf(schema), ...marks } });
  // Zod looks up `.describe()` text through `parent`.
  copy._zod.parent = schema;
  return copy;
}

/** A later layer replaces this node whole. */
export function replace<S extends ConfigSchema>(schema: S): S {
  return marked(schema, { replace: true }) as unknown as S;
}

/** Only one layer may set this node. */
export function once<S extends ConfigSchema>(schema: S): S {
  return marked(schema, { once: true }) as unknown as S;
}

/** An environment variable at this node stays a reference until boot. Its value is checked then, but no `refine` or `transform` runs on it. */
export function runtime<S extends ConfigSchema>(schema: S): ZodType<output<S> | Reference> {
  return marked(schema, { runtime: true }) as unknown as ZodType<output<S> | Reference>;
}

/**
 * Adds `enabled`, and takes `true`, `false` or null for the whole section. Unless `enabled` says so, the section is
 * off until a layer mentions it. A section that is off needs none of its keys.
 */
export function toggle<S extends ConfigSchema<object>>(
  schema: S,
  { enabled = false }: { enabled?: boolean } = {},
): ZodType<(output<S> & { enabled: true }) | (Partial<output<S>> & { enabled: false })> {
  if (!isSchema(schema) || schema._zod.def.type !== 'object') {
    const message = 'toggle() takes z.object(...) itself. Put .optional() and the like after it.';
    throw new TenonError('config-invalid', message);
  }
  const shape = schema._zod.def.shape!;
  const variant = (fields: object, flag: ZodType, changes?: object): Schema => {
    const descriptors = { ...Object.getOwnPropertyDescriptors(fields), enabled: { value: flag, enumerable: true } };
    return derive(schema, { shape: Object.defineProperties({ enabled: flag }, descriptors), ...changes });
  };
  const optional = mapShape(shape, (field) => z.optional(field as unknown as ZodType) as unknown as Schema);
  const variants = [variant(shape, z.literal(true)), variant(optional, z.literal(false), { checks: [] })];
  const normalise = (value: unknown): unknown => {
    if (value === null || typeof value === 'boolean') return { enabled: value ?? true };
    return isPlainObject(value) && value.enabled === undefined ? { ...value, enabled: true } : value;
  };
  const either = z.discriminatedUnion('enabled', variants as unknown as [core.$ZodTypeDiscriminable]);
  const section = variant(shape, z.boolean().default(enabled));
  const toggled = marked(z.preprocess(normalise, either), { toggle: { enabled, section } }) as unknown as ZodType;
  const result = toggled.prefault(enabled);
  const { description } = schema as { description?: string };
  return (description === undefined ? result : result.describe(description)) as never;
}
