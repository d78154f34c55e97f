import { join } from 'node:path';
import { describe } from 'vitest';
import { describeVitest, describeVitestFreshness } from '../hosts/suites/vitest.js';
import { compilers } from './compilers.js';
import { nodes } from './nodes.js';

// Vitest 4 meets every TypeScript in tools.test.ts.
describe.each([
  [2, '5.9', '20'],
  [3, '7', '22'],
  [5, '7', '26'],
])('Vitest %s on TypeScript %s and Node %s', (major, version, node) => {
  const vitest = join(import.meta.dirname, `node_modules/vitest-${major}`);
  const toolchain = { typescript: compilers[version], node: nodes[node], packages: { vitest } };
  describeVitest(toolchain);
  describeVitestFreshness(toolchain, major);
});
