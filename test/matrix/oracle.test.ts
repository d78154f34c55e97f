import { describe } from 'vitest';
import { describeOracle } from '../oracle/oracle.js';
import { settings } from '../properties/settings.js';
import { compilers } from './compilers.js';

const { numRuns, seed } = settings(60);

// `npm test` runs it on version 6. Each compiler gets programs of its own.
describe.each(['5.9', '7'])('TypeScript %s', (version) => {
  describeOracle(numRuns * 4, seed + Math.floor(Number(version)) * 100, compilers[version]);
});
