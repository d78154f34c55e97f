import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { node, tspcBin, watching } from '../support/commands.js';
import { writeFiles } from '../support/compile.js';
import { expectNeverStale, staleProject } from '../transformer/suites/staleness.js';
import { compilers } from './compilers.js';

describe.each(['5.9', '6'])('ts-patch on TypeScript %s', (version) => {
  const project = (options) => {
    process.env.TSP_COMPILER_TS_PATH = compilers[version];
    return staleProject(options, compilers[version]);
  };

  test.each([
    ['--incremental', { tsBuildInfoFile: 'dist/.tsbuildinfo' }],
    ['--build', { composite: true }],
  ])('%s is never stale', async (flag, options) => {
    const dir = project(options);
    expect(node(dir, tspcBin, '--version').output).toContain(`Version ${version}.`);
    await expectNeverStale(dir, () => node(dir, tspcBin, flag).output);
    writeFiles(dir, { 'package.json': { name: 'renamed', type: 'module' } });
    expect(node(dir, tspcBin, flag)).toEqual({ status: 0, output: '' });
    expect(readFileSync(join(dir, 'dist/service.js'), 'utf8')).toContain('renamed/service#Signup');
  });

  test('--build --watch is never stale', async () => {
    const dir = project({ composite: true });
    // `tsc --build` says that it watches just before it does, and would miss an edit in between. So its words wait a turn.
    writeFiles(dir, { 'hold-output.cjs': 'process.stdout.cork(); setImmediate(() => process.stdout.uncork());' });
    await expectNeverStale(dir, watching(dir, '--require', './hold-output.cjs', tspcBin, '--build', '--watch').built);
  });
});
