import { sep } from 'node:path';
import { type ClassRecord, recordOf } from '../annotations/class-record.js';
import { APPLIED } from '../annotations/decorators.js';
import { parseHeader } from '../annotations/record-format.js';
import { TenonError, type Problem } from '../base/errors.js';
import type { Class } from '../base/key.js';
import type { Build, Context } from '../definition/build.js';
import { realpathSync } from '../definition/built-ins.js';
import type { Declaring } from './declaring.js';
import type { Found } from './define-found.js';
import { exportsOf } from './exports.js';
import { importModules, type Exports } from './modules.js';
import { withoutTransformer } from './without-transformer.js';

type Finding = Pick<Build, 'settings' | 'classes' | 'locations'>;

function recordedClassesIn(
  build: Finding,
  { file, headers }: Declaring,
  exports: Exports,
  problems: Problem[],
): Found[] {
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
    problems.push(build.locations.problem('service-not-exported', message, { record: sibling, module: file, line }));
  }
  return [...wanted.values()].filter((found) => found !== undefined);
}

/** The record of a service that is written in this file, and not only exported again by it. */
function ownRecordOf(target: Class, file: string): ClassRecord | undefined {
  const record = recordOf(target);
  const header = record && parseHeader(record.header);
  if (!header || header.role === 'plain') return undefined;
  const written = header.file.replace(/^(\.\.?\/)+/, '');
  return realpathSync(file).replaceAll(sep, '/').normalize('NFC').endsWith(`/${written}`) ? record : undefined;
}

/**
 * The services in a file whose text shows no record. Either their decorators ran, and under `reflection` they have a
 * record all the same, or a loader that is no host of ours has run the transformer.
 */
function unrecordedClassesIn(
  build: Finding,
  { file, code }: Declaring,
  exports: Exports,
  problems: Problem[],
): Found[] {
  const found = new Map<Class, Found>();
  for (const [value, path] of exportsOf(exports)) {
    if (typeof value !== 'function' || found.has(value as Class)) continue;
    const target = value as Class;
    const ran = Object.hasOwn(target, APPLIED);
    const record = ran ? build.classes.record(target) : ownRecordOf(target, file);
    if (ran && !record)
      problems.push(
        build.locations.problem('transformer-missing', withoutTransformer(target).join('\n'), { file, line: 1 }),
      );
    else if (record && (!ran || parseHeader(record.header).role === 'service'))
      found.set(target, { class: target, record, source: { module: file, path } });
  }
  const placeOf = ({ name }: Class): number => code.search(new RegExp(`class ${name.replace(/\W/g, '.')}\\b`));
  return [...found.values()].sort((a, b) => placeOf(a.class) - placeOf(b.class));
}

/** Imports files, and notes the services in each and whatever went wrong. */
export class Harvest {
  readonly problems: Problem[] = [];
  readonly byFile = new Map<string, Found[]>();
  /** What the first file that failed threw. */
  cause: unknown;

  async take(build: Finding, context: Context, candidates: readonly Declaring[]): Promise<void> {
    const entries = [...new Map(candidates.map((entry) => [entry.file, entry])).values()];
    const files = entries.map(({ file }) => file);
    const modules = await importModules(files, build.settings.callers).catch((error: TenonError) => [error]);
    entries.forEach((entry, index) => {
      const exports = modules[index];
      if (exports instanceof TenonError) {
        this.cause ??= exports.cause;
        const place = exports.code === 'scan-circular' ? context.origin : { file: entry.file, line: 1 };
        this.problems.push(build.locations.problem(exports.code, exports.message, place));
      } else if (exports) {
        build.classes.noteModule(entry.file, exports);
        const classesIn = entry.headers.length > 0 ? recordedClassesIn : unrecordedClassesIn;
        this.byFile.set(entry.file, classesIn(build, entry, exports, this.problems));
      }
    });
  }

  /** Whether a source came out with records that its text does not show. */
  showsAnotherLoader({ file, headers }: Declaring): boolean {
    const isTransformed = (found: Found): boolean => recordOf(found.class) !== undefined;
    return headers.length === 0 && (this.byFile.get(file)?.some(isTransformed) ?? false);
  }
}
