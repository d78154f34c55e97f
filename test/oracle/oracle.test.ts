import { settings } from '../properties/settings.js';
import { describeOracle } from './oracle.js';

const { numRuns, seed } = settings(40);

// A program is small, so a run of the other properties is worth four.
describeOracle(numRuns * 4, seed);
