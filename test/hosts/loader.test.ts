import { expect, test } from 'vitest';
import { commonJsShop, project, TENON } from './project.js';

// The matrix runs the loader's full suite.
test('a CommonJS program runs from its sources', () => {
  expect(project(commonJsShop).node(TENON, 'run', 'src/main.ts')).toEqual({ status: 0, output: 'by mail at noon\n' });
});

test('a missing file, or none, is wrong usage', () => {
  const app = project({});
  expect(app.node(TENON, 'run', 'no.ts')).toEqual({ status: 2, output: `error: There is no file ${app.dir}/no.ts.\n` });
  expect(app.node(TENON, 'run').status).toBe(2);
});

test.each([
  [TENON, 'run'],
  ['--import', 'tenon-di/register'],
])('%s %s says in one line that TypeScript is missing or too old', (...command) => {
  const app = project({ 'main.ts': '' });
  app.remove('node_modules/typescript');
  expect(app.node(...command, 'main.ts')).toEqual({
    status: 1,
    output: expect.stringMatching(/^error: Tenon needs TypeScript.*npm install --save-dev typescript\n$/),
  });
  app.write({ 'node_modules/typescript/package.json': { version: '4.9.5' } });
  expect(app.node(...command, 'main.ts')).toEqual({
    status: 1,
    output: expect.stringMatching(/^error: .*4\.9\.5.*\n$/),
  });
});
