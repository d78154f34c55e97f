import { readFileSync } from 'node:fs';
import type { Location, Problem } from '../../base/errors.js';
import { groupedByCause } from '../../base/grouping.js';
import { mayAffectWiring } from '../../base/module-paths.js';
import type { Check } from '../inspect/results.js';
import { count, indented, oneLine, placeText, printable, type Style } from './text.js';

const LONGEST_LINE = 160;

function readLines(file: string): string[] {
  // A line of an env file holds a variable's value.
  if (!mayAffectWiring(file)) return [];
  try {
    const bytes = readFileSync(file);
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    return new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
  } catch {
    // A library or a deployed build may come without its sources.
    return [];
  }
}

/** Each cause with its first place, the line that stands there, and its message. */
export function showProblems(problems: readonly Problem[], style: Style, kind: 'error' | 'warning' = 'error'): string {
  const files = new Map<string, string[]>();
  const excerpt = ({ file, line }: Location): string[] => {
    if (!files.has(file)) files.set(file, readLines(file));
    const text = files.get(file)![line - 1]?.trim();
    if (!text) return [];
    const shown = text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;
    return [`  ${style.faint(`${line} |`)} ${printable(shown)}`];
  };
  const show = ({ code, message, location }: Problem): string => {
    const label = style[kind](oneLine(kind === 'warning' ? `warning ${code}` : code));
    const head = location ? [`${style.place(placeText(location))}  ${label}`, ...excerpt(location)] : [label];
    return [...head, indented(printable(message))].join('\n');
  };
  return groupedByCause(problems).map(show).join('\n\n');
}

export function summaryOf({ problems, warnings, services, environment }: Check, style: Style): string {
  const found = problems.length > 0 ? style.error(count(problems.length, 'problem')) : style.good('No problems');
  const summary = [
    found,
    warnings.length > 0 ? ` and ${style.warning(count(warnings.length, 'warning'))}` : '',
    services === undefined ? '' : ` in ${count(services, 'service')}`,
    environment === undefined ? '.' : ` (${oneLine(environment)}).`,
  ];
  return summary.join('');
}

export function showCheck(check: Check, style: Style): string {
  // The last lines are the ones in view, so warnings come first.
  const parts = [
    showProblems(check.warnings, style, 'warning'),
    showProblems(check.problems, style),
    summaryOf(check, style),
  ];
  return parts.filter(Boolean).join('\n\n');
}
