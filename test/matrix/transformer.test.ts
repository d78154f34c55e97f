import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tenon } from '../support/commands.js';
import { compile, writeProject } from '../support/compile.js';
import { load } from '../transformer/records.js';
import { expectedMisuses, misuses, samples } from '../transformer/samples.js';
import { describeBuild } from '../transformer/suites/build.js';
import { describeOutput } from '../transformer/suites/output.js';
import { describeProject } from '../transformer/suites/project.js';
import { compilers } from './compilers.js';

/** The header, key and body of every exported class, as text. */
async function recordsIn(dir) {
  const records = {};
  for (const file of readdirSync(join(dir, 'dist'), { recursive: true }).filter((name) => name.endsWith('.js'))) {
    for (const [name, value] of Object.entries(await load(dir, `dist/${file}`))) {
      if (value?.['tenon:record']) records[`${file} ${name}`] = value['tenon:record']().slice(0, 3);
    }
  }
  return records;
}

const expected = await recordsIn(compile(samples).dir);

describe.each(Object.entries(compilers))('TypeScript %s', (version, typescript) => {
  test('tenon build writes the records that the ts-patch transformer does', async () => {
    const dir = writeProject(samples, { typescript });
    expect(tenon(dir, 'build')).toEqual({ status: 0, output: '' });
    expect(Object.keys(expected).length).toBeGreaterThan(40);
    expect(await recordsIn(dir)).toEqual(expected);
  });

  test('each misuse is reported at its line', () => {
    const { output } = tenon(writeProject({ 'wrong.ts': misuses }, { typescript }), 'build');
    const found = Array.from(output.matchAll(/\((\d+),\d+\): error TS(94\d+)/g), ([, line, code]) => `${line} ${code}`);
    expect(found).toEqual(expectedMisuses);
  });

  // `npm test` runs these on version 6.
  if (version === '6') return;
  describeOutput((dir) => tenon(dir, 'build').output, typescript);
  describeProject(typescript);
  describeBuild(typescript);
});
