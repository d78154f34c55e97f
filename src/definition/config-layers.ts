import { TenonError } from '../base/errors.js';
import { didYouMean } from '../base/nearest.js';
import { append, isPlainObject } from '../base/plain-data.js';
import type { Build, ConfigLayer, Context } from './build.js';
import { ParameterResolver } from './parameters.js';
import { isKnownReference } from './references.js';

// A registered symbol, so that `processConfig` of a bundle's own copy of this package finds it.
const SOURCE = Symbol.for('tenon-di.layer');

/** Where a layer that was handed out comes from. */
export interface LayerSource {
  readonly build: Build;
  readonly bundle: string | undefined;
  readonly layer: ConfigLayer;
}

export const sourceOfLayer = (value: unknown): LayerSource | undefined =>
  (value as Record<symbol, LayerSource> | undefined)?.[SOURCE];

/** A layer as users get it: plain data, through which `processConfig` still finds its lines, parameters and variables. */
export function handOutLayer(source: LayerSource): unknown {
  let { value } = source.layer;
  try {
    value = new ParameterResolver(source.build.parameters).resolve(value);
  } catch (error) {
    // A bundle may yet set the parameter. If none does, validation reports it with its line.
    if (!(error instanceof TenonError)) throw error;
  }
  const copy: unknown = Array.isArray(value)
    ? [...(value as unknown[])]
    : isPlainObject(value) && !isKnownReference(value) && { ...value };
  return copy ? Object.defineProperty(copy, SOURCE, { value: source }) : value;
}

function unknownBundle({ settings: { bundles, inactiveBundles, environment } }: Build, name: string): string {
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

export function addLayer(
  build: Build,
  context: Context,
  name: string,
  layer: ConfigLayer,
  where: 'first' | 'last',
): void {
  build.change();
  if (context.hook === 'load' || context.hook === 'pass') {
    const message = `Config for "${name}" comes too late: bundles are loading or have loaded. Add it in prepend or configure.`;
    build.problems.push(build.problem('config-invalid', message, layer.origin));
  } else if (where === 'last' && context.prepending) {
    context.prepending.push([name, layer]);
  } else if (build.settings.bundles.has(name)) {
    append(build.config, name, build.secrets.size > 0 && !layer.locate ? { ...layer, followsReading: true } : layer);
    if (where === 'first') build.config.get(name)!.unshift(build.config.get(name)!.pop()!);
  } else if (where === 'last') {
    build.problems.push(build.problem('unknown-bundle', unknownBundle(build, name), layer.origin));
  }
}
