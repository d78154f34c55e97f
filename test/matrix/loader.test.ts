import { describe } from 'vitest';
import { describeLoader } from '../hosts/suites/loader.js';
import { compilers } from './compilers.js';
import { nodes } from './nodes.js';

// The loader hooks into each Node in another way, so it gets every pairing.
describe.each(Object.keys(compilers).flatMap((version) => Object.keys(nodes).map((node) => [version, node])))(
  'TypeScript %s on Node %s',
  (version, node) => describeLoader({ typescript: compilers[version], node: nodes[node] }),
);
