// Puts the graph page, its script and Cytoscape.js into one file, so that users need not install the library.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'rolldown';

const SOURCES = 'src/cli/graph/page';

export async function buildGraphPage(file) {
  const { output } = await build({
    input: `${SOURCES}/main.ts`,
    write: false,
    output: { format: 'iife', minify: true },
  });
  // As published, with its licence at the top.
  const library = readFileSync(createRequire(import.meta.url).resolve('cytoscape/dist/cytoscape.min.js'), 'utf8');
  // A browser hashes a script after it has normalised the line endings.
  const scripts = [library, output[0].code].map((code) => code.replace(/\r\n?/g, '\n'));
  const hashes = scripts.map((code) => `'sha256-${createHash('sha256').update(code).digest('base64')}'`);
  const page = readFileSync(`${SOURCES}/page.html`, 'utf8')
    .replace('HASHES', hashes.join(' '))
    .replace('<!-- STYLE -->', () => `<style>${readFileSync(`${SOURCES}/page.css`, 'utf8')}</style>`)
    .replace('<!-- SCRIPTS -->', () => scripts.map((code) => `<script>${code}</script>`).join('\n'));
  writeFileSync(file, page);
}
