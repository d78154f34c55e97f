import { TenonError } from '../base/errors.js';
import { didYouMean } from '../base/nearest.js';
import { isPlainObject } from '../base/plain-data.js';
import type { Secrets } from '../base/secrets.js';
import type { Build, BuildSettings, Context } from './build.js';
import type { Locations, Origin } from './origin.js';
import type { ParameterStore } from './parameter-store.js';
import { ParameterResolver } from './parameters.js';
import { isKnownReference } from './references.js';

/** One layer of a bundle's configuration. */
export interface ConfigLayer {
  readonly value: unknown;
  readonly origin?: Origin;
  /** For a layer from a file: where the node at this path stands, or else its nearest ancestor. */
  readonly locate?: (path: readonly PropertyKey[]) => Origin | undefined;
  /** Code added it after a variable was read, so it may contain that secret, even in altered form. */
  readonly followsReading?: boolean;
}

/** A bundle's merged configuration as it may be shown: a variable is `%env(NAME)%`, never its value. */
export interface ConfigListing {
  readonly value: unknown;
  /** The last layer that set it. Undefined for a default. */
  readonly origin: Origin | undefined;
  readonly children?: ReadonlyMap<string | number, ConfigListing>;
}

/** A config key whose variable was read while building. Such a container cannot be dumped. */
type VariableUse = { readonly path: string; readonly name: string; readonly origin?: Origin };

/** What config validation reads and adds to. Keep the field names: a bundle's own copy of this package reads them. */
export interface Surroundings {
  readonly settings: Pick<BuildSettings, 'env'>;
  readonly locations: Pick<Locations, 'of' | 'text'>;
  readonly parameters: ParameterStore['values'];
  readonly envProcessors: ParameterStore['processors'];
  readonly buildTimeVariables: VariableUse[];
  readonly secrets: Map<string, string>;
}

// A registered symbol, so that `processConfig` of a bundle's own copy of this package finds it.
const SOURCE = Symbol.for('tenon-di.layer');

/** Where a layer that `handOut` gave comes from. */
export const sourceOfLayer = (
  value: unknown,
): { build: Surroundings; bundle: string | undefined; layer: ConfigLayer } | undefined =>
  (value as Record<symbol, never> | undefined)?.[SOURCE];

function unknownBundle({ bundles, inactiveBundles, environment }: BuildSettings, name: string): string {
  const when = inactiveBundles?.get(name);
  if (when?.length) {
    return `There is config for "${name}", but that bundle is listed only for ${when.map((it) => `"${it}"`).join(', ')}, and this is "${environment}". Move the config under "when@${when[0]}:".`;
  }
  const names = [...bundles.keys()];
  const known = names.length > 0 ? `The bundles in "${environment}" are: ${names.join(', ')}.` : 'It has no bundles.';
  const hint =
    didYouMean(name, [...names, 'services', 'parameters', 'imports']) || ' Add it to "bundles", or remove the key.';
  return `There is config for "${name}", but the kernel has no such bundle. ${known}${hint}`;
}

/** The layers of each bundle's configuration, and the variables that were read to validate them. */
export class BundleConfig {
  readonly #layers = new Map<string, ConfigLayer[]>();
  readonly #listings = new Map<string, () => ConfigListing>();
  readonly #handedOut = new Set<string | undefined>();
  readonly #surroundings: Surroundings;
  /** By bundle name, first layer first. */
  readonly layers: ReadonlyMap<string, readonly ConfigLayer[]> = this.#layers;
  /** For each bundle that has a schema and whose layers were merged, valid or not. */
  readonly listings: ReadonlyMap<string, () => ConfigListing> = this.#listings;
  /** The bundles whose layers someone has asked for. */
  readonly handedOut: ReadonlySet<string | undefined> = this.#handedOut;
  readonly variables: readonly VariableUse[];
  readonly secrets: Secrets;

  constructor(private readonly build: Pick<Build, 'settings' | 'changes' | 'parameters' | 'locations' | 'problems'>) {
    const { settings, locations } = build;
    const { values: parameters, processors: envProcessors } = build.parameters;
    this.#surroundings = { settings, locations, parameters, envProcessors, buildTimeVariables: [], secrets: new Map() };
    this.variables = this.#surroundings.buildTimeVariables;
    this.secrets = this.#surroundings.secrets;
  }

  add({ hook, prepending }: Context, name: string, layer: ConfigLayer, where: 'first' | 'last'): void {
    const { changes, settings, locations, problems } = this.build;
    changes.record();
    if (hook === 'load' || hook === 'pass') {
      const message = `Config for "${name}" comes too late: bundles are loading or have loaded. Add it in prepend or configure.`;
      problems.add(locations.problem('config-invalid', message, layer.origin));
    } else if (where === 'last' && prepending) {
      prepending.push([name, layer]);
    } else if (settings.bundles.has(name)) {
      const layers = this.#layers.get(name) ?? this.#layers.set(name, []).get(name)!;
      const added = this.secrets.size > 0 && !layer.locate ? { ...layer, followsReading: true } : layer;
      layers.splice(where === 'first' ? 0 : layers.length, 0, added);
    } else if (where === 'last') {
      problems.add(locations.problem('unknown-bundle', unknownBundle(settings, name), layer.origin));
    }
  }

  /** Lets `validate` merge a bundle's layers, and keeps the listing that it gives. */
  merge(
    name: string,
    validate: (layers: readonly ConfigLayer[], around: Surroundings) => (() => ConfigListing) | undefined,
  ): void {
    const listing = validate(this.#layers.get(name) ?? [], this.#surroundings);
    if (listing) this.#listings.set(name, listing);
  }

  /** The layers as plain data for users. A hidden property lets `processConfig` find their lines and variables. */
  handOut(bundle: string | undefined, layers: readonly ConfigLayer[] = this.#layers.get(bundle!) ?? []): unknown[] {
    this.#handedOut.add(bundle);
    return layers.map((layer) => {
      let { value } = layer;
      try {
        value = new ParameterResolver(this.#surroundings.parameters).resolve(value);
      } catch (error) {
        // A bundle may yet set the parameter. If none does, validation reports it with its line.
        if (!(error instanceof TenonError)) throw error;
      }
      const copy: unknown = Array.isArray(value)
        ? [...(value as unknown[])]
        : isPlainObject(value) && !isKnownReference(value) && { ...value };
      const source = { build: this.#surroundings, bundle, layer };
      return copy ? Object.defineProperty(copy, SOURCE, { value: source }) : value;
    });
  }
}
