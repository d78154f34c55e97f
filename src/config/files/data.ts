import { TenonError, type Location } from '../../base/errors.js';

/** Far above what real files need. The manual lists them. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  nesting: 100,
  /** Keys, values, punctuation and line ends in one file. A parser needs several hundred bytes for each. */
  tokens: 500_000,
  /** Values in one file, with every alias written out. */
  expandedValues: 500_000,
  importDepth: 100,
  /** Imports in one build. If each file imports the next one twice, the count grows exponentially. */
  imports: 5000,
} as const;

/** A fault at a line of a config file. */
export class FileFault extends TenonError {
  constructor(
    code: string,
    message: string,
    readonly location: Location,
  ) {
    super(code, message);
  }
}

export const tooDeep = (location: Location): FileFault =>
  new FileFault('limit-exceeded', `The file is nested more than ${LIMITS.nesting} levels deep. Flatten it.`, location);

export const tooManyTokens = (location: Location): FileFault =>
  new FileFault('limit-exceeded', `The file has more than ${LIMITS.tokens} tokens. Split it.`, location);

export function duplicateKey(key: string, firstLine: number, location: Location): FileFault {
  const message = `The key "${key}" is a duplicate: line ${firstLine} has it too. Merge the two, or remove one.`;
  return new FileFault('config-invalid', message, location);
}

export function checkedNumber(value: number, source: string, location: Location): number {
  if (!/^[-+]?(\d+|0x[\da-f]+|0o\d+)$/i.test(source) || Number.isSafeInteger(value)) return value;
  const message = 'This number is too big to keep all of its digits. Put it in quotes.';
  throw new FileFault('config-invalid', message, location);
}

/** A value of a YAML or JSON file. Its line is that of its key, if it has one. */
export type Data = Location & { readonly tag?: string | undefined } & (
    | { readonly kind: 'scalar'; readonly value: string | number | boolean | null; readonly unquoted?: boolean }
    | { readonly kind: 'list'; readonly items: readonly Data[] }
    | { readonly kind: 'map'; readonly entries: ReadonlyMap<string, Data> }
  );

export const placeOf = ({ file, line }: Location): Location => ({ file, line });

export const isNull = (data: Data): boolean => data.kind === 'scalar' && data.value === null && !data.tag;

export const textIn = (data: Data | undefined): string | undefined =>
  data?.kind === 'scalar' && typeof data.value === 'string' && !data.tag ? data.value : undefined;

/** The location of the node at the path, or else of its nearest ancestor. */
export function locate(data: Data, path: readonly PropertyKey[]): Location {
  for (const key of path) {
    const child = data.kind === 'map' ? data.entries.get(String(key)) : data.kind === 'list' && data.items[Number(key)];
    if (!child) break;
    data = child;
  }
  return placeOf(data);
}
