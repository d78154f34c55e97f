import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../support/compile.js';

export const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(packageRoot, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const textOf = (page: string) => readFileSync(join(packageRoot, page), 'utf8');

/**
 * A page's code blocks. One whose first line is a comment with a path is a file of the page's sample project, and a
 * `text` block right after it is what it prints. Any other is a fragment.
 */
export function samplesOf(page: string) {
  const blocks = textOf(page).matchAll(/^```(\w+)\n([^]*?)^```\n(?:\n```text\n([^]*?)^```\n)?/gm);
  return [...blocks].map(([, language, code, output]) => {
    const path = /^(?:\/\/|#) ([\w./@-]+\.\w+)\n/.exec(code)?.[1];
    return { language, path, output, code: language === 'json' && path ? code.slice(code.indexOf('\n')) : code };
  });
}
