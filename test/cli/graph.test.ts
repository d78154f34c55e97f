import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { browserTest, openPage } from '../support/browser.js';
import { fixtureFolder } from '../support/compile.js';
import { run } from './shop.js';

const ODD = '</script><b>"a\\N" &lt; $& `x`]\n%%';

const dir = fixtureFolder({
  'package.json': { type: 'module' },
  'odd.js': `import { Kernel, lazy, ref } from 'tenon-di/kernel';
    const name = ${JSON.stringify(ODD)};
    export default new Kernel({ root: import.meta.url, configure(builder) {
      builder.register(name, class {}).args(lazy('end')).tag(name);
      builder.register('end', class {}).args(ref(name));
    } });`,
  'large.js': `import { Kernel, ref } from 'tenon-di/kernel';
    const define = (builder, from, to) => {
      for (let i = from; i < to; i++) {
        const needs = [2 * i + 1, 2 * i + 2].filter((other) => other < 1000).map((other) => ref('service.' + other));
        const definition = builder.register('service.' + i, class {}).args(...needs).lifetime(i < 7 ? 'scoped' : 'singleton');
        if (i % 100 === 0) definition.tag('round');
      }
    };
    export default new Kernel({
      root: import.meta.url,
      configure: (builder) => define(builder, 0, 800),
      bundles: [{ name: 'extras', load: (builder) => define(builder, 800, 1000) }],
    });`,
});

async function pageOf(app: string) {
  expect((await run(dir, ['graph', '--app', `${app}.js`, '--out', `pages/${app}.html`])).status).toBe(0);
  return openPage(pathToFileURL(join(dir, `pages/${app}.html`)).href);
}

/** Cytoscape.js keeps its instance on the element that it draws in. */
const drawn = (page) => page.$eval('#canvas', (canvas) => canvas._cyreg.cy.nodes().map((node) => node.data('label')));

test('names stay text in dot', async () => {
  const { stdout } = await run(dir, ['graph', '--app', 'odd.js']);
  expect(stdout).toContain('n0 [label="</script><b>\\"a\\\\N\\" &amp;lt; $&amp; `x`]\\\\n%%", ');
  expect(stdout).toContain('n0 -> n1 [label="argument 0", style=dashed];');
});

test('names stay text in Mermaid', async () => {
  const { stdout } = await run(dir, ['graph', '--app', 'odd.js', '--format', 'mermaid']);
  const [, label] = /n0\["((?:[\w ]|#\d+;)+)"\]/.exec(stdout);
  expect(label.replace(/#(\d+);/g, (_code, number) => String.fromCodePoint(number))).toBe(ODD.replace('\n', '\\n'));
  expect(stdout).toContain('n1 -->|"argument 0"| n0');
});

browserTest('names stay text in the page, which loads nothing and carries its licence', async () => {
  const { page, errors, requests } = await pageOf('odd');
  await page.click('#results button');
  expect(await page.textContent('#details h2')).toBe(ODD);
  expect(await drawn(page)).toEqual([ODD, 'end']);
  expect(await page.content()).toContain('The Cytoscape Consortium');
  expect([errors, requests]).toEqual([[], [page.url()]]);
});

browserTest('the page searches, filters and follows a thousand services', async () => {
  const { page, errors } = await pageOf('large');
  expect(await drawn(page)).toHaveLength(1000);

  await page.selectOption('#tag', 'round');
  expect(await drawn(page)).toHaveLength(10);
  await page.selectOption('#bundle', 'extras');
  expect(await drawn(page)).toEqual(['service.800', 'service.900']);
  await page.selectOption('#lifetime', 'scoped');
  expect(await page.textContent('#count')).toBe('0 of 1000 services');
  for (const menu of ['#bundle', '#tag']) await page.selectOption(menu, 'All');
  expect(await drawn(page)).toHaveLength(7);

  await page.fill('#search', 'SERVICE.5');
  await page.press('#search', 'Enter');
  expect(await drawn(page)).toEqual(['service.2', 'service.5', 'service.11', 'service.12']);

  const position = await page.$eval('#canvas', (canvas) =>
    canvas._cyreg.cy.$('[label="service.12"]').renderedPosition(),
  );
  await page.click('#canvas', { position });
  expect(await page.textContent('#details code')).toBe('large.js:5');
  expect(await page.locator('.dependencies span').allTextContents()).toEqual(['service.25', 'service.26']);
  expect(await page.locator('.dependants span').allTextContents()).toEqual(['service.5']);

  await page.selectOption('#reach', 'users');
  expect(await drawn(page)).toEqual(['service.0', 'service.2', 'service.5', 'service.12']);
  expect(errors).toEqual([]);
});
