import type { Build } from '../definition/build.js';
import type { Bundle } from '../definition/bundle.js';
import { evaluate } from './schema/evaluate.js';
import { listConfig } from './schema/listing.js';
import type { Schema } from './schema/zod.js';

/** What `load` gets. Undefined if the config is invalid: the faults are then among the build's problems. */
export function configOf(build: Build, { name, schema }: Bundle): { readonly value: unknown } | undefined {
  const { problems, config, merged } = evaluate(schema, build.config.get(name) ?? [], build, { bundle: name });
  for (const problem of problems) build.problems.push(problem);
  if (merged || problems.length === 0)
    build.configListings.set(name, () => listConfig(schema as unknown as Schema, merged, build.secrets));
  return problems.length > 0 ? undefined : { value: config };
}
