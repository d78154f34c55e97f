import { describeVitest } from './suites/vitest.js';

describeVitest();
