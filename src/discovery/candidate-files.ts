import { scannedHeadersIn } from '../annotations/record-format.js';
import { isSource } from '../base/module-paths.js';
import { readFileSync } from '../definition/built-ins.js';
import { currentHost } from './host.js';
import { mayDecorateWithOurs } from './without-transformer.js';

/** A file that declares services, or may. */
export interface CandidateFile {
  readonly file: string;
  /** The headers of its records. Empty if the file has not been transformed. */
  readonly headers: readonly string[];
  readonly code: string;
}

export interface Candidates {
  readonly likely: CandidateFile[];
  /** Sources that export an undecorated class. Only compiling would tell whether `include` makes it a service. */
  readonly undecided: CandidateFile[];
}

const EXPORTS_CLASS = /^(?=[^]*\bexport\b)[^]*?\bclass\s+[\p{ID_Start}$_{]/u;

/** Reads files as text, so that one without a service is never run. */
export async function findCandidates(files: readonly string[]): Promise<Candidates> {
  const sources = files.filter(isSource);
  const host = currentHost();
  const texts = host?.headers?.(sources) ?? (await host?.transformed(sources));
  const transformed = new Map(texts?.map((text, index) => [sources[index], text]));
  const candidates: Candidates = { likely: [], undecided: [] };
  for (const file of files) {
    const code = transformed.get(file) ?? textOf(file);
    const headers = scannedHeadersIn(code);
    const entry = { file, headers, code: headers.length > 0 ? '' : code };
    if (headers.length > 0 || mayDecorateWithOurs(code)) candidates.likely.push(entry);
    else if (!texts && isSource(file) && EXPORTS_CLASS.test(code)) candidates.undecided.push(entry);
  }
  return candidates;
}

/** Dropping zero bytes makes the ASCII in a UTF-16 file readable, which is enough to spot a decorator. */
const textOf = (file: string): string => readFileSync(file, 'utf8').replaceAll('\0', '');
