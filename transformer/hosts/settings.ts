import { resolve } from 'node:path';
import type ts from 'typescript';
import type { Layout } from '../read/packages.js';
import { joinPath, parentOf, relativePath, slashed } from '../read/paths.js';
import type { ReaderSettings } from '../read/reader.js';
import { SetupError } from '../read/setup-error.js';
import { later } from './later.js';

/** Tenon's entry under `compilerOptions.plugins`. */
export interface TransformerOptions {
  /** Globs or folders, relative to the tsconfig, whose classes are services without a decorator. `!` excludes. */
  readonly include?: string | readonly string[];
}

export { SetupError };

const picomatch = later<typeof import('picomatch')>('picomatch');

export function pluginEntryOf(options: ts.CompilerOptions): TransformerOptions | undefined {
  const plugins = (Array.isArray(options.plugins) ? options.plugins : []) as unknown as (TransformerOptions &
    Record<string, unknown>)[];
  return plugins.find((entry) => (entry?.transform ?? entry?.name) === 'tenon-di/transformer');
}

/** Matches absolute paths against patterns that start from `folder`. */
export function includeMatcher(folder: string, include: unknown): (file: string) => boolean {
  const patterns: unknown[] = [include ?? []].flat();
  if (!patterns.every((pattern): pattern is string => typeof pattern === 'string' && pattern !== '')) {
    throw new SetupError(
      'The "include" option of tenon-di/transformer must be a list of globs, such as ["src/domain/**"].',
    );
  }
  const matcher = (globs: string[]): ((path: string) => boolean) => {
    const below = globs.map((glob) => joinPath(folder, `${slashed(glob).replace('${configDir}', '.')}/**`));
    const relative = below.map((glob) => relativePath(folder, glob));
    const withFiles = relative.flatMap((glob) => [glob, glob.replace(/\/\*\*$/, '')]);
    return globs.length > 0 ? picomatch()(withFiles, { dot: true }) : () => false;
  };
  const taken = matcher(patterns.filter((pattern) => !pattern.startsWith('!')));
  const left = matcher(patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1)));
  return (file) => patterns.length > 0 && taken(relativePath(folder, file)) && !left(relativePath(folder, file));
}

/** `folder` is used where the options come from no tsconfig. */
export function layoutOf(options: ts.CompilerOptions, folder: string): Layout {
  const absolute = (path: string): string => slashed(resolve(folder, path));
  const { configFilePath, rootDir, outDir, declarationDir } = options;
  return {
    folder: typeof configFilePath === 'string' ? parentOf(absolute(configFilePath))! : absolute('.'),
    rootDir: rootDir && absolute(rootDir),
    outDirs: [declarationDir, outDir].flatMap((path) => (path ? absolute(path) : [])),
  };
}

export function readerSettings(
  options: ts.CompilerOptions,
  folder: string,
  entry = pluginEntryOf(options),
): ReaderSettings {
  const layout = layoutOf(options, folder);
  return { ...layout, includes: includeMatcher(layout.folder, entry?.include) };
}
