import { test } from 'vitest';
import { tspcBin, watching } from '../support/commands.js';
import { expectNeverStale, staleProject } from './suites/staleness.js';

test('tspc --watch is never stale', async () => {
  const dir = staleProject();
  await expectNeverStale(dir, watching(dir, tspcBin, '--watch').built);
});
