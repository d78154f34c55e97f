import { describe } from 'vitest';
import { describeLoader } from '../hosts/suites/loader.js';
import { compilers } from './compilers.js';
import { nodes } from './nodes.js';

// The loader hooks into Node 20 and 22 in one way and into later ones in another. Each way meets both compiler APIs.
describe.each([
  ['5.9', '20'],
  ['7', '20'],
  ['7', '22'],
  ['6', '24'],
  ['7', '24'],
  ['7', '26'],
])('TypeScript %s on Node %s', (version, node) =>
  describeLoader({ typescript: compilers[version], node: nodes[node] }),
);
