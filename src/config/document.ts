import { WiringError } from '../base/errors.js';
import type { Build, Context } from '../definition/build.js';
import { ContainerBuilder } from '../definition/builder.js';
import type { ConfigLayer } from '../definition/bundle-config.js';
import { locate, placeOf, textIn, type Data } from './files/data.js';
import { Faults } from './files/faults.js';
import { DataReader } from './files/reader.js';
import { loadServices } from './services/services.js';

const WHEN = 'when@';
const OWN_KEYS = ['imports', 'parameters', 'services', '$schema'];
/** Symfony's names for the environments that Node calls otherwise. */
const SHORT_NAMES: Readonly<Record<string, string>> = { dev: 'development', prod: 'production' };

export const layerOf = (reader: DataReader, data: Data): ConfigLayer => ({
  value: reader.value(data),
  origin: placeOf(data),
  locate: (path) => locate(data, path),
});

async function loadImport(build: Build, context: Context, reader: DataReader, entry: Data): Promise<void> {
  const fields =
    textIn(entry) === undefined
      ? reader.fields(entry, 'An import', ['resource', 'ignore_errors'], { type: "A file's ending tells its type." })
      : undefined;
  const resource = fields ? fields.get('resource') : entry;
  if (!resource) throw reader.fault(entry, 'An import needs a "resource".');
  const ignore = fields?.get('ignore_errors');
  const ignoresAll =
    ignore !== undefined &&
    textIn(ignore) !== 'not_found' &&
    reader.flag(ignore, 'Unless it is not_found, "ignore_errors"');
  const optional = ignoresAll || textIn(ignore) === 'not_found';
  try {
    const path = reader.resolvedText(resource, '"resource"');
    await build.settings.loaders.import(build, { ...context, origin: placeOf(entry) }, path, optional);
  } catch (error) {
    const isFatal = ({ code }: { code: string }): boolean => code === 'import-circular' || code === 'limit-exceeded';
    if (!ignoresAll || !(error instanceof WiringError) || error.problems.some(isFatal)) throw error;
    for (const problem of error.problems) build.problems.warn(problem);
  }
}

function parameterValue(reader: DataReader, data: Data): unknown {
  return reader.value(data, (text, at) => {
    reader.warnOfOldBoolean(at);
    if (!text.startsWith('@') || text.startsWith('@@')) return text.replace(/^@/, '');
    throw reader.fault(at, `A parameter cannot hold a service. For the text "${text}", write '@${text}'.`);
  });
}

async function loadBlock(
  build: Build,
  context: Context,
  block: ReadonlyMap<string, Data>,
  faults: Faults,
): Promise<void> {
  const reader = new DataReader(build, 'config-invalid');
  const section = async (key: string, load: (data: Data) => unknown): Promise<void> => {
    const data = block.get(key);
    if (data) await faults.attempt(placeOf(data), () => load(data));
  };
  await section('imports', async (imports) => {
    for (const entry of reader.list(imports, '"imports"'))
      await faults.attempt(placeOf(entry), () => loadImport(build, context, reader, entry));
  });
  await section('parameters', async (parameters) => {
    for (const [name, data] of reader.map(parameters, '"parameters"')) {
      const builder = new ContainerBuilder(build, { ...context, origin: placeOf(data) });
      await faults.attempt(placeOf(data), () => builder.setParameter(name, parameterValue(reader, data)));
    }
  });
  for (const name of block.keys()) {
    if (OWN_KEYS.includes(name) || name.startsWith(WHEN)) continue;
    await section(name, (data) => build.config.add(context, name, layerOf(reader, data), 'last'));
  }
  if (!build.settings.configOnly)
    await section('services', (data) => loadServices(build, context, reader.map(data, '"services"'), faults));
}

/** Loads a YAML or JSON file: its imports, then itself, then its block for the environment. */
export async function loadDocument(build: Build, context: Context, data: Data): Promise<void> {
  const { environment } = build.settings;
  const [reader, faults] = [new DataReader(build, 'config-invalid'), new Faults(build.locations)];
  const top = reader.map(data, 'A config file');
  await loadBlock(build, context, top, faults);
  for (const [key, value] of top) {
    if (!key.startsWith(WHEN)) continue;
    const name = key.slice(WHEN.length);
    await faults.attempt(placeOf(value), () => {
      if (!/^[^\s,|]+$/.test(name))
        throw reader.fault(value, `"${key}" must name one environment. Share a block through an anchor.`);
      if (SHORT_NAMES[name] === environment && !top.has(WHEN + environment)) {
        const fix = `Write "${WHEN}${environment}".`;
        reader.warn(value, `"${key}" does not apply, since the environment is "${environment}". ${fix}`);
      }
      if (name !== environment) return undefined;
      const block = reader.map(value, `"${key}"`);
      const nested = [...block].find(([inner]) => inner.startsWith(WHEN));
      if (nested)
        throw reader.fault(nested[1], `"${nested[0]}" cannot stand inside "${key}". Move it to the top of the file.`);
      return loadBlock(build, context, block, faults);
    });
  }
  faults.throwIfAny();
}
