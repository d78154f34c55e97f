import { sep } from 'node:path';
import { type ClassRecord, recordOf } from '../annotations/class-record.js';
import { APPLIED } from '../annotations/decorators.js';
import { parseHeader } from '../annotations/record-format.js';
import { TenonError, type Problem } from '../base/errors.js';
import type { Class } from '../base/key.js';
import type { Build, Context } from '../definition/build.js';
import { realpathSync } from '../definition/built-ins.js';
import type { Origin } from '../definition/origin.js';
import type { CandidateFile } from './candidate-files.js';
import type { Found } from './define-found.js';
import { exportsOf } from './exports.js';
import { importModules, type Exports } from './modules.js';
import { whereImportFailed } from './thrown.js';
import { withoutTransformer } from './without-transformer.js';

/** The class's record, if it is a service that this file declares rather than re-exports. */
function ownRecordOf(target: Class, file: string): ClassRecord | undefined {
  const record = recordOf(target);
  const header = record && parseHeader(record.header);
  if (!header || header.role === 'plain') return undefined;
  const written = header.file.replace(/^(\.\.?\/)+/, '');
  return realpathSync(file).replaceAll(sep, '/').normalize('NFC').endsWith(`/${written}`) ? record : undefined;
}

/** Imports candidate files, and collects their services and the problems. */
export class ServiceImporter {
  readonly problems: Problem[] = [];
  readonly byFile = new Map<string, Found[]>();
  /** What the first file that failed threw. */
  cause: unknown;

  constructor(
    private readonly build: Pick<Build, 'settings' | 'classes' | 'locations'>,
    private readonly context: Context,
  ) {}

  async import(candidates: readonly CandidateFile[]): Promise<void> {
    const { build, context } = this;
    const entries = [...new Map(candidates.map((entry) => [entry.file, entry])).values()];
    const files = entries.map(({ file }) => file);
    const modules = await importModules(files, build.settings.callers).catch((error: TenonError) => [error]);
    for (const [index, entry] of entries.entries()) {
      const exports = modules[index];
      if (exports instanceof TenonError) {
        this.cause ??= exports.cause;
        const thrown =
          exports.code === 'import-failed' ? (await whereImportFailed(exports.cause, entry.file)).location : undefined;
        const place = exports.code === 'scan-circular' ? context.origin : (thrown ?? { file: entry.file, line: 1 });
        this.#report(exports.code, exports.message, place);
      } else if (exports) {
        build.classes.noteModule(entry.file, exports);
        const found = entry.headers.length > 0 ? this.#recorded(entry, exports) : this.#unrecorded(entry, exports);
        this.byFile.set(entry.file, found);
      }
    }
  }

  /** Whether a file gained records on import that its text lacks, so that an unknown loader runs the transformer. */
  wasTransformedOnImport({ file, headers }: CandidateFile): boolean {
    const isTransformed = (found: Found): boolean => recordOf(found.class) !== undefined;
    return headers.length === 0 && (this.byFile.get(file)?.some(isTransformed) ?? false);
  }

  #report(code: string, message: string, origin: Origin | undefined): void {
    this.problems.push(this.build.locations.problem(code, message, origin));
  }

  /** The exported classes for the record headers in a file's text, in the order of the headers. */
  #recorded({ file, headers }: CandidateFile, exports: Exports): Found[] {
    const wanted = new Map<string, Found | undefined>(headers.map((header) => [header, undefined]));
    let missing = wanted.size;
    for (const [value, path] of exportsOf(exports)) {
      const record = typeof value === 'function' ? this.build.classes.record(value as Class) : undefined;
      if (!record || !wanted.has(record.header) || wanted.get(record.header)) continue;
      wanted.set(record.header, { class: value as Class, record, source: { module: file, path } });
      if (--missing === 0) break;
    }
    for (const [header, found] of missing > 0 ? wanted : []) {
      const { role, name, line } = parseHeader(header);
      if (found || role !== 'service') continue;
      const record = { header, key: '#', body: {}, values: [] };
      const message = `${name} is a service, but its file does not export it, so a scan cannot reach it.\nExport it from the top level of the file.`;
      this.#report('service-not-exported', message, { record, module: file, line });
    }
    return [...wanted.values()].filter((found) => found !== undefined);
  }

  /**
   * The services in a file whose text shows no record. Either their decorators ran, and `reflection` makes records for
   * them, or a loader that Tenon does not know ran the transformer during the import.
   */
  #unrecorded({ file, code }: CandidateFile, exports: Exports): Found[] {
    const found = new Map<Class, Found>();
    for (const [value, path] of exportsOf(exports)) {
      if (typeof value !== 'function' || found.has(value as Class)) continue;
      const target = value as Class;
      const ran = Object.hasOwn(target, APPLIED) && !recordOf(target);
      const record = ran ? this.build.classes.record(target) : ownRecordOf(target, file);
      if (ran && !record) this.#report('transformer-missing', withoutTransformer(target).join('\n'), { file, line: 1 });
      else if (record && (!ran || parseHeader(record.header).role === 'service'))
        found.set(target, { class: target, record, source: { module: file, path } });
    }
    const placeOf = ({ name }: Class): number => code.search(new RegExp(`class ${name.replace(/\W/g, '.')}\\b`));
    return [...found.values()].sort((a, b) => placeOf(a.class) - placeOf(b.class));
  }
}
