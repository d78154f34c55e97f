import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Kernel } from 'tenon-di/kernel';
import { expect } from 'vitest';
import { compile, type CompileOptions } from './compile.js';

/** Behaviour must be the same from `boot()` and from a dump, so its tests run under `describe.each(ways)`. */
export const ways = ['boot', 'dump'] as const;

/** On the first line, so that line numbers in a test's source stay as written. */
const PRELUDE =
  "import { defineTag, Factory, idOf, Init, Inject, Service, Stop, Tag, type Consumer, type Container, type Current, type Env, type Given, type Lazy, type Locator, type Make, type Named, type Param, type Scope, type Tagged } from 'tenon-di';";

let dumps = 0;

/**
 * Compiles an application with the real transformer. A lone text is `services.ts`, with our annotations imported,
 * and its exports are `s`.
 */
export async function application(source: string | Record<string, string>, compileOptions?: CompileOptions) {
  const files = typeof source === 'string' ? { 'services.ts': PRELUDE + source } : source;
  const { dir, diagnostics } = compile(files, compileOptions);
  expect(diagnostics).toEqual([]);
  const root = join(dir, 'dist');
  const load = (file: string) => import(pathToFileURL(join(root, file)).href);
  const warnings = [];
  const kernel = (options = {}) =>
    new Kernel({ root, scan: '.', env: {}, environment: 'test', onWarning: (it) => warnings.push(it), ...options });
  return {
    dir,
    root,
    load,
    kernel,
    warnings,
    s: 'services.ts' in files ? await load('services.js') : undefined,
    async start(way: (typeof ways)[number] = 'boot', options = {}) {
      if (way === 'boot') return kernel(options).boot();
      const file = `../dumps/container-${dumps++}.mjs`;
      await kernel(options).dump(join(root, file));
      return (await load(file)).createContainer({ env: options.env ?? {} });
    },
    /** Runs a compiled file in a process of its own. */
    run(file: string, ...nodeOptions: string[]) {
      return spawnSync(process.execPath, [...nodeOptions, join(root, file)], {
        cwd: dir,
        encoding: 'utf8',
        timeout: 40_000,
      });
    },
  };
}

/** What the action throws or rejects with. */
export async function failure(action: () => unknown) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  return expect.unreachable('Nothing was thrown.');
}

/** The distinct codes of what the action throws, sorted and joined by spaces. */
export async function codes(action: () => unknown) {
  const error = await failure(action);
  return [...new Set((error.problems ?? [error]).map(({ code }) => code ?? String(error)))].sort().join(' ');
}

/** The problems of what the action throws, each as its code and message. */
export async function problems(action: () => unknown) {
  const error = await failure(action);
  return (error.problems ?? [error]).map(({ code, message }) => `${code} ${message}`);
}

/** Compile options for each kind of decorators. */
export const decoratorModes = [
  ['standard', {}],
  ['experimental', { experimentalDecorators: true }],
  ['experimental, with assigned fields', { experimentalDecorators: true, useDefineForClassFields: false }],
] as const;
