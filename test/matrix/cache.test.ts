import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { tenon } from '../support/commands.js';
import { writeFiles, writeProject } from '../support/compile.js';
import { describeCache } from '../transformer/suites/cache.js';
import { compilers } from './compilers.js';

describe.each(['5.9', '6', '7'])('TypeScript %s', (version) => describeCache(compilers[version]));

test('on TypeScript 7, a build after edits equals a clean one', async () => {
  const files = {
    'port.ts': 'export interface A { a: 1 } export interface B { b: 1 } export type Port = A;',
    'data.json': '{ "a": 1 }',
    'user.ts': `import type { Port } from './port.js'; import data from './data.json' with { type: 'json' };
      export class User { data = data; constructor(port: Port) {} }`,
    'other.ts': 'export class Other { n(): number { return 1; } }',
  };
  const compilerOptions = { declaration: true, sourceMap: true, resolveJsonModule: true };
  const dir = writeProject(files, { typescript: compilers[7], compilerOptions });
  const built = (...flags) => {
    rmSync(join(dir, 'dist'), { recursive: true });
    expect(tenon(dir, 'build', ...flags)).toEqual({ status: 0, output: '' });
    return readdirSync(join(dir, 'dist')).map((name) => [name, readFileSync(join(dir, 'dist', name), 'utf8')]);
  };
  const edits = [
    {},
    {},
    { 'src/other.ts': files['other.ts'].replace('1', '2') },
    { 'src/port.ts': files['port.ts'].replace('= A', '= B') },
  ];
  for (const edit of edits) {
    writeFiles(dir, edit);
    await sleep(25);
    expect(built()).toEqual(built('--no-cache'));
  }
  expect(readdirSync(join(dir, 'node_modules/.cache/tenon-di/programs'))).toHaveLength(1);
  expect(built().map(([name]) => name)).toContain('data.json');
});
