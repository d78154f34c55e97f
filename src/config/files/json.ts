import { printParseErrorCode, visit } from 'jsonc-parser';
import type { Location } from '../../base/errors.js';
import { checkedNumber, duplicateKey, FileFault, LIMITS, tooDeep, tooManyTokens, type Data } from './data.js';

type Open = Location & ({ kind: 'list'; items: Data[] } | { kind: 'map'; entries: Map<string, Data> });

/** Allows comments and trailing commas, as in a tsconfig. */
export function parseJson(text: string, file: string): Data {
  const top: Open = { kind: 'list', items: [], file, line: 1 };
  const open: Open[] = [top];
  let key = { name: '', line: 1 };
  let count = 0;
  const at = (row: number): Location => ({ file, line: row + 1 });
  const placeFor = (row: number): Location => (open.at(-1)!.kind === 'map' ? { file, line: key.line } : at(row));
  const add = (data: Data): void => {
    const parent = open.at(-1)!;
    if (++count > LIMITS.tokens) throw tooManyTokens({ file, line: data.line });
    if (parent.kind === 'list') parent.items.push(data);
    else parent.entries.set(key.name, data);
  };
  const begin = (data: Open): void => {
    if (open.length > LIMITS.nesting) throw tooDeep({ file, line: data.line });
    add(data);
    open.push(data);
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, row) => begin({ ...placeFor(row), kind: 'map', entries: new Map() }),
      onArrayBegin: (_offset, _length, row) => begin({ ...placeFor(row), kind: 'list', items: [] }),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, row) {
        const parent = open.at(-1)!;
        const first = parent.kind === 'map' && parent.entries.get(name);
        if (first) throw duplicateKey(name, first.line, at(row));
        key = { name, line: row + 1 };
      },
      onLiteralValue(value: string | number | boolean | null, offset, length, row) {
        if (typeof value === 'number') checkedNumber(value, text.slice(offset, offset + length), at(row));
        add({ ...placeFor(row), kind: 'scalar', value });
      },
      onError(error, offset, _length, row, column) {
        const cause = printParseErrorCode(error)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        const hint = /^-?(NaN|Infinity)/.test(text.slice(offset, offset + 9))
          ? ' JSON has no NaN or Infinity.'
          : /[\p{L}'‘“]/u.test(text[offset] ?? '')
            ? ' Keys and text take straight double quotes.'
            : '';
        const space = /[^\S\n\t ]/.test(text[offset] ?? '') ? ' It is a special space: type a plain one.' : '';
        const message = `This is not valid JSON: ${cause} at column ${column + 1}.${hint}${space}`;
        throw new FileFault('config-invalid', message, at(row));
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return top.items[0] ?? { kind: 'scalar', value: null, file, line: 1 };
}
