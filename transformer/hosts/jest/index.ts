/**
 * The transformer for Jest.
 * @module tenon-di/jest
 */

import { createHash } from 'node:crypto';
import { dirname, relative } from 'node:path';
import vm from 'node:vm';
import { isDeclarations } from '../../../src/base/module-paths.js';
import { slashed } from '../../read/paths.js';
import type { PluginOptions } from '../plugin/options.js';
import type { ModuleFormat } from '../project/index.js';
import type { Conditions } from '../sources/conditions.js';
import { readText } from '../source-text.js';
import { excludeFromCoverage, withInlineMap } from '../sources/output.js';
import { isGarbledUtf16, mayUseKernel, Sources } from '../sources/sources.js';
import { hoistMocks } from './hoist.js';
import { Revision } from './revision.js';
import { rewriteSpecifiers } from './specifiers.js';

/** The part of what Jest hands a transformer that this one reads. */
export interface JestContext {
  readonly config: {
    readonly rootDir: string;
    readonly moduleNameMapper?: readonly (readonly [string, unknown])[];
    readonly testEnvironment?: string;
    readonly testEnvironmentOptions?: { readonly customExportConditions?: readonly string[] };
  };
  readonly instrument?: boolean;
  readonly supportsStaticESM?: boolean;
}

/** A transformer for Jest. */
export interface JestTransformer {
  getCacheKey(text: string, file: string, context: JestContext): string;
  process(text: string, file: string, context: JestContext): { code: string };
}

/** Jest makes a transformer for each test file, and they share one program. */
const opened = new Map<string, Sources>();

const isWatching = process.argv.some((argument) => /^--watch(All|-all)?(=true)?$/.test(argument));
const revision = isWatching ? new Revision(() => opened.forEach((sources) => sources.refresh())) : undefined;

/** A scan runs in Jest's sandbox, which has its own globals but shares Node's built-in modules. */
const SCANNERS = 'tenon-di.scanners';
const scanners = ((vm as unknown as Record<symbol, Record<string, unknown>>)[Symbol.for(SCANNERS)] ??= {});

function hostCode(id: string, module: ModuleFormat): string {
  const [builtIn, load] =
    module === 'esm' ? ["(await import('node:vm')).default", 'import'] : ["require('node:vm')", 'require'];
  const transformed = `${builtIn}[Symbol.for('${SCANNERS}')][${JSON.stringify(id)}]`;
  return `globalThis[Symbol.for('tenon-di.host')] = { transformed: ${transformed}, import: (file) => ${load}(file) };`;
}

/** The export conditions of Jest's environment. A test file may choose its own with `@jest-environment`. */
function conditionsOf({ config }: JestContext, module: ModuleFormat, text: string): Conditions {
  const environment = /@jest-environment\s+(\S+)/.exec(text)?.[1] ?? config.testEnvironment ?? '';
  const usual = /(^|[\\/-])jsdom\b/.test(environment) ? ['browser'] : ['node', 'node-addons'];
  return [module === 'esm' ? 'import' : 'require', ...(config.testEnvironmentOptions?.customExportConditions ?? usual)];
}

function compile(options: PluginOptions, text: string, file: string, context: JestContext): { code: string } {
  // Coverage transforms every file that its patterns match, declaration files included.
  if (isDeclarations(file)) return { code: '' };
  const { rootDir, moduleNameMapper = [] } = context.config;
  const module = context.supportsStaticESM ? 'esm' : 'commonjs';
  const id = createHash('sha256').update(`${rootDir}\0${options.tsconfig}\0${module}`).digest('hex').slice(0, 12);
  if (!opened.has(id)) opened.set(id, new Sources({ cwd: rootDir, tsconfig: options.tsconfig, cache: options.cache }));
  const sources = opened.get(id)!;
  scanners[id] ??= (files: string[]) => files.map((each) => sources.scanned(each, module));

  revision?.follow([file, ...sources.attempt(file, module, text).dependencies()]);
  const compiled = sources.compile(file, module, text);
  const resolved = rewriteSpecifiers(compiled.code, (specifier) => {
    if (moduleNameMapper.some(([pattern]) => new RegExp(pattern).test(specifier))) return undefined;
    const target = sources.resolve(specifier, file, conditionsOf(context, module, text));
    return target && `./${slashed(relative(dirname(file), target))}`;
  });
  const { code, map } = module === 'esm' ? { ...compiled, code: resolved } : hoistMocks(resolved, compiled.map);
  // The host code goes on the first line, so that no line number changes.
  const host = mayUseKernel(isGarbledUtf16(text) ? readText(file) : text) ? hostCode(id, module) : '';
  const hosted = excludeFromCoverage(code).replace(/^(#!.*\n)?("use strict";)?/, (start) => start + host);
  // Jest's coverage instrumentation only keeps a source map that is inline.
  return { code: withInlineMap(hosted, map) };
}

/** Called by Jest, for `transform: { '\\.[cm]?tsx?$': 'tenon-di/jest' }`. */
export function createTransformer(options: PluginOptions = {}): JestTransformer {
  revision?.exposeOn(options);
  return {
    // A record also depends on other files, so the only cache key that cannot go stale is the output itself.
    getCacheKey: (text, file, context) =>
      createHash('sha256')
        .update(JSON.stringify([compile(options, text, file, context), context.instrument, context.config.rootDir]))
        .digest('hex'),
    process: (text, file, context) => compile(options, text, file, context),
  };
}
