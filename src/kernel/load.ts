import { TenonError, WiringError } from '../base/errors.js';
import { listOf, messageOf } from '../base/plain-data.js';
import { Build, type Context, type Loaders } from '../definition/build.js';
import { ContainerBuilder } from '../definition/builder.js';
import type { Bundle } from '../definition/bundle.js';
import type { Origin } from '../definition/origin.js';
import { Registry } from '../definition/registry.js';
import { runHook } from '../definition/tasks.js';
import { scan } from '../discovery/scan.js';
import { activeBundles } from './bundles.js';
import { environmentOf, resolveRoot, type KernelOptions } from './options.js';

const loaders: Loaders = {
  scan,
  import: (_build, _context, resource) =>
    Promise.reject(new TenonError('import-not-found', `No loader reads "${resource}".`)),
};

/** Where a kernel was made, and which modules called it. */
export interface Provenance {
  readonly origin: Origin;
  readonly callers: readonly string[];
}

function startBuild(options: KernelOptions, { callers }: Provenance): Build {
  const environment = environmentOf(options);
  const { directory, module } = resolveRoot(options.root);
  const bundles = activeBundles(options.bundles, environment);
  const build = new Build({
    root: directory,
    rootModule: module,
    environment,
    env: options.env ?? process.env,
    publicByDefault: options.defaults?.public ?? true,
    classNames: options.classes ?? {},
    bundles,
    callers: [...callers, ...listOf(module)],
    loaders,
  });
  const builtIn = {
    'kernel.environment': environment,
    'kernel.debug': options.debug ?? !['production', 'prod'].includes(environment),
    'kernel.root': directory,
    'kernel.bundles': [...bundles.keys()],
  };
  for (const [name, value] of Object.entries(builtIn)) build.parameters.set(name, { value });
  return build;
}

/** Runs one of a bundle's hooks. An error of the bundle's own says which bundle and hook it came from. */
async function runBundleHook(
  build: Build,
  bundle: Bundle,
  hook: 'build' | 'prepend' | 'load',
  config?: unknown,
): Promise<void> {
  if (!bundle[hook]) return;
  const directory = build.settings.bundles.get(bundle.name)!.directory ?? build.settings.root;
  const registry = hook === 'load' ? new Registry() : build.registry;
  const builder = new ContainerBuilder(build, { registry, directory, bundle: bundle.name, hook });
  try {
    await runHook(build, () => (hook === 'load' ? bundle.load!(builder, config) : bundle[hook]!(builder)));
  } catch (error) {
    if (error instanceof WiringError) throw error;
    const message = `The "${hook}" hook of the bundle "${bundle.name}" failed: ${messageOf(error)}`;
    throw new WiringError(
      [...build.problems, { code: error instanceof TenonError ? error.code : 'bundle-failed', message }],
      { cause: error },
    );
  }
  if (registry !== build.registry) {
    build.change();
    build.registry.absorb(registry);
  }
}

/** Gathers every definition, parameter and pass: all of a build up to the compiler passes. */
export async function load(options: KernelOptions, provenance: Provenance): Promise<Build> {
  const build = startBuild(options, provenance);
  const bundles = [...build.settings.bundles.values()].map(({ bundle }) => bundle);
  const context: Context = { registry: build.registry, directory: build.settings.root };
  const fromOptions = { ...context, origin: provenance.origin };
  if (options.reflection) await (await import('../discovery/reflection.js')).enableReflection(build.classes);

  for (const bundle of bundles) await runBundleHook(build, bundle, 'build');
  await scan(build, fromOptions, listOf(options.scan), listOf(options.exclude));
  for (const resource of listOf(options.config)) await loaders.import(build, fromOptions, resource);
  await runHook(build, () => options.configure?.(new ContainerBuilder(build, context)));
  for (const bundle of bundles) await runBundleHook(build, bundle, 'prepend');
  for (const bundle of bundles) await runBundleHook(build, bundle, 'load');
  return build;
}
