import { parseHeader } from '../../../src/annotations/record-format.js';
import { isSource } from '../../../src/base/module-paths.js';
import { isOurCode } from '../../read/problems.js';
import { mayNeedEdits } from '../project/index.js';
import { readText } from '../source-text.js';
import type { Sources } from './sources.js';

/** What the transformer knows of a program that loading the application does not show. */
export interface Audit {
  readonly inputs: readonly string[];
  readonly misuses: readonly { code: number; message: string; file: string; line: number; column: number }[];
  /** The classes that provide one of the keys, for which the container has no service. */
  readonly unmarked: readonly { key: string; name: string; file: string; line: number; isMarked: boolean }[];
}

function unmarkedIn(code: string, file: string, keys: readonly string[]): Audit['unmarked'] {
  const records = code.split(/(?=["']tenon\/\d+ )/).map((text) => text.split('\n', 1)[0]!);
  return records.flatMap((record) => {
    const [, header, kind, provided] =
      /^.(tenon\/\d+ (\w+) [^"']+)(.*?)"(?:members|parameters|stamp)\b/.exec(record) ?? [];
    if (header === undefined || /"abstract\\?":true/.test(record)) return [];
    const { name, line } = parseHeader(header);
    const own = provided!.split(/\\?["']/);
    return keys
      .filter((key) => own.includes(key))
      .map((key) => ({ key, name, file, line, isMarked: kind !== 'plain' }));
  });
}

export function audit(sources: Sources, entry: string, keys: readonly string[]): Audit {
  const inputs = sources.project.inputsOf(entry);
  const compiled = inputs
    .filter((file) => isSource(file) && mayNeedEdits(readText(file)))
    .map((file) => ({ file, result: sources.attempt(file) }));
  const misuses = compiled.flatMap(({ file, result }) =>
    result.diagnostics
      .filter(({ code }) => isOurCode(code))
      .map(({ code, message, line = 1, column = 1 }) => ({ code, message, file, line, column })),
  );
  const unmarked = keys.length > 0 ? compiled.flatMap(({ file, result }) => unmarkedIn(result.code, file, keys)) : [];
  return { inputs, misuses, unmarked };
}
