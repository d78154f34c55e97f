import { WiringError } from '../base/errors.js';
import { sourceOfLayer, type Surroundings } from '../definition/bundle-config.js';
import type { ConfigSchema } from '../definition/bundle.js';
import { Locations } from '../definition/origin.js';
import { evaluate } from './schema/evaluate.js';

/** The options of `processConfig`. */
export interface ProcessConfigOptions {
  /** The values for `param()`, on top of those of the build or the file that the layers come from. */
  parameters?: Readonly<Record<string, unknown>>;
  /** The values for `env()`. Default: those of the build that the layers come from, else `process.env`. */
  env?: Readonly<Record<string, string | undefined>>;
}

/**
 * Merges raw layers as the schema directs (objects and records by key, arrays by appending, the rest by the last
 * one), then validates once. An unknown key is an error except in a loose object. Throws a `WiringError`.
 */
export function processConfig<S extends ConfigSchema>(
  schema: S,
  layers: readonly unknown[],
  options?: ProcessConfigOptions & { branch?: undefined },
): S['_zod']['output'];
/** With `branch`, such as `servers.*.port`, it validates only that part, and the result holds nothing else. */
export function processConfig(
  schema: ConfigSchema,
  layers: readonly unknown[],
  options: ProcessConfigOptions & { branch?: string | undefined },
): unknown;
export function processConfig(
  schema: ConfigSchema,
  layers: readonly unknown[],
  { parameters = {}, env, branch }: ProcessConfigOptions & { branch?: string | undefined } = {},
): unknown {
  if (!Array.isArray(layers)) {
    const message = 'processConfig() takes a list of layers. Write [layer].';
    throw new WiringError([{ code: 'config-invalid', message }]);
  }
  const sources = layers.map(sourceOfLayer);
  const builds = [...new Set(sources.flatMap((source) => source?.build ?? []))];
  const [build] = builds;
  const given = Object.entries(parameters).map(([name, value]) => [name, { value }] as const);
  const surroundings: Surroundings = {
    parameters: new Map([...builds.flatMap((it) => [...it.parameters]), ...given]),
    settings: { env: env ?? build?.settings.env ?? process.env },
    envProcessors: build?.envProcessors ?? new Map(),
    locations: build?.locations ?? new Locations(process.cwd()),
    buildTimeVariables: build?.buildTimeVariables ?? [],
    secrets: build?.secrets ?? new Map(),
  };
  const located = layers.map((value: unknown, index) => ({ ...sources[index]?.layer, value }));
  const { bundle } = sources.find(Boolean) ?? {};
  const { problems, config } = evaluate(schema, located, surroundings, bundle, branch ? branch.split('.') : []);
  if (problems.length > 0) throw new WiringError(problems);
  return config;
}
