import { TenonError } from '../base/errors.js';
import type { Class } from '../base/key.js';
import { BundleConfig, type ConfigLayer } from './bundle-config.js';
import type { Bundle } from './bundle.js';
import { Changes } from './changes.js';
import { Classes } from './classes.js';
import { Conditions } from './conditions.js';
import { Definitions } from './definitions.js';
import { Hooks } from './hooks.js';
import { Inputs } from './inputs.js';
import { Locations, type Origin } from './origin.js';
import { ParameterStore } from './parameter-store.js';
import { Problems } from './problems.js';
import type { Registry } from './registry.js';

/** Whose hook or file a builder is working for. */
export interface Context {
  /** Where its definitions go: the application's, or those of one bundle while that loads. */
  readonly registry: Registry;
  /** The folder that relative paths start from. */
  readonly directory: string;
  readonly bundle?: string;
  readonly hook?: 'build' | 'prepend' | 'load' | 'pass';
  /** Set while a data file is being read: the place of the current entry. */
  readonly origin?: Origin;
  /** The files whose imports led here, outermost first. */
  readonly importing?: readonly string[];
  /** Set for the kernel's own `config`, which must find something. */
  readonly isKernelOption?: boolean;
  /** Set during an import in `prepend`: gathers the layers, with their bundles' names. */
  readonly prepending?: [string, ConfigLayer][];
}

/** `scan` and `import`. This folder may not import the code behind them, so the kernel hands it in. */
export interface Loaders {
  scan(build: Build, context: Context, patterns: readonly string[], exclude: readonly string[]): Promise<unknown>;
  import(build: Build, context: Context, resource: string, optional?: boolean): Promise<void>;
}

export interface BuildSettings {
  readonly root: string;
  /** The module that `root` named, if it named one. */
  readonly rootModule?: string;
  readonly environment: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** What each `when` is to take a variable for, where another alternative than the actual one is being built. */
  readonly choices?: ReadonlyMap<string, string | undefined> | undefined;
  /** The names of the outer scopes, outermost first. */
  readonly scopes: readonly string[];
  readonly publicByDefault: boolean;
  readonly classNames: Readonly<Record<string, Class>>;
  /** The active bundles, in order, each with its folder. */
  readonly bundles: ReadonlyMap<string, { readonly bundle: Bundle; readonly directory: string | undefined }>;
  /** The bundles that are listed only for other environments, each with those environments. */
  readonly inactiveBundles?: ReadonlyMap<string, readonly string[]>;
  /** Set where config files are read for their bundle config alone. */
  readonly configOnly?: boolean;
  /** The modules on the stack when the build began. Importing one that is awaiting the build would hang. */
  readonly callers: readonly string[];
  readonly loaders: Loaders;
}

/** The parts of one compilation. Each changes only through its own methods, and a step takes the ones that it needs. */
export interface Build {
  readonly settings: BuildSettings;
  readonly classes: Classes;
  readonly locations: Locations;
  readonly definitions: Definitions;
  readonly conditions: Conditions;
  readonly parameters: ParameterStore;
  readonly config: BundleConfig;
  readonly inputs: Inputs;
  readonly problems: Problems;
  readonly changes: Changes;
  readonly hooks: Hooks;
}

/** A method that changes a part returns nothing, so leaving those out makes the part read-only. */
type ReadOnly<Part> = {
  readonly [
    Name in keyof Part as Part[Name] extends (...args: never[]) => infer Result
      ? [Result] extends [void]
        ? never
        : Name
      : Name
  ]: Part[Name];
};

/** What wiring, checks, code generation and the commands get. */
export type ReadonlyBuild = { readonly [Name in Exclude<keyof Build, 'changes' | 'hooks'>]: ReadOnly<Build[Name]> };

/** The context in which the kernel's options, such as `scan` and `configure`, are applied. */
export const rootContext = (build: Build): Context => ({ registry: build.definitions, directory: build.settings.root });

const refuse = (): Promise<never> =>
  Promise.reject(
    new TenonError('invalid-definition', 'This builder has no kernel to load files. Get one from kernel.load().'),
  );

/** The defaults are those of a builder that belongs to no kernel. */
export function createBuild(given: Partial<BuildSettings> = {}): Build {
  const settings: BuildSettings = {
    root: given.root ?? process.cwd(),
    environment: 'test',
    env: {},
    scopes: [],
    publicByDefault: true,
    classNames: {},
    bundles: new Map(),
    callers: [],
    loaders: { scan: refuse, import: refuse },
    ...given,
  };
  const changes = new Changes();
  const classes = new Classes();
  const inputs = new Inputs();
  const problems = new Problems();
  const locations = new Locations(settings.root);
  const parameters = new ParameterStore(changes);
  const definitions = new Definitions(changes, classes, settings.publicByDefault);
  const config = new BundleConfig({ settings, changes, parameters, locations, problems });
  const hooks = new Hooks({ inputs, locations, problems });
  const conditions = new Conditions(settings);
  return {
    settings,
    classes,
    locations,
    definitions,
    conditions,
    parameters,
    config,
    inputs,
    problems,
    changes,
    hooks,
  };
}
