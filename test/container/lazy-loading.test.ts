import { join } from 'node:path';
import { expect, test } from 'vitest';
import { application } from '../support/application.js';

const booting = (options: string) =>
  `import { Kernel } from 'tenon-di/kernel'; await new Kernel({ root: import.meta.url, ${options} }).boot();`;

const app = await application({
  'plain/a.ts': `import { Service } from 'tenon-di'; @Service() export class A {}`,
  'current/b.ts': `import { Service, type Current } from 'tenon-di';
    @Service({ lifetime: 'scoped' }) export class Session {}
    @Service() export class Audit { constructor(session: Current<Session>) {} }`,
  'settings.yaml': 'parameters: { a: 1 }',
  'settings.json': '{ "parameters": { "a": 1 } }',
  'folder.ts': booting(`scan: './plain'`),
  'glob.ts': booting(`scan: './plain/*.ts'`),
  'scopes.ts': booting(`scan: './current'`),
  'yaml.ts': booting(`config: './settings.yaml'`),
  'json.ts': booting(`config: './settings.json'`),
  'watch.js': `import { register } from 'node:module'; register('./hooks.js', import.meta.url);`,
  'hooks.js': `import { writeSync } from 'node:fs';
    export const resolve = (specifier, context, next) => (writeSync(1, specifier + '\\n'), next(specifier, context));`,
});

function importsOf(file: string, among: string[]) {
  const { status, stdout } = app.run(file, '--import', join(app.root, 'watch.js'));
  expect(status).toBe(0);
  return among.filter((name) => stdout.split('\n').some((line) => line === name || line.startsWith(`${name}/`)));
}

const LIBRARIES = ['glob', 'yaml', 'zod', 'reflect-metadata'];

test.each([
  ['folder.js', []],
  ['glob.js', ['glob']],
  ['yaml.js', ['yaml']],
  ['json.js', []],
])('%s loads only the libraries that it uses', (file, expected) => {
  expect(importsOf(file, LIBRARIES)).toEqual(expected);
});

test('AsyncLocalStorage is imported for Current, and not without it', () => {
  expect(['folder.js', 'yaml.js', 'scopes.js'].map((file) => importsOf(file, ['node:async_hooks']).length)).toEqual([
    0, 0, 1,
  ]);
});
