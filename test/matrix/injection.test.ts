import { describe, expect, test } from 'vitest';
import { samplesOf } from '../docs/samples.js';
import { node, tenon } from '../support/commands.js';
import { writeProject } from '../support/compile.js';
import { compilers } from './compilers.js';

const samples = samplesOf('docs/injection.md').filter(({ path }) => path);
const files = Object.fromEntries(samples.map(({ path, code }) => [path.slice('src/'.length), code]));
const { output } = samples.at(-1);

describe.each(Object.entries(compilers))('TypeScript %s', (_, typescript) => {
  test.each([false, true])('every way to inject, with experimentalDecorators: %s', (experimentalDecorators) => {
    const dir = writeProject(files, { typescript, compilerOptions: { experimentalDecorators } });
    expect(tenon(dir, 'build', '--no-check').status).toBe(0);
    expect(node(dir, 'dist/main.js')).toEqual({ status: 0, output });
    expect(tenon(dir, 'run', 'src/main.ts')).toEqual({ status: 0, output });
  });
});
