import { dirname } from 'node:path';
import { TenonError } from '../base/errors.js';
import { isDataFile } from '../base/module-paths.js';
import { Build } from '../definition/build.js';
import { handOutLayer } from '../definition/config-layers.js';
import { displayPath } from '../definition/origin.js';
import { layerOf } from './document.js';
import { Faults } from './files/faults.js';
import { readData } from './files/read.js';
import { DataReader } from './files/reader.js';
import { isFile } from './files/search.js';
import { importResource } from './import.js';

/** Loads a file into a build of its own, and hands out the layers that it gave. */
export async function layersIn(file: string, bundle: string | undefined, environment: string): Promise<unknown[]> {
  const root = dirname(file);
  const build = new Build({
    root,
    environment,
    env: process.env,
    publicByDefault: true,
    classNames: {},
    bundles: new Map(bundle === undefined ? [] : [[bundle, { bundle: { name: bundle }, directory: undefined }]]),
    callers: [],
    configOnly: true,
    loaders: { scan: () => Promise.resolve([]), import: importResource },
  });
  if (bundle !== undefined) {
    await importResource(build, { registry: build.registry, directory: root }, file);
    return (build.config.get(bundle) ?? []).map((layer) => handOutLayer({ build, bundle, layer }));
  }
  const [faults, layers] = [new Faults(build), [] as unknown[]];
  await faults.attempt(undefined, async () => {
    if (!isDataFile(file))
      throw new TenonError(
        'config-invalid',
        `${displayPath(file)} is no YAML or JSON file. Name the "bundle" whose config it adds.`,
      );
    if (!isFile(file))
      throw new TenonError('import-not-found', `There is no file ${displayPath(file)}. Correct the path.`);
    const layer = layerOf(new DataReader(build, 'config-invalid'), await readData(file));
    layers.push(handOutLayer({ build, bundle, layer }));
  });
  faults.throwIfAny();
  return layers;
}
