// Where the loading of a module went wrong.
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, type Location } from '../base/errors.js';
import { isInstalled, isPlainJavaScript, withoutEnding } from '../base/module-paths.js';
import { existsSync, readFileSync } from '../definition/built-ins.js';
import { displayPath, framesOf } from '../definition/origin.js';

const NOT_THE_CAUSE = /[\\/]dist[\\/](esm|cjs)[\\/]((chunks|inspect)[\\/]|loader-thread\.js$)|^(node|data):/;

/** As the compiler begins a message, and as Node begins the stack of some syntax errors. */
const STATED_PLACE = /^(?:\w+: )?(.+)\((\d+),\d+\): error TS|^((?:file:|\/|\w:\\).*):(\d+)\n/;

/** As Node says that it cannot resolve an import. */
const UNRESOLVED = /['"]([^'"]+)['"].* imported from (.+)/;

/** The line that names the module. Node gives only the importing file, and a path in full. */
function importOf(error: unknown): Location[] {
  const { code, message } = Object(error) as Record<string, unknown>;
  const [, module, file] = (String(code).startsWith('ERR_') && UNRESOLVED.exec(String(message))) || [];
  if (!file || !existsSync(file)) return [];
  const name = withoutEnding(isAbsolute(module!) ? basename(module!) : module!.replace(/^\.\//, ''));
  const namesIt = (line: string): boolean =>
    [...line.matchAll(/\b(?:from|import)\W*["']([^"']+)/g)].some(([, it]) =>
      `/${withoutEnding(it!)}/`.includes(`/${name}/`),
    );
  return [{ file, line: Math.max(0, readFileSync(file, 'utf8').split('\n').findIndex(namesIt)) + 1 }];
}

const shown = (it: Location | undefined): Location | undefined => it && { file: displayPath(it.file), line: it.line };

export interface Thrown {
  /** The innermost line of the application's own code, or else of a package. */
  readonly location: Location | undefined;
  /** A line to add to the message, where a package threw. */
  readonly note: string;
}

export function whereThrown(error: unknown): Thrown {
  const stack = String((error as Error | undefined)?.stack);
  const [, source, line, script, scriptLine] = STATED_PLACE.exec(stack) ?? [];
  const file = source ?? (script?.startsWith('file:') ? fileURLToPath(script) : script);
  const stated = file ? [{ file: resolve(file), line: Number(line ?? scriptLine) }] : importOf(error);
  const frames = [...stated, ...framesOf(stack)].filter((frame) => !NOT_THE_CAUSE.test(frame.file));
  const [innermost, own] = [frames[0], frames.find((frame) => !isInstalled(frame.file))].map(shown);
  const isInPackage = frames[0] && isInstalled(frames[0].file);
  return {
    location: own ?? innermost,
    note: isInPackage ? `\nIt was thrown at ${innermost!.file}:${innermost!.line}.` : '',
  };
}

/** The start of the message for a file whose import failed. */
export function describeImportFailure(file: string, error: unknown): string {
  const { name, code } = Object(error) as Record<string, unknown>;
  const hasNotRun = name === 'CompileError' || name === 'SetupError' || code === 'ERR_MODULE_NOT_FOUND';
  const what = hasNotRun ? 'cannot be imported' : 'threw while it was imported';
  return `${displayPath(file)} ${what}: ${messageOf(error)}${whereThrown(error).note}`;
}

/** Node does not say where an ES module has a syntax error. This parses the file, and those that it imports by a path. */
async function syntaxErrorFrom(entry: string): Promise<Location | undefined> {
  const { parse } = await import('acorn');
  const files = new Set([entry]);
  for (const file of files) {
    if (!isPlainJavaScript(file) || !existsSync(file)) continue;
    try {
      for (const statement of parse(readFileSync(file, 'utf8'), { ecmaVersion: 'latest', sourceType: 'module' }).body) {
        const specifier = String((statement as { source?: { value: unknown } }).source?.value);
        if (specifier.startsWith('.')) files.add(resolve(dirname(file), specifier));
      }
    } catch (error) {
      const { loc } = error as { loc?: { line: number } };
      return loc && shown({ file, line: loc.line });
    }
  }
  return undefined;
}

/** `whereThrown`, for an error from importing this file. */
export async function whereImportFailed(error: unknown, file: string): Promise<Thrown> {
  const thrown = whereThrown(error);
  const isUnplaced = (error as Error | undefined)?.name === 'SyntaxError' && !thrown.location;
  return isUnplaced ? { ...thrown, location: await syntaxErrorFrom(file) } : thrown;
}
