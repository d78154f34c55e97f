import { join } from 'node:path';
import base from '../../vitest.config.js';

export default {
  ...base,
  root: join(import.meta.dirname, '../..'),
  test: { ...base.test, include: ['test/matrix/*.test.ts'], exclude: [], isolate: true, testTimeout: 180_000 },
};
