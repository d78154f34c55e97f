import { dirname } from 'node:path';
import { TenonError } from '../base/errors.js';
import { isDataFile } from '../base/module-paths.js';
import { createBuild, rootContext } from '../definition/build.js';
import { displayPath } from '../definition/origin.js';
import { layerOf } from './document.js';
import { Faults } from './files/faults.js';
import { notFound } from './files/locate.js';
import { readData } from './files/read.js';
import { DataReader } from './files/reader.js';
import { isFile } from './files/search.js';
import { importResource } from './import.js';

/** Loads a file into a throwaway build, and returns its config layers. */
export async function layersIn(file: string, bundle: string | undefined, environment: string): Promise<unknown[]> {
  const build = createBuild({
    root: dirname(file),
    environment,
    env: process.env,
    bundles: new Map(bundle === undefined ? [] : [[bundle, { bundle: { name: bundle }, directory: undefined }]]),
    configOnly: true,
    loaders: { scan: () => Promise.resolve([]), import: importResource },
  });
  if (bundle !== undefined) {
    await importResource(build, rootContext(build), file);
    return build.config.handOut(bundle);
  }
  const [faults, layers] = [new Faults(build.locations), [] as unknown[]];
  await faults.attempt(undefined, async () => {
    if (!isDataFile(file)) {
      const message = `${displayPath(file)} is no YAML or JSON file. Name the "bundle" whose config it adds.`;
      throw new TenonError('config-invalid', message);
    }
    if (!isFile(file)) throw notFound(`There is no file ${displayPath(file)}. Correct the path.`);
    const layer = layerOf(new DataReader(build, 'config-invalid'), await readData(file));
    layers.push(...build.config.handOut(bundle, [layer]));
  });
  faults.throwIfAny();
  return layers;
}
