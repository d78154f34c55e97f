import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CacheFolder } from './cache/folder.js';
import { classicEngine } from './classic/engine.js';
import { loadClassic } from './classic/load.js';
import type { Engine } from './engine.js';
import { nativeEngine } from './native/engine.js';
import type { NativeModules } from './native/api.js';
import { SetupError } from './settings.js';

const INSTALL = 'Run: npm install --save-dev typescript';

/** Prefers the project's TypeScript. The one beside Tenon differs only when Tenon is linked or global. */
function findManifest(folder: string): string {
  for (const from of [join(resolve(folder), 'package.json'), import.meta.url]) {
    try {
      return createRequire(from).resolve('typescript/package.json');
    } catch {
      continue;
    }
  }
  throw new SetupError(`Tenon needs TypeScript, and none is installed in ${resolve(folder)}. ${INSTALL}`);
}

interface Installation {
  readonly folder: string;
  readonly version: string;
  readonly isNative: boolean;
  readonly require: NodeJS.Require;
}

export function findTypeScript(from: string): Installation {
  const manifest = findManifest(from);
  const [folder, require] = [dirname(manifest), createRequire(manifest)];
  const { version } = require(manifest) as { version: string };
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const isNative = major === 7 && minor >= 1;
  if (isNative || major === 6 || (major === 5 && minor >= 9)) return { folder, version, isNative, require };
  throw new SetupError(
    `Tenon works with TypeScript 5.9, 6 and 7 (from 7.1), and ${folder} is ${version}. ${INSTALL}@7`,
  );
}

const NATIVE_ENTRIES = ['typescript/sync', 'typescript/ast', 'typescript/fs'];

/** What `withImportedEngine` has loaded, by the folder of that TypeScript. */
const imported = new Map<string, unknown[]>();

let mustImport = false;

/** Thrown for `withImportedEngine` to catch. */
class EngineNotImported extends Error {}

/**
 * For a thread that cannot `require` an ES module, such as the one that runs module hooks in Node 22. If the action turns
 * out to need TypeScript 7, this imports it and runs the action again.
 */
export async function withImportedEngine<Result>(from: string, action: () => Result): Promise<Result> {
  mustImport = true;
  try {
    return action();
  } catch (error) {
    if (!(error instanceof EngineNotImported)) throw error;
  }
  const { folder, require } = findTypeScript(from);
  const urls = NATIVE_ENTRIES.map((entry) => pathToFileURL(require.resolve(entry)).href);
  imported.set(folder, await Promise.all(urls.map((url): Promise<unknown> => import(url))));
  return action();
}

export const isEngineNotImported = (error: unknown): boolean => error instanceof EngineNotImported;

/** Loads the user's TypeScript. */
export function loadEngine(from: string, cache?: CacheFolder): Engine {
  const { folder, version, isNative, require } = findTypeScript(from);
  if (!isNative) {
    const { api, keep } = loadClassic(folder, cache);
    return { ...classicEngine(api), keep };
  }
  if (mustImport && !imported.has(folder)) throw new EngineNotImported();
  const [api, ast, fs] = imported.get(folder) ?? NATIVE_ENTRIES.map((entry): unknown => require(entry));
  return nativeEngine({ api, ast, fs } as NativeModules, version);
}
