import { scannedHeadersIn } from '../annotations/record-format.js';
import { isSource } from '../base/module-paths.js';
import { readFileSync } from '../definition/built-ins.js';
import { currentHost } from './host.js';
import { mayDecorateWithOurs } from './without-transformer.js';

/** A file that declares services, or may. */
export interface CandidateFile {
  readonly file: string;
  /** Empty where the transformer has not been at the file. */
  readonly headers: readonly string[];
  readonly code: string;
}

export interface Candidates {
  readonly likely: CandidateFile[];
  /** Sources that export a class and show no decorator. Only compiling them would tell whether `include` lists them. */
  readonly undecided: CandidateFile[];
}

const EXPORTS_CLASS = /^(?=[^]*\bexport\b)[^]*?\bclass\s+[\p{ID_Start}$_{]/u;

/** Reads files as text, so that one without a service is never run. */
export async function findCandidates(files: readonly string[]): Promise<Candidates> {
  const sources = files.filter(isSource);
  const texts = await currentHost()?.transformed(sources);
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

/** Enough of UTF-16 to see a decorator: without its zero bytes, the ASCII in it reads as UTF-8. */
const textOf = (file: string): string => readFileSync(file, 'utf8').replaceAll('\0', '');
