import { scannedHeadersIn } from '../../../src/annotations/record-format.js';
import type { Sources } from '../sources/sources.js';

// The modules through which a scan, running under Vite's module runner, reaches the plugin.

export const HOST_MODULE = 'virtual:tenon-di/host';
export const HEADERS_MODULE = 'virtual:tenon-di/headers/';

/** Each request is a round trip to the server, but its files are encoded in a module id, which must stay short. */
const FILES_PER_REQUEST = 50;

export const HOST_CODE = `
const load = (id) => import(/* @vite-ignore */ id);
const encode = (files) => Buffer.from(JSON.stringify(files)).toString('base64url');
globalThis[Symbol.for('tenon-di.host')] = {
  import: (file) => load(file.replaceAll('\\\\', '/')),
  async transformed(files) {
    const texts = [];
    while (texts.length < files.length) {
      const batch = files.slice(texts.length, texts.length + ${FILES_PER_REQUEST});
      texts.push(...(await load('/@id/__x00__${HEADERS_MODULE}' + encode(batch))).default);
    }
    return texts;
  },
};
`;

export const filesOfRequest = (id: string): string[] =>
  JSON.parse(Buffer.from(id.slice(id.lastIndexOf('/') + 1), 'base64url').toString()) as string[];

export function headersCode(sources: Sources, files: readonly string[]): string {
  const texts = files.map((file) => JSON.stringify(scannedHeadersIn(sources.scanned(file, 'esm'))));
  return `export default ${JSON.stringify(texts)};`;
}
