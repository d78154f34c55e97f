import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Kernel } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { packageRoot } from '../support/compile.js';
import { pages, textOf } from './samples.js';

const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file and a heading, and the README lists every page', () => {
  const broken = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(packageRoot, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(pages.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

test('the page of errors has exactly the codes that the source raises', () => {
  const source = readdirSync(join(packageRoot, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => textOf(join('src', file)))
    .join('');
  const raising =
    /(?:TenonError\(|problem\(|failure\(|fault\((?:\s*point,)?|warn\(|report\(|\bcode:)\s*'([a-z]+(?:-[a-z]+)+)'/g;
  const raised = new Set([...source.matchAll(raising)].map(([, code]) => code));
  const rows = [...textOf('docs/errors.md').matchAll(/^\| (`[^|]+)\|/gm)];
  const documented = rows.flatMap(([, cell]) => cell.match(/[a-z-]+/g));
  expect(raised.size).toBeGreaterThan(30);
  expect([...raised].filter((code) => !documented.includes(code))).toEqual([]);
  expect(documented.filter((code) => !source.includes(`'${code}'`) && !code.endsWith('-timeout'))).toEqual([]);
});

test('the table of built-in passes is in the order in which they run', async () => {
  const listed = [...textOf('docs/passes.md').matchAll(/^\|[^|]*\| \d+ +\| `([a-z-]+)`/gm)].map(([, name]) => name);
  const { checked } = await new Kernel({ root: packageRoot }).compile();
  expect(checked.passes.map(({ name }) => name)).toEqual(listed);
});
