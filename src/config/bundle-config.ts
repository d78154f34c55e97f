import type { Build } from '../definition/build.js';
import type { Bundle } from '../definition/bundle.js';
import { evaluate } from './schema/evaluate.js';
import { listConfig } from './schema/listing.js';
import type { Schema } from './schema/zod.js';

type Valid = { readonly value: unknown } | undefined;

/** The config for a bundle's `load` hook. If it is invalid, adds the problems to the build and returns undefined. */
export function configOf(build: Pick<Build, 'config' | 'problems'>, { name, schema }: Bundle): Valid {
  let valid: Valid;
  build.config.merge(name, (layers, around) => {
    const { problems, config, merged } = evaluate(schema, layers, around, name);
    for (const problem of problems) build.problems.add(problem);
    if (problems.length === 0) valid = { value: config };
    return (merged ?? valid) && (() => listConfig(schema as unknown as Schema, merged, around.secrets));
  });
  return valid;
}
