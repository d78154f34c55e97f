import { valueOf } from './samples.js';

export const figure = (value) =>
  value.toLocaleString('en-US', {
    maximumFractionDigits: value < 100 ? 1 : 0,
    minimumFractionDigits: value < 100 ? 1 : 0,
  });

function columns(lines) {
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  const pad = (cell, column) => (column < 2 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]));
  return lines.map((cells) => `  ${cells.map(pad).join('  ')}`).join('\n');
}

/** Without `judge`, the ratios are shown but not called met or missed. */
export function formatTable({ title, unit, reference, rows, targets }, judge) {
  const cells = rows.map(({ subject, mode = '', value, spread }) => [
    subject,
    mode,
    figure(value),
    `±${Math.round(spread * 100)}%`,
    (value / valueOf(rows, reference)).toFixed(2),
  ]);
  const verdicts = targets.map(
    ({ label, ratio, goal, met }) =>
      `  ${judge ? (met ? 'met   ' : 'MISSED') : '-'} ${label}: ${ratio.toFixed(2)} (${goal})`,
  );
  return [`\n${title}`, columns([['', '', unit, 'spread', `× ${reference}`], ...cells]), ...verdicts].join('\n');
}
