import { decode } from '@jridgewell/sourcemap-codec';
import type { Token } from 'acorn';
import { later } from '../later.js';
import type { SourceMap } from '../project/index.js';

const acorn = later<typeof import('acorn')>('acorn');

/**
 * Moves each emitted line to the line number of its source, for Bun, which reads no source map from a plugin. Lines can
 * be joined because the compiler writes every semicolon, and breaks are added only where it had put one.
 */
export function onOriginalLines(code: string, map: SourceMap): string {
  const tokens: Token[] = [];
  try {
    acorn().parse(code, { ecmaVersion: 'latest', sourceType: 'module', locations: true, onToken: tokens });
  } catch {
    // Acorn cannot parse JSX. The code still runs, with the wrong line numbers.
    return code;
  }
  const mappings = decode(map.mappings);
  let result = '';
  let line = 0;
  let previous: Token | undefined;
  for (const token of tokens) {
    const { start, end } = token.loc!;
    if (start.line === previous?.loc!.end.line) result += token.start > previous.end ? ' ' : '';
    else {
      const breaks = Math.max(0, (mappings[start.line - 1]?.[0]?.[2] ?? 0) - line);
      result += '\n'.repeat(breaks) || ' ';
      line += breaks;
    }
    result += code.slice(token.start, token.end);
    line += end.line - start.line;
    previous = token;
  }
  return result;
}
