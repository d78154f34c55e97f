import { dirname, isAbsolute, join, resolve } from 'node:path';
import { endingsOf, isDeclarations, isInstalled, isSource, sourceNamesOf } from '../../../src/base/module-paths.js';
import { isFile } from '../../read/disk.js';
import { pathInside, slashed } from '../../read/paths.js';
import type { Config } from '../config.js';

export const isPath = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier) || isAbsolute(specifier);

/** `a.ts` for `a.js`, if it exists. A scan prefers sources too, and otherwise each class would be loaded twice. */
export const sourceFor = (path: string): string | undefined => sourceNamesOf(path).find(isFile);

const ENDINGS = endingsOf('');

/** The file that TypeScript means by a path, which may lack its ending or name a folder. */
export function fileFor(path: string): string | undefined {
  const stems = /[\\/]$/.test(path) ? [join(path, 'index')] : [path, join(path, 'index')];
  return [...sourceNamesOf(path), path, ...stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending))].find(
    isFile,
  );
}

/** Resolves a relative or absolute import. Unlike other imports, it needs no tsconfig and no compiler. */
export function resolvePath(specifier: string, importer: string): string | undefined {
  const path = resolve(dirname(importer), specifier);
  return isSource(importer) ? fileFor(/(^|[\\/])\.{0,2}$/.test(specifier) ? `${path}/` : path) : sourceFor(path);
}

/** The targets of the `paths` entry that TypeScript picks: an exact one, else the one with the longest prefix. */
function mappedBy(paths: Readonly<Record<string, readonly string[]>>, specifier: string): readonly string[] {
  if (Object.hasOwn(paths, specifier)) return paths[specifier]!;
  const [best] = Object.keys(paths)
    .map((pattern) => pattern.split('*') as [prefix: string, suffix?: string])
    .filter(
      ([prefix, suffix]) =>
        suffix !== undefined && specifier.startsWith(prefix) && specifier.slice(prefix.length).endsWith(suffix),
    )
    .sort(([a], [b]) => b.length - a.length);
  if (!best) return [];
  const middle = specifier.slice(best[0].length, specifier.length - best[1]!.length);
  return paths[best.join('*')]!.map((target) => target.replace('*', () => middle));
}

/** The paths that `paths` and `baseUrl` give for an import, in the order in which they are tried. */
export function aliasTargetsOf(specifier: string, options: Config['options'], folder: string): string[] {
  const { paths = {}, baseUrl, pathsBasePath } = options;
  const base = baseUrl ?? (typeof pathsBasePath === 'string' ? pathsBasePath : folder);
  const targets = [...mappedBy(paths, specifier), ...(baseUrl === undefined ? [] : [specifier])];
  return targets.map((target) => slashed(resolve(base, target)));
}

/** Resolves an import through `paths` or `baseUrl`. A target in node_modules is left to the package's `exports`. */
export function resolveAlias(specifier: string, { options, folder }: Config): string | undefined {
  for (const target of aliasTargetsOf(specifier, options, folder)) {
    const file = fileFor(resolve(target));
    if (file && !isInstalled(file) && !isDeclarations(file)) return file;
  }
  return undefined;
}

/** The source of a built file that package.json names: the one beside it, or under `rootDir` for one in `outDir`. */
export function sourceOfOutput(file: string, { options, folder }: Config): string | undefined {
  const inside = options.outDir === undefined ? undefined : pathInside(options.outDir, slashed(file));
  if (inside === undefined) return sourceFor(file);
  const roots = options.rootDir === undefined ? [join(folder, 'src'), folder] : [options.rootDir];
  return roots.map((root) => sourceFor(join(root, inside))).find(Boolean);
}
