import { TenonError, type Problem } from '../base/errors.js';
import type { Class, Key } from '../base/key.js';
import type { Bundle } from './bundle.js';
import { Classes } from './classes.js';
import { Decorations } from './decoration.js';
import { Locations, type Origin } from './origin.js';
import type { Parameter } from './parameters.js';
import type { CompilerPass } from './pass.js';
import { Providers } from './providers.js';
import { Registry } from './registry.js';
import type { Binding, Provenance, Spec } from './spec.js';

/** One layer of a bundle's configuration. */
export interface ConfigLayer {
  readonly value: unknown;
  readonly origin?: Origin;
  /** For a layer from a file: where the node at this path stands, or else its nearest ancestor. */
  readonly locate?: (path: readonly PropertyKey[]) => Origin | undefined;
  /** Code added it after a variable was read, so it may hold the value in any form. */
  readonly followsReading?: boolean;
}

/** A bundle's merged configuration as it may be shown: a variable is `%env(NAME)%`, never its value. */
export interface ConfigListing {
  readonly value: unknown;
  /** The last layer that set it. Undefined for a default. */
  readonly origin: Origin | undefined;
  readonly children?: ReadonlyMap<string | number, ConfigListing>;
}

/** On whose behalf a builder works. */
export interface Context {
  readonly registry: Registry;
  /** The folder that relative paths start from. */
  readonly directory: string;
  readonly bundle?: string;
  readonly hook?: 'build' | 'prepend' | 'load' | 'pass';
  /** Set while a data file is being read: the place of the entry at hand. */
  readonly origin?: Origin;
  /** The files whose imports led here, outermost first. */
  readonly importing?: readonly string[];
  /** Set for the kernel's own `config`, which must find something. */
  readonly isKernelOption?: boolean;
  /** Set during an import in `prepend`: gathers the layers, with their bundles' names. */
  readonly prepending?: [string, ConfigLayer][];
}

/** The steps that find definitions. They come later in the order of imports, so the kernel hands them in. */
export interface Loaders {
  scan(build: Build, context: Context, patterns: readonly string[], exclude: readonly string[]): Promise<Spec[]>;
  import(build: Build, context: Context, resource: string, optional?: boolean): Promise<void>;
}

export interface BuildSettings {
  readonly root: string;
  /** The module that `root` named, if it named one. */
  readonly rootModule?: string;
  readonly environment: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly publicByDefault: boolean;
  readonly classNames: Readonly<Record<string, Class>>;
  /** The active bundles, in order, each with its folder. */
  readonly bundles: ReadonlyMap<string, { readonly bundle: Bundle; readonly directory: string | undefined }>;
  /** The bundles that are listed only for other environments, with those. */
  readonly inactiveBundles?: ReadonlyMap<string, readonly string[]>;
  /** Set where config files are read for their bundle config alone. */
  readonly configOnly?: boolean;
  /** The modules that were calling when the build began. One of them may be waiting for it. */
  readonly callers: readonly string[];
  /** Whether to note what hooks read from `process.env`, since the result is to be cached. */
  readonly watchesEnv?: boolean | undefined;
  readonly loaders: Loaders;
}

/** Something that the result was built from, for the cache and for tests. */
export type Resource =
  | { readonly kind: 'file'; readonly path: string }
  /** A search, with what it found. The cache runs it again. */
  | { readonly kind: 'search'; readonly search: Search; readonly found: readonly string[] };

export interface Search {
  readonly for: 'modules' | 'config';
  readonly directory: string;
  readonly pattern: string;
  readonly exclude: readonly string[];
}

