import { APPLIED } from '../annotations/decorators.js';
import { parseHeader, scannedHeadersIn } from '../annotations/record-format.js';
import { TenonError, WiringError, type Problem } from '../base/errors.js';
import type { Class } from '../base/key.js';
import type { Build, Context, Search } from '../definition/build.js';
import { readFileSync } from '../definition/built-ins.js';
import { displayPath } from '../definition/origin.js';
import type { Spec } from '../definition/spec.js';
import { defineFound, type Found } from './define-found.js';
import { exportsOf } from './exports.js';
import { currentHost } from './host.js';
import { findModules, isSource, stemOf } from './module-files.js';
import { importModules, type Exports } from './modules.js';
import { HOW_TO_BUNDLE, HOW_TO_TRANSFORM, mayDecorateWithOurs, withoutTransformer } from './without-transformer.js';

/** A file that declares services, or may. */
interface Declaring {
  readonly file: string;
  /** Empty where the transformer has not been at the file. */
  readonly headers: readonly string[];
  readonly code: string;
}

/** Reads files as text, so that one without a service is never run. */
async function declaringAmong(files: readonly string[]): Promise<Declaring[]> {
  const sources = files.filter(isSource);
  const texts = await currentHost()?.transformed(sources);
  const transformed = new Map(texts?.map((text, index) => [sources[index], text]));
  const declaring: Declaring[] = [];
  for (const file of files) {
    const code = transformed.get(file) ?? readFileSync(file, 'utf8');
    const headers = scannedHeadersIn(code);
    if (headers.length > 0 || mayDecorateWithOurs(code))
      declaring.push({ file, headers, code: headers.length > 0 ? '' : code });
  }
  return declaring;
}

function recordedClassesIn(build: Build, { file, headers }: Declaring, exports: Exports, problems: Problem[]): Found[] {
  const wanted = new Map<string, Found | undefined>(headers.map((header) => [header, undefined]));
  let missing = wanted.size;
  for (const [value, path] of exportsOf(exports)) {
    const record = typeof value === 'function' ? build.classes.record(value as Class) : undefined;
    if (!record || !wanted.has(record.header) || wanted.get(record.header)) continue;
    wanted.set(record.header, { class: value as Class, record, source: { module: file, path } });
    if (--missing === 0) break;
  }
  for (const [header, found] of missing > 0 ? wanted : []) {
    const { role, name, line } = parseHeader(header);
    if (found || role !== 'service') continue;
    const sibling = { header, key: '#', body: {}, values: [] };
    const message = `${name} is a service, but its file does not export it, so a scan cannot reach it.\nExport it from the top level of the file.`;
    problems.push(build.problem('service-not-exported', message, { record: sibling, module: file, line }));
  }
  return [...wanted.values()].filter((found) => found !== undefined);
}

/** Classes whose decorators ran. Under `reflection` they have a record all the same. */
function unrecordedClassesIn(build: Build, { file, code }: Declaring, exports: Exports, problems: Problem[]): Found[] {
  const found = new Map<Class, Found>();
  for (const [value, path] of exportsOf(exports)) {
    if (typeof value !== 'function' || !Object.hasOwn(value, APPLIED) || found.has(value as Class)) continue;
    const target = value as Class;
    const record = build.classes.record(target);
    if (!record)
      problems.push(build.problem('transformer-missing', withoutTransformer(target).join('\n'), { file, line: 1 }));
    else if (parseHeader(record.header).role === 'service')
      found.set(target, { class: target, record, source: { module: file, path } });
  }
  const placeOf = ({ name }: Class): number => code.search(new RegExp(`class ${name.replace(/\W/g, '.')}\\b`));
  return [...found.values()].sort((a, b) => placeOf(a.class) - placeOf(b.class));
}

/** For a relative path that a bundle did not find. */
export function rootlessHint({ settings }: Build, { bundle }: Context): string {
  if (bundle === undefined || settings.bundles.get(bundle)?.directory !== undefined) return '';
  return `\nThe bundle "${bundle}" has no "root", so its paths start from the application's. Give it root: import.meta.url.`;
}

function emptyScan(build: Build, context: Context, { pattern, directory }: Search, files: readonly string[]): Problem {
  const count = `${files.length} file${files.length === 1 ? '' : 's'}`;
  const message =
    files.length === 0
      ? `The scan of "${pattern}" finds no module. It starts from ${displayPath(directory)}.\nCorrect the pattern, "root" or "exclude". Tests and declaration files do not count.`
      : `The scan of "${pattern}" finds ${count}, but no service.\nMark classes with @Service(), or list the files under the transformer's "include". If you have: ${HOW_TO_TRANSFORM}`;
  const hint = context.importing ? '' : rootlessHint(build, context);
  return build.problem('scan-empty', `${message}${hint}\n${HOW_TO_BUNDLE}`, context.origin);
}

/** A build without the transformer is one fault, however many classes it affects. */
function withOneSetUpFault(problems: readonly Problem[]): Problem[] {
  const [first, ...repeats] = problems.filter(({ code }) => code === 'transformer-missing');
  const others = problems.filter(({ code }) => code !== 'transformer-missing');
  const more = repeats.length > 0 ? `\nThe same goes for ${repeats.length} more.` : '';
  return first ? [{ ...first, message: first.message + more }, ...others] : others;
}

/** Defines the services in directories or globs, and returns the definitions that it added. */
export async function scan(
  build: Build,
  context: Context,
  patterns: readonly string[],
  exclude: readonly string[],
): Promise<Spec[]> {
  const { callers, rootModule } = build.settings;
  const problems: Problem[] = [];
  const declaring = new Map<string, Declaring>();
  const isNegated = (pattern: string): boolean => pattern.startsWith('!');
  const unwanted = [...exclude, ...patterns.filter(isNegated).map((pattern) => pattern.slice(1))];
  for (const pattern of patterns.filter((it) => !isNegated(it))) {
    const search: Search = { for: 'modules', directory: context.directory, pattern, exclude: unwanted };
    const files = await findModules(search, currentHost() !== undefined);
    build.resources.push({ kind: 'search', search, found: files });
    for (const path of files) build.resources.push({ kind: 'file', path });
    const found = await declaringAmong(files);
    for (const entry of found) declaring.set(entry.file, entry);
    // An application that scans its own folder may well define all of its services elsewhere.
    const isOwnFolder = rootModule !== undefined && files.some((file) => stemOf(file) === stemOf(rootModule));
    if (found.length === 0) (isOwnFolder ? build.warnings : problems).push(emptyScan(build, context, search, files));
  }

  const modules = await importModules([...declaring.keys()], callers).catch((error: TenonError) => [error]);
  let cause: unknown;
  const found = [...declaring.values()].flatMap((entry, index) => {
    const exports = modules[index];
    if (exports instanceof TenonError) {
      cause ??= exports.cause;
      problems.push(
        build.problem(
          exports.code,
          exports.message,
          exports.code === 'scan-circular' ? context.origin : { file: entry.file, line: 1 },
        ),
      );
    }
    if (!exports || exports instanceof TenonError) return [];
    build.classes.modules.set(entry.file, exports);
    return (entry.headers.length > 0 ? recordedClassesIn : unrecordedClassesIn)(build, entry, exports, problems);
  });
  // Wiring with some services missing would bury these faults under their consequences.
  if (problems.length > 0)
    throw new WiringError(withOneSetUpFault(problems), cause === undefined ? undefined : { cause });
  return defineFound(build, context, found);
}
