import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../support/compile.js';
import { run, shop } from './shop.js';

const { dir } = compile(shop);
const dump = (out: string, ...args: string[]) => run(dir, ['dump', '--app', 'dist/app.js', '--out', out, ...args]);
const read = (file: string) => readFileSync(join(dir, file), 'utf8');

describe.concurrent('tenon dump', () => {
  test('gives the same bytes from the sources as from their build', async () => {
    const fromSources = await run(dir, ['dump', '--out', 'dist/one.js']);
    expect(fromSources).toEqual({ status: 0, stdout: 'Wrote dist/one.js and dist/one.d.ts.\n', stderr: '' });
    await dump('dist/two.js');
    expect(read('dist/one.js')).toBe(read('dist/two.js'));
    expect(read('dist/one.js')).toContain('from "./services/invoicer.js"');
  });

  test('imports the sources when it stands among them', async () => {
    await run(dir, ['dump', '--out', 'src/generated/container.js']);
    expect(read('src/generated/container.js')).toContain('from "../services/invoicer.js"');
  });

  test('--check writes nothing, and fails while either file is missing or out of date', async () => {
    const check = () => dump('out/checked.js', '--check');
    expect(await check()).toMatchObject({ status: 1, stdout: expect.stringContaining('out/checked.js is missing') });
    expect(existsSync(join(dir, 'out/checked.js'))).toBe(false);
    await dump('out/checked.js');
    expect(await check()).toMatchObject({ status: 0, stdout: 'out/checked.js is up to date.\n' });
    expect((await dump('out/checked.js', '--check', '--env', 'test')).status).toBe(1);
    appendFileSync(join(dir, 'out/checked.d.ts'), '// edited');
    expect(await check()).toMatchObject({ status: 1, stdout: expect.stringContaining('checked.d.ts is out of date') });
  });

  test('--entry repeats, takes a part of a name, and ignores faults elsewhere', async () => {
    const { status, stderr } = await dump('out/part.js', '--entry', 'pric', '--entry', 'db', '--env', 'broken');
    expect([status, stderr]).toEqual([0, '']);
    expect(
      read('out/part.js')
        .match(/(?<=services\/)\w+(?=\.js)/g)
        .sort(),
    ).toEqual(['checkout', 'discounts', 'storage']);
  });

  test('leaves the old file when the wiring is broken', async () => {
    await dump('out/kept.js');
    const before = read('out/kept.js');
    const { status, stdout } = await dump('out/kept.js', '--env', 'broken', '--json');
    expect([status, JSON.parse(stdout).problems.length, read('out/kept.js')]).toEqual([1, 3, before]);
  });

  test.each([
    ['dist/services/mail.js', 1, 'dist/services/mail.js is a module of the application'],
    ['package.json/container.js', 1, 'Cannot write package.json/container.js'],
    ['src/container.ts', 2, '--out must end in .js or .mjs'],
  ])('refuses to write %s', async (out, status, message) => {
    expect(await dump(out)).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
  });
});
