import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type TypeScript from 'typescript';
import { classicEngine } from './classic/engine.js';
import type { Engine } from './engine.js';
import { nativeEngine } from './native/engine.js';
import type { NativeModules } from './native/api.js';
import { SetupError } from './settings.js';

const INSTALL = 'Run: npm install --save-dev typescript';

/** The project's own comes first. The one beside this package is the same, unless this package is linked or global. */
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

/** Loads the user's TypeScript, through `require`, which is three times as fast as `import` for version 6. */
export function loadEngine(folder: string): Engine {
  const manifest = findManifest(folder);
  const require = createRequire(manifest);
  const { version } = require(manifest) as { version: string };
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major === 6 || (major === 5 && minor >= 9)) return classicEngine(require(dirname(manifest)) as typeof TypeScript);
  if (major === 7 && minor >= 1) {
    const [api, ast, fs] = ['sync', 'ast', 'fs'].map((entry): unknown => require(`typescript/${entry}`));
    return nativeEngine({ api, ast, fs } as NativeModules, version);
  }
  throw new SetupError(
    `Tenon works with TypeScript 5.9, 6 and 7 (from 7.1), and ${dirname(manifest)} is ${version}. ${INSTALL}@7`,
  );
}
