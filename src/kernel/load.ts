import { messageOf, TenonError, WiringError, type Problem } from '../base/errors.js';
import { isOwnBundle } from '../base/own-bundles.js';
import { isPlainObject, listOf } from '../base/plain-data.js';
import { hideSecrets } from '../base/secrets.js';
import {
  createBuild,
  rootContext,
  type Build,
  type BuildSettings,
  type Context,
  type Loaders,
} from '../definition/build.js';
import { ContainerBuilder } from '../definition/builder.js';
import type { Bundle } from '../definition/bundle.js';
import type { Origin } from '../definition/origin.js';
import { Registry } from '../definition/registry.js';
import { scan } from '../discovery/scan.js';
import { activeBundles, conditionalBundles } from './bundles.js';
import { environmentOf, resolveRoot, variablesOf, type KernelOptions } from './options.js';

const loaders: Loaders = {
  scan,
  import: async (...args) => (await import('../config/import.js')).importResource(...args),
};

/** `callers` are the modules on the stack. */
export function startBuild(
  options: KernelOptions,
  callers: readonly string[],
  choices?: BuildSettings['choices'],
): Build {
  const environment = environmentOf(options);
  const { directory, module } = resolveRoot(options.root);
  const bundles = activeBundles(options.bundles, environment);
  const build = createBuild({
    root: directory,
    rootModule: module,
    environment,
    env: variablesOf(options),
    choices,
    scopes: options.scopes ?? [],
    publicByDefault: options.defaults?.public ?? true,
    classNames: options.classes ?? {},
    bundles,
    inactiveBundles: conditionalBundles(options.bundles),
    callers: [...callers, ...listOf(module)],
    loaders,
  });
  const builtIn = {
    'kernel.environment': environment,
    'kernel.debug': options.debug ?? !['production', 'prod'].includes(environment),
    'kernel.root': directory,
    'kernel.bundles': [...bundles.keys()],
  };
  for (const [name, value] of Object.entries(builtIn)) build.parameters.set(name, value);
  return build;
}

function withEarlierProblems(errors: readonly Problem[], error: WiringError): WiringError {
  if (errors.length === 0) return error;
  return new WiringError([...errors, ...error.problems], 'cause' in error ? { cause: error.cause } : undefined);
}

/** Runs one of a bundle's hooks. What the hook throws is reported with the names of the bundle and the hook. */
async function runBundleHook(
  build: Build,
  bundle: Bundle,
  hook: 'build' | 'prepend' | 'load',
  config?: unknown,
): Promise<void> {
  if (!bundle[hook]) return;
  const directory = build.settings.bundles.get(bundle.name)!.directory ?? build.settings.root;
  const registry = hook === 'load' ? new Registry(build.changes, build.classes) : build.definitions;
  const builder = new ContainerBuilder(build, { registry, directory, bundle: bundle.name, hook });
  try {
    const name = isOwnBundle(bundle) ? undefined : `the bundle "${bundle.name}"`;
    await build.hooks.run(name, () => (hook === 'load' ? bundle.load!(builder, config) : bundle[hook]!(builder)));
  } catch (error) {
    if (error instanceof WiringError) throw withEarlierProblems(build.problems.errors, error);
    const reason = hideSecrets(messageOf(error), build.config.secrets);
    const message = `The "${hook}" hook of the bundle "${bundle.name}" failed: ${reason}`;
    const code = error instanceof TenonError ? error.code : 'bundle-failed';
    throw new WiringError([...build.problems.errors, { code, message }], { cause: error });
  }
  if (hook === 'load') build.definitions.absorb(registry);
}

/** Loads every resource before throwing, so that one error lists the problems of them all. */
async function importConfig(build: Build, context: Context, resources: readonly string[]): Promise<void> {
  const errors: WiringError[] = [];
  for (const resource of resources) {
    await loaders.import(build, { ...context, isKernelOption: true }, resource).catch((error: unknown) => {
      if (!(error instanceof WiringError)) throw error;
      errors.push(error);
    });
  }
  if (errors.length === 0) return;
  const problems = [...build.problems.errors, ...errors.flatMap((error) => error.problems)];
  const withCause = errors.find((error) => 'cause' in error);
  throw new WiringError(problems, withCause && { cause: withCause.cause });
}

/** Reports config for a bundle that has no schema and never asked for its layers: it would be silently ignored. */
function reportUnreadConfig(build: Pick<Build, 'config' | 'problems' | 'locations'>, { name, schema }: Bundle): void {
  if (schema !== undefined || build.config.handedOut.has(name)) return;
  for (const { value, origin } of build.config.layers.get(name) ?? []) {
    if (value === null || value === undefined || (isPlainObject(value) && Object.keys(value).length === 0)) continue;
    const message = `There is config for "${name}", but that bundle takes none. Remove it, or give the bundle a "schema".`;
    build.problems.add({ ...build.locations.problem('config-invalid', message, origin), path: name });
  }
}

/** Runs the `load` hooks. Invalid config ends the build here, since wiring without its bundle would only add noise. */
async function loadBundles(build: Build, bundles: readonly Bundle[]): Promise<void> {
  let isComplete = true;
  for (const bundle of bundles) {
    const config =
      bundle.schema === undefined
        ? { value: undefined }
        : (await import('../config/bundle-config.js')).configOf(build, bundle);
    if (config) await runBundleHook(build, bundle, 'load', config.value);
    else isComplete = false;
  }
  for (const bundle of bundles) reportUnreadConfig(build, bundle);
  const isOfConfig = ({ code }: Problem): boolean => code === 'config-invalid' || code === 'unknown-bundle';
  if (!isComplete || build.problems.errors.some(isOfConfig)) throw new WiringError(build.problems.errors);
}

/** Gathers every definition, parameter and pass: all of a build up to the compiler passes. */
export async function load(build: Build, options: KernelOptions, origin: Origin): Promise<void> {
  const bundles = [...build.settings.bundles.values()].map(({ bundle }) => bundle);
  const context = rootContext(build);
  const fromOptions = { ...context, origin };
  if (options.reflection) await (await import('../discovery/reflection.js')).enableReflection(build.classes);

  for (const bundle of bundles) await runBundleHook(build, bundle, 'build');
  await scan(build, fromOptions, listOf(options.scan), listOf(options.exclude));
  await importConfig(build, fromOptions, listOf(options.config));
  await build.hooks.run(options.configure && '"configure"', () =>
    options.configure?.(new ContainerBuilder(build, context)),
  );
  for (const bundle of bundles) await runBundleHook(build, bundle, 'prepend');
  await loadBundles(build, bundles);
}
