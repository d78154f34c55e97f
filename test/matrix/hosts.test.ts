import { join } from 'node:path';
import { describe } from 'vitest';
import { describeLoader } from '../hosts/suites/loader.js';
import { describeVitest, describeVitestFreshness } from '../hosts/suites/vitest.js';
import { compilers } from './compilers.js';

const nodes = { '20': process.execPath, '24': join(import.meta.dirname, 'node_modules/node-24/bin/node') };

describe.each(Object.keys(compilers).flatMap((version) => Object.keys(nodes).map((node) => [version, node])))(
  'TypeScript %s on Node %s',
  (version, node) => {
    const toolchain = { typescript: compilers[version], node: nodes[node] };
    describeLoader(toolchain);
    describeVitest(toolchain);
    describeVitestFreshness(toolchain);
  },
);
