import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { EditedText } from './text.js';

export interface SourceMap {
  version: number;
  file?: string;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

type Position = readonly [line: number, column: number];

/** The index of the last item that starts at or before a position, or -1. */
function lastAtOrBefore<T>(items: readonly T[], position: number, startOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (startOf(items[middle]!) <= position) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const lineStartsOf = (text: string): number[] => [
  0,
  ...Array.from(text.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (match) => match.index + match[0].length),
];

function retarget(mappings: string, move: (line: number, column: number) => Position | undefined): string {
  const moved = decode(mappings).map((segments) =>
    segments.flatMap((segment): SourceMapSegment[] => {
      const position = segment.length === 1 ? undefined : move(segment[2], segment[3]);
      return position ? [[segment[0], 0, ...position]] : [];
    }),
  );
  return encode(moved);
}

/** Points a map of edited text at the text that the user wrote. */
export function mapToOriginal(map: SourceMap, { original, text, spans }: EditedText): SourceMap {
  const [editedLines, originalLines] = [lineStartsOf(text), lineStartsOf(original)];
  const mappings = retarget(map.mappings, (line, column) => {
    const offset = editedLines[line]! + column;
    const span = spans[lastAtOrBefore(spans, offset, ({ at }) => at)];
    if (!span || (!span.copied && offset > span.at)) return undefined;
    const origin = span.origin + offset - span.at;
    const originalLine = lastAtOrBefore(originalLines, origin, (start) => start);
    return [originalLine, origin - originalLines[originalLine]!];
  });
  return { ...map, mappings, sourcesContent: map.sourcesContent && [original] };
}

/** Combines the maps of two transformations of one file, `first` and then `second`. */
export function chainMaps(first: SourceMap, second: SourceMap): SourceMap {
  const earlier = decode(first.mappings);
  const mappings = retarget(second.mappings, (line, column) => {
    const segments = earlier[line] ?? [];
    const segment = segments[lastAtOrBefore(segments, column, ([start]) => start)];
    return segment && segment.length !== 1 ? [segment[2], segment[3]] : undefined;
  });
  return { ...first, mappings };
}
