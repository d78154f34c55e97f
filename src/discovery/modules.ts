import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TenonError } from '../base/errors.js';
import { isSource } from '../base/module-paths.js';
import { displayPath } from '../definition/origin.js';
import { Deadlock, unlessDeadlocked } from './deadlock.js';
import { currentHost } from './host.js';
import { describeImportFailure } from './thrown.js';
import { HOW_TO_BUNDLE, HOW_TO_TRANSFORM } from './without-transformer.js';

export type Exports = Readonly<Record<string, unknown>>;

/** A file by its absolute path, or a built-in module. */
async function load(module: string): Promise<Exports> {
  const host = currentHost();
  if (host?.import && isAbsolute(module)) return (await host.import(module)) as Exports;
  const specifier = TENON_COMMONJS || !isAbsolute(module) ? module : pathToFileURL(module).href;
  return (await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier)) as Exports;
}

function importFailure(file: string, error: unknown): TenonError {
  const shown = displayPath(file);
  const unawaited = 'call boot() in a function that is not awaited at top level';
  if (error instanceof Deadlock && !error.culprit) {
    const cause = `${shown} never finishes loading. It waits for the build that needs it, or for a promise that never settles.`;
    return new TenonError(
      'scan-circular',
      `${cause}\nLook at each top-level await in it and its imports, or ${unawaited}.`,
    );
  }
  if (error instanceof Deadlock) {
    const { waiting, via } = error.culprit!;
    const cause =
      waiting === via
        ? `${displayPath(waiting)} must be imported to build the container, but is itself waiting for the build.`
        : `${displayPath(via)} imports ${displayPath(waiting)}, which is waiting for the container that needs it.`;
    const fix = `Move what they share into a file of its own, or ${unawaited}.`;
    return new TenonError('scan-circular', `${cause}\n${fix}`);
  }
  const code = (error as { code?: unknown } | undefined)?.code;
  const isUnreadable =
    code === 'ERR_UNKNOWN_FILE_EXTENSION' ||
    code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX' ||
    error instanceof SyntaxError;
  if (code === 'transformer-missing' || (isSource(file) && !currentHost() && isUnreadable)) {
    const message = `${shown} has not been through the transformer.\n${HOW_TO_TRANSFORM}\n${HOW_TO_BUNDLE}`;
    return new TenonError('transformer-missing', message, { cause: error });
  }
  const message = `${describeImportFailure(file, error)}\nMend the file, or exclude it.`;
  return new TenonError('import-failed', message, { cause: error });
}

/** Imports a file of the application. `callers` are the modules that may be waiting for the build. */
export async function importModule(file: string, callers: readonly string[]): Promise<Exports> {
  try {
    return await unlessDeadlocked(load(file), [file], callers, load);
  } catch (error) {
    throw importFailure(file, error);
  }
}

/** One module that imports them all lets Node fetch them at the same time, and still run them in order. */
async function loadTogether(files: readonly string[]): Promise<Exports[]> {
  const lines = files.map((file, index) => `export * as m${index} from ${JSON.stringify(pathToFileURL(file).href)};`);
  const all = await load(`data:text/javascript,${encodeURIComponent(lines.join('\n'))}`);
  return files.map((_file, index) => all[`m${index}`] as Exports);
}

/** Node resolves each import against the batch's long `data:` URL, so the cost is quadratic in a batch's size. */
const FILES_PER_BATCH = 50;

/** Imports the files in order. One that fails gives its error in place of its exports. */
export async function importModules(
  files: readonly string[],
  callers: readonly string[],
): Promise<(Exports | TenonError)[]> {
  const results: (Exports | TenonError)[] = [];
  while (results.length < files.length) {
    const batch = files.slice(results.length, results.length + FILES_PER_BATCH);
    if (batch.length > 1 && !TENON_COMMONJS && !currentHost()?.import) {
      const together = await unlessDeadlocked(loadTogether(batch), batch, callers, load).catch(
        (error: unknown) => error,
      );
      // With no culprit, importing them one by one shows which it is.
      if (together instanceof Deadlock && together.culprit) throw importFailure(batch[0]!, together);
      if (Array.isArray(together)) {
        results.push(...(together as Exports[]));
        continue;
      }
    }
    for (const file of batch)
      results.push(await importModule(file, callers).catch((error: unknown) => error as TenonError));
  }
  return results;
}
