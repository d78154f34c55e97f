import type { Data } from './data.js';
import { readText } from './text.js';

/** Each parser loads when the first file needs it. */
export async function readData(file: string): Promise<Data> {
  const text = readText(file);
  return /\.jsonc?$/i.test(file)
    ? (await import('./json.js')).parseJson(text, file)
    : (await import('./yaml.js')).parseYaml(text, file);
}
