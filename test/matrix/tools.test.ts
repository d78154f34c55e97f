import { describe } from 'vitest';
import { describeBundlers } from '../hosts/suites/bundlers.js';
import { describeJest } from '../hosts/suites/jest.js';
import { describeVitest, describeVitestFreshness } from '../hosts/suites/vitest.js';
import { compilers } from './compilers.js';
import { nodes } from './nodes.js';

describe.each([
  ['5.9', '20'],
  ['6', '20'],
  ['7', '24'],
])('TypeScript %s on Node %s', (version, node) => {
  const toolchain = { typescript: compilers[version], node: nodes[node] };
  describeVitest(toolchain);
  describeVitestFreshness(toolchain);
  describeJest(toolchain);
  describeBundlers(toolchain);
});

describe('TypeScript 7 on Node 24', () => {
  describeBundlers({ typescript: compilers['7'], node: nodes['24'] }, ['rspack', 'tsdown', 'tsup']);
});
