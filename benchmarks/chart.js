// Draws tables of a run as bar charts in one SVG.
// Usage: node benchmarks/chart.js [--results file] out.svg [suite | suite:table]...
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { figure } from './support/report.js';
import { generated } from './support/workspace.js';

const [PANEL, LABEL, BAR, ROW, HEAD, MARGIN] = [430, 130, 230, 20, 44, 16];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { results: { type: 'string', default: join(generated, 'results.json') } },
});
const [out, ...filters] = positionals;
if (!out?.endsWith('.svg')) throw new Error('Name the file to write: node benchmarks/chart.js out.svg resolve');
const tables = Object.values(JSON.parse(readFileSync(values.results, 'utf8'))).filter(
  ({ id }) => filters.length === 0 || filters.includes(id) || filters.includes(id.split(':')[0]),
);
if (tables.length === 0) throw new Error(`${values.results} has no table for ${filters.join(', ')}.`);

const text = (x, y, content, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${content.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;

function panel({ title, unit, rows, higherIsBetter }, x, y) {
  const longest = Math.max(...rows.map(({ value }) => value));
  const bars = rows.flatMap(({ subject, value }, index) => {
    const top = y + HEAD + index * ROW;
    const width = Math.max(1, Math.round((value / longest) * BAR));
    const fill = subject.startsWith('Tenon') ? '#b45309' : '#9ca3af';
    return [
      text(x + LABEL - 8, top + 11, subject, 'text-anchor="end"'),
      `<rect x="${x + LABEL}" y="${top}" width="${width}" height="14" fill="${fill}"/>`,
      text(x + LABEL + width + 6, top + 11, figure(value)),
    ];
  });
  const caption = `${unit}, ${higherIsBetter ? 'more' : 'less'} is better`;
  return [text(x, y + 14, title, 'font-weight="bold"'), text(x, y + 31, caption, 'fill="#6b7280"'), ...bars];
}

const parts = [];
let y = MARGIN;
for (let index = 0; index < tables.length; index += 2) {
  const pair = tables.slice(index, index + 2);
  parts.push(...pair.flatMap((table, column) => panel(table, MARGIN + column * PANEL, y)));
  y += HEAD + Math.max(...pair.map(({ rows }) => rows.length)) * ROW + MARGIN;
}
const [width, height] = [2 * (MARGIN + PANEL), y + 2 * MARGIN];
writeFileSync(
  out,
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#111827">
<rect width="${width}" height="${height}" fill="#fff"/>
${[...parts, text(MARGIN, y + 12, tables[0].machine, 'fill="#6b7280"')].join('\n')}
</svg>\n`,
);
