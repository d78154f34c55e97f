import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { writeFiles, writeProject } from '../../support/compile.js';

/** `service.ts` is never edited. With `isolatedModules`, tsc alone would never emit it again. */
export function staleProject(compilerOptions = {}, typescript?: string) {
  const files = {
    'service.ts': `
      import { type Env, Service } from 'tenon-di';
      import { Base } from './base.js';
      import type { Size, Sender } from './barrel.js';
      @Service() export class Signup extends Base implements Sender { start(size: Env<'SIZE', Size>) {} }
      @Service() export class Sized { constructor(size: Env<'SIZE', Size>) {} }`,
    'barrel.ts': `export type * from './alias.js';`,
    'alias.ts': `import type { Mailer } from './types.js'; export type Sender = Mailer; export type Size = number;`,
    'types.ts': `export interface Mailer {} export interface Pager {}`,
    'base.ts': `export class Base {}`,
    'global.d.ts': `interface Device {} interface Gadget {}`,
    'index.ts': `export {};`,
  };
  const options = { lib: ['es2022'], types: [], isolatedModules: true, ...compilerOptions };
  return writeProject(files, { packageJson: { exports: './dist/index.js' }, compilerOptions: options, typescript });
}

const alias = (size) =>
  `import type { Pager } from './types.js'; export type Sender = Pager; export type Size = ${size};`;

/** Each edit, and what the service's output or the compiler's must then hold. */
const edits = [
  { file: 'alias.ts', text: alias('number'), emitted: '"app/types#Pager"' },
  { file: 'types.ts', text: 'export interface Pager extends Device {}', emitted: 'globalThis#Device' },
  { file: 'global.d.ts', text: 'interface Device extends Gadget {} interface Gadget {}', emitted: 'globalThis#Gadget' },
  { file: 'base.ts', text: 'export class Base { constructor(since: Date) {} }', emitted: '"name":"since"' },
  { file: 'index.ts', text: `export type { Pager } from './types.js';`, emitted: '"app#Pager"' },
  { file: 'alias.ts', text: alias('Date'), emitted: '"kind":"value"', printed: 'TS94016' },
  { file: 'alias.ts', text: alias('boolean'), emitted: '"as":"boolean"' },
];

/** `build` waits for a build and returns what it printed. */
export async function expectNeverStale(dir: string, build: () => string | Promise<string>) {
  expect(await build()).not.toMatch(/error TS/);
  for (const { file, text, emitted, printed } of edits) {
    const output = () => readFileSync(join(dir, 'dist/service.js'), 'utf8');
    expect(output()).not.toContain(emitted);
    writeFiles(dir, { [`src/${file}`]: text });
    expect((await build()).match(/(?<=error )TS\d+/g)?.join(), file).toBe(printed);
    expect(output(), file).toContain(emitted);
  }
}
