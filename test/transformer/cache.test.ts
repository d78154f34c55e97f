import { describeCache } from './suites/cache.js';

describeCache();
