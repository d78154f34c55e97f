import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tenon } from '../support/commands.js';
import { compileFolder, writeProject } from '../support/compile.js';
import { pages, samplesOf, textOf } from './samples.js';

const ts = createRequire(import.meta.url)('typescript');

const isEntry = (path) => /^src\/(.*[./])?main\.ts$/.test(path);
const syntaxErrorsIn = (code) =>
  ts.transpileModule(code, { reportDiagnostics: true, compilerOptions: { target: 'esnext' } }).diagnostics;

// These need libraries installed, so the matrix runs them.
const IN_THE_MATRIX = ['docs/libraries.md', 'docs/tutorial.md'];
const hasSamples = (page) => !IN_THE_MATRIX.includes(page) && samplesOf(page).some(({ language }) => language === 'ts');

test.each(pages.filter(hasSamples))('the samples in %s compile and run', (page) => {
  const samples = samplesOf(page);
  for (const { language, code } of samples)
    if (language === 'ts') expect(syntaxErrorsIn(code).map(({ messageText }) => messageText)).toEqual([]);

  const files = samples.filter(({ path }) => path && !/^(tsconfig|package)\.json$/.test(path));
  const sources = files.filter(({ path }) => path.startsWith('src/'));
  if (sources.length === 0) return;
  expect(new Set(sources.map(({ path }) => path)).size).toBe(sources.length);
  const dir = writeProject(Object.fromEntries(sources.map(({ path, code }) => [path.slice('src/'.length), code])), {
    rootFiles: Object.fromEntries(
      files.filter((file) => !sources.includes(file)).map(({ path, code }) => [path, code]),
    ),
  });
  expect(compileFolder(dir, { check: true })).toEqual([]);

  for (const { path, output } of sources.filter(({ path }) => isEntry(path))) {
    const built = join(dir, path.replace(/^src(.*)ts$/, 'dist$1js'));
    const run = spawnSync(process.execPath, [built], {
      cwd: dir,
      encoding: 'utf8',
      timeout: 30_000,
      env: { PATH: process.env.PATH },
    });
    expect(run).toMatchObject({ status: 0, stderr: '', ...(output !== undefined && { stdout: output }) });
  }
});

test('the report in the README is what tenon check prints', () => {
  const [, added] = /^Add `(.+?)` to the example/m.exec(textOf('README.md'));
  const samples = samplesOf('README.md');
  const dir = writeProject({
    'services/signup.ts': samples[0].code + added,
    'app.ts': samples[1].code,
  });
  const { code } = samples.find(({ language }) => language === 'text');
  expect(tenon(dir, 'check', '--env', 'development')).toEqual({ status: 1, output: code });
});
