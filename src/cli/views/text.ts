import type { Location } from '../../base/errors.js';

type Paint = (text: string) => string;
export type Style = Record<'strong' | 'faint' | 'place' | 'error' | 'warning' | 'good', Paint>;

/** Escapes control characters, so that names and source lines cannot send commands to the terminal. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);

export const oneLine = (text: string): string => printable(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');

export function styleOf(stream: NodeJS.WriteStream): Style {
  const hasColour = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const paint =
    (code: number): Paint =>
    (text) =>
      hasColour && text ? `\x1b[${code}m${text}\x1b[0m` : text;
  return { strong: paint(1), faint: paint(2), place: paint(36), error: paint(31), warning: paint(33), good: paint(32) };
}

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

export const placeText = (location: Location | undefined): string =>
  location ? oneLine(`${location.file}:${location.line}`) : '';

export const indented = (text: string, by = 2): string => text.replace(/^(?=.)/gm, ' '.repeat(by));

/** A longer cell does not widen its column. */
const WIDEST_COLUMN = 60;

/** Rows with their columns lined up. A column with nothing in it is left out, with its heading. */
export function table(
  rows: readonly (readonly (string | undefined)[])[],
  paints: readonly (Paint | undefined)[] = [],
  heading?: { readonly names: readonly string[]; readonly paint: Paint },
): string {
  const cells = [...(heading ? [heading.names] : []), ...rows].map((row) => row.map((cell) => oneLine(cell ?? '')));
  const columns = (cells[0] ?? []).map((_cell, column) => column).filter((column) => rows.some((row) => row[column]));
  const widths = columns.map((column) =>
    cells.reduce(
      (width, { [column]: cell = '' }) => (cell.length > WIDEST_COLUMN ? width : Math.max(width, cell.length)),
      0,
    ),
  );
  const lines = cells.map((row, line) =>
    columns.map((column, index) => {
      const cell = row[column] ?? '';
      const paint = heading && line === 0 ? heading.paint : (paints[column] ?? String);
      return paint(cell) + ' '.repeat(Math.max(0, widths[index]! - cell.length));
    }),
  );
  return lines.map((line) => line.join('  ').trimEnd()).join('\n');
}
