import { didYouMean } from '../../../base/nearest.js';
import { isSchema, type Schema } from '../../../config/schema/zod.js';
import type { ReadonlyBuild } from '../../../definition/build.js';
import type { ConfigListing } from '../../../definition/bundle-config.js';
import { activeBundles } from '../../../kernel/bundles.js';
import { environmentOf, type KernelOptions } from '../../../kernel/options.js';
import type { BundleSchemas } from '../config/facts.js';
import { fileSchemaOf } from '../config/json-schema.js';
import { referenceOf } from '../config/reference.js';
import { failure, problemsOf } from '../failure.js';
import type { Tasks } from '../protocol.js';
import type { Config, JsonSchema } from '../results.js';
import type { Session } from '../session.js';
import { HIDDEN, plainData } from '../format.js';

type Input = Tasks['config']['input'];

function named<T>(bundles: ReadonlyMap<string, T>, name: string | undefined, where = ''): ReadonlyMap<string, T> {
  if (name === undefined) return bundles;
  if (bundles.has(name)) return new Map([[name, bundles.get(name)!]]);
  const others = bundles.size > 0 ? ` The bundles are: ${[...bundles.keys()].join(', ')}.` : '';
  throw failure('unknown-bundle', `There is no bundle "${name}"${where}.${didYouMean(name, bundles.keys()) || others}`);
}

/** The bundles' schemas. It loads no config file, since the user may not have written one yet. */
function schemasOf(options: KernelOptions, name: string | undefined, ofAnyEnvironment: boolean): BundleSchemas {
  const listed = (ofAnyEnvironment && options.bundles) || [];
  const unconditional = listed.map((entry) => ['bundle' in entry ? entry.bundle : entry]);
  const all = [options.bundles, ...unconditional].flatMap((it) => [...activeBundles(it, environmentOf(options))]);
  const schemas = new Map<string, Schema | undefined>();
  for (const [key, { bundle }] of all)
    if (!schemas.has(key)) schemas.set(key, isSchema(bundle.schema) ? bundle.schema : undefined);
  return named(schemas, name);
}

export function reference({ kernel, disclosure }: Session, { bundle }: Input): { reference: string } {
  return { reference: referenceOf(schemasOf(kernel.options, bundle, bundle !== undefined), disclosure.mask) };
}

export function schema({ kernel, disclosure }: Session, { bundle }: Input): JsonSchema {
  // One file may configure the bundles of every environment.
  return fileSchemaOf(schemasOf(kernel.options, bundle, true), bundle === undefined, disclosure.mask);
}

/** Invalid config is shown too, as far as it was merged: that is when people ask where a value came from. */
async function loaded(session: Session, bundle: string | undefined): Promise<ReadonlyBuild> {
  try {
    await session.observed.load();
  } catch (error) {
    const [problems, listings] = [problemsOf(error), session.build?.config.listings];
    if (!problems || !(bundle === undefined ? listings?.size : listings?.has(bundle))) throw error;
    session.problems = problems;
  }
  return session.build!;
}

export async function config(session: Session, { bundle }: Input): Promise<Config> {
  const build = await loaded(session, bundle);
  const suspect = new Set(
    [...build.config.layers.values()].flat().flatMap((layer) => (layer.followsReading && layer.origin) || []),
  );
  const origins: Config['origins'][number][] = [];
  const valueOf = ({ value, origin, children }: ConfigListing, path: (string | number)[]): unknown => {
    if (!children?.size) {
      origins.push({ path, location: build.locations.of(origin) });
      return origin && suspect.has(origin) ? HIDDEN : plainData(value, session.disclosure.mask);
    }
    const entries = [...children].map(([key, child]) => [key, valueOf(child, [...path, key])] as const);
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };
  const names = [...named(build.settings.bundles, bundle, ` in "${build.settings.environment}"`).keys()];
  const listings = names.flatMap((name) =>
    build.config.listings.has(name) ? [[name, valueOf(build.config.listings.get(name)!(), [name])]] : [],
  );
  return { config: Object.fromEntries(listings) as Config['config'], origins };
}
