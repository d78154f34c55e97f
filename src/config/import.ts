import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, TenonError, WiringError } from '../base/errors.js';
import { isDataFile, stemOf } from '../base/module-paths.js';
import type { Build, Context } from '../definition/build.js';
import { ContainerBuilder } from '../definition/builder.js';
import type { ConfigLayer } from '../definition/bundle-config.js';
import { displayPath, framesOf } from '../definition/origin.js';
import { followPath } from '../discovery/exports.js';
import { importModule } from '../discovery/modules.js';
import { loadDocument } from './document.js';
import { FileFault, LIMITS } from './files/data.js';
import { Faults } from './files/faults.js';
import { FileLocator } from './files/locate.js';
import { readData } from './files/read.js';

/** For each build: how many imports there were, and each file's path with links followed. */
const tallies = new WeakMap<Build, { count: number; readonly realPaths: Map<string, string> }>();

function checkImport(build: Build, importing: readonly string[], file: string): void {
  if (!tallies.has(build)) tallies.set(build, { count: 0, realPaths: new Map() });
  const tally = tallies.get(build)!;
  const real = tally.realPaths.get(file) ?? realpathSync(file);
  tally.realPaths.set(file, real);
  const start = importing.findIndex((other) => tally.realPaths.get(other) === real);
  if (start >= 0) {
    const cycle = [...importing.slice(start), file].map(displayPath).join(' → ');
    throw new TenonError('import-circular', `Config files import each other: ${cycle}. Remove one of the imports.`);
  }
  if (importing.length >= LIMITS.importDepth) {
    const message = `Imports are nested more than ${LIMITS.importDepth} files deep. Import them side by side.`;
    throw new TenonError('limit-exceeded', message);
  }
  if (++tally.count > LIMITS.imports) {
    const message = `Config files are imported more than ${LIMITS.imports} times. Import each file once.`;
    throw new TenonError('limit-exceeded', message);
  }
}

async function runModule(build: Build, context: Context, file: string): Promise<void> {
  const exports = await importModule(file, build.settings.callers);
  build.classes.noteModule(file, exports);
  const [configure] = followPath(exports, ['default']) ?? [];
  if (!configure) {
    const message = 'A config module must export a function of the builder: export default (builder) => { ... }.';
    throw new FileFault('config-invalid', message, { file, line: 1 });
  }
  try {
    const builder = new ContainerBuilder(build, context);
    await build.hooks.run(displayPath(file), () => (configure as (builder: ContainerBuilder) => unknown)(builder));
  } catch (error) {
    if (error instanceof WiringError) throw error;
    const frame = framesOf((error as Error | undefined)?.stack ?? '').find((it) => stemOf(it.file) === stemOf(file));
    const code = error instanceof TenonError ? error.code : 'import-failed';
    const message = `The config module threw: ${messageOf(error)}`;
    throw new WiringError([build.locations.problem(code, message, frame ?? { file, line: 1 })], { cause: error });
  }
}

async function loadFile(build: Build, outer: Context, file: string): Promise<void> {
  const importing = outer.importing ?? [];
  checkImport(build, importing, file);
  build.inputs.addFile(file);
  const context = { ...outer, directory: dirname(file), origin: undefined, importing: [...importing, file] };
  if (isDataFile(file)) await loadDocument(build, context, await readData(file));
  else await runModule(build, context, file);
}

/** Implements `builder.import()`. With `optional`, a missing resource is no error. */
export async function importResource(
  build: Build,
  context: Context,
  resource: string,
  optional = false,
): Promise<void> {
  if (context.hook === 'prepend' && !context.prepending) {
    // Collect the layers and prepend them in reverse, so that they keep their order.
    const prepending: [string, ConfigLayer][] = [];
    await importResource(build, { ...context, prepending }, resource, optional);
    for (const [name, layer] of prepending.reverse()) build.config.add(context, name, layer, 'first');
    return;
  }
  const faults = new Faults(build.locations);
  await faults.attempt(context.origin, async () => {
    const files = await new FileLocator(build, context).files(resource).catch((error: unknown) => {
      if (optional && (error as TenonError).code === 'import-not-found') return [];
      throw error;
    });
    for (const file of files)
      await faults.attempt(context.origin, () => loadFile(build, { ...context, isKernelOption: false }, file));
  });
  faults.throwIfAny();
}
