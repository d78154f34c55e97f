import type { Config } from '../inspect/results.js';
import { placeText, type Style } from './text.js';

const PLAIN = /^(?!(true|false|null|yes|no|on|off|y|n)$)[a-z_][\w./@-]*$/i;
/** Comments are aligned, ignoring any line that is longer than this. */
const WIDEST = 56;

/** JSON data as YAML, on one line. */
export function yamlValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(yamlValue).join(', ')}]`;
  if (typeof value !== 'object' || value === null)
    return typeof value === 'string' && PLAIN.test(value) ? value : JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, item]) => `${yamlValue(key)}: ${yamlValue(item)}`);
  return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
}

type Line = readonly [text: string, comment?: string];

/** The merged config as YAML, with the place of each value in a comment. */
export function showConfig({ config, origins }: Config, style: Style): string {
  const places = new Map(origins.map(({ path, location }) => [JSON.stringify(path), placeText(location) || 'default']));
  const linesOf = (collection: object, path: readonly (string | number)[]): Line[] =>
    Object.entries(collection).flatMap(([key, value], index): Line[] => {
      const isItem = Array.isArray(collection);
      const here = [...path, isItem ? index : key];
      const [lead, place] = [isItem ? '-' : `${yamlValue(key)}:`, places.get(JSON.stringify(here))];
      if (place !== undefined) return [[`${lead} ${yamlValue(value)}`, place]];
      const below = linesOf(value as object, here).map(([text, comment], row): Line => [
        `${isItem && row === 0 ? '-' : ' '} ${text}`,
        comment,
      ]);
      return isItem ? below : [[lead], ...below];
    });
  const lines = linesOf(config, []);
  const width = lines.reduce((most, [{ length }]) => (length > WIDEST ? most : Math.max(most, length)), 0);
  return lines
    .map(([text, comment]) => (comment ? `${text.padEnd(width)}  ${style.faint(`# ${comment}`)}` : text))
    .join('\n');
}