/** Everything that one compilation gathers. Builders are views on it. */
export class Build {
  readonly settings: BuildSettings;
  readonly registry = new Registry();
  readonly classes = new Classes();
  readonly locations: Locations;
  readonly providers = new Providers(this.registry, this.classes);
  readonly parameters = new Map<string, Parameter>();
  readonly passes: (Provenance & { readonly pass: CompilerPass })[] = [];
  /** The rules of `autoconfigure`. Each is a definition that serves as a template. */
  readonly rules: { readonly type: Key; readonly template: Spec; readonly appliesTo?: (spec: Spec) => boolean }[] = [];
  readonly bindings: (Binding & { readonly appliesTo: (spec: Spec) => boolean })[] = [];
  readonly envProcessors = new Map<string, (text: string) => unknown>();
  /** By bundle name, first layer first. */
  readonly config = new Map<string, ConfigLayer[]>();
  /** The bundles whose layers someone has asked for. */
  readonly readConfig = new Set<string>();
  /** For each bundle that has a schema and whose layers were merged, valid or not. */
  readonly configListings = new Map<string, () => ConfigListing>();
  /** The texts that variables gave while building, each with its variable's name. See `hideSecrets`. */
  readonly secrets = new Map<string, string>();
  /** The config keys whose variables were read while building. Such a container cannot be written down. */
  readonly buildTimeVariables: { readonly path: string; readonly name: string; readonly origin?: Origin }[] = [];
  /** Under `watchesEnv`: the variables that hooks read straight from `process.env`. */
  readonly rawVariables = new Set<string>();
  readonly resources: Resource[] = [];
  readonly readTags = new Set<string>();
  /** Classes that a scan passed by because of `when`, to explain their absence. */
  readonly inactive: { readonly spec: Spec; readonly when: string }[] = [];
  /** What `remove()` took out, by id, and who did it. */
  readonly withdrawn = new Map<string, { readonly spec: Spec; readonly pass?: string; readonly bundle?: string }>();
  /** Faults found while loading. They are reported with those of the checks. */
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  /** Scans and imports under way. */
  readonly tasks: { readonly done: Promise<unknown>; readonly isObserved: () => boolean; readonly origin: Origin }[] =
    [];
  /** The ids that the removing phase has dropped, with the reason. A later pass can still bring one back by using it. */
  removed = new Map<string, string>();
  /** Counts changes, so that derived data knows when it is stale. */
  version = 0;
  /** The pass that is running. */
  pass: string | undefined;
  /** Whether the `decorate` pass has run. */
  decorated = false;
  frozen = false;
  #decorations: { readonly version: number; readonly value: Decorations } | undefined;

  constructor(settings: BuildSettings) {
    this.settings = settings;
    this.locations = new Locations(settings.root);
  }

  get decorations(): Decorations {
    if (this.#decorations?.version !== this.version) {
      this.#decorations = {
        version: this.version,
        value: new Decorations(this.registry, this.providers, this.classes),
      };
    }
    return this.#decorations.value;
  }

  /** Call before every change. */
  change(spec?: Spec): void {
    if (this.frozen) {
      throw new TenonError(
        'invalid-definition',
        'The container is compiled, so its builder takes no more changes. Make them in configure, a bundle or a pass, ' +
          'and await what is asynchronous there.',
      );
    }
    this.version++;
    if (spec && this.pass !== undefined && !spec.changedBy.includes(this.pass)) {
      spec.changedBy = [...spec.changedBy, this.pass];
    }
  }

  isPublic(entry: { readonly public?: boolean | undefined; readonly included?: boolean }): boolean {
    return entry.public ?? (!entry.included && this.settings.publicByDefault);
  }

  problem(code: string, message: string, origin: Origin | undefined): Problem {
    const location = this.locations.of(origin);
    return location ? { code, message, location } : { code, message };
  }
}

export function standaloneBuild(): Build {
  const refuse = (): Promise<never> =>
    Promise.reject(
      new TenonError('invalid-definition', 'This builder has no kernel to load files. Get one from kernel.load().'),
    );
  return new Build({
    root: process.cwd(),
    environment: 'test',
    env: {},
    publicByDefault: true,
    classNames: {},
    bundles: new Map(),
    callers: [],
    loaders: { scan: refuse, import: refuse },
  });
}
