import type { Container } from '../base/container.js';
import type { ContainerBuilder } from './builder.js';

/** A zod schema, as far as a bundle's type needs to know. Naming zod here would make it a must for every program. */
export interface ConfigSchema<Output = unknown> {
  readonly _zod: { readonly output: Output };
}

/** A reusable package of services, passes and checked configuration. Every hook may be asynchronous. */
export interface Bundle<Schema extends ConfigSchema = ConfigSchema> {
  /** Also its key in configuration files. */
  name: string;
  /** What this bundle's `scan` and `import` start from, and what `@name/` stands for: a module's URL or a directory. */
  root?: string | URL;
  /** Checks the merged configuration that `load` gets. */
  schema?: Schema;
  /** Bundles that come before this one, whether or not the application lists them. */
  requires?: readonly Bundle[];
  /** Runs first of all: the place to add passes and `autoconfigure` rules. */
  build?(builder: ContainerBuilder): unknown;
  /** Runs before any bundle loads: the place to give other bundles defaults. */
  prepend?(builder: ContainerBuilder): unknown;
  /** Defines the bundle's services. It sees the parameters so far, but nobody else's services. */
  load?(builder: ContainerBuilder, config: Schema['_zod']['output']): unknown;
  /** Runs once the eager and asynchronous services have started. */
  boot?(container: Container): unknown;
  /** Runs before services close, the last bundle first, for every bundle that has booted. */
  shutdown?(container: Container): unknown;
}

/** Returns the bundle as it is, with the type of `load`'s config taken from the schema. */
export function defineBundle<Schema extends ConfigSchema>(bundle: Bundle<Schema>): Bundle<Schema> {
  return bundle;
}
