import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Config } from '../../transformer/hosts/config.js';
import { isDeclarations, outputNameOf } from '../base/module-paths.js';

/** Where one TypeScript project's build puts its files. */
export interface OutputPlace {
  readonly rootDir: string;
  readonly outDir: string;
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep, 1)[0] !== '..';
}

/** The default `rootDir` is the sources' common folder in TypeScript 5, and the tsconfig's folder after that. */
function rootDirOf({ options, folder, fileNames }: Config, version: string): string {
  if (options.rootDir) return options.rootDir;
  const sources = fileNames.filter((file) => !isDeclarations(file));
  if (!version.startsWith('5.') || options.composite || sources.length === 0) return folder;
  let common = dirname(sources[0]!);
  for (const file of sources) while (!isInside(common, file) && dirname(common) !== common) common = dirname(common);
  return common;
}

/** The places of the projects that emit JavaScript, the innermost first. */
export function placesOf(configs: readonly Config[], typescriptVersion: string): OutputPlace[] {
  return configs
    .filter(({ options, fileNames }) => fileNames.length > 0 && !options.noEmit && !options.emitDeclarationOnly)
    .map((config) => {
      const rootDir = resolve(rootDirOf(config, typescriptVersion));
      return { rootDir, outDir: resolve(config.options.outDir ?? rootDir) };
    })
    .sort((a, b) => b.rootDir.length - a.rootDir.length);
}

/** Where the build puts a source file or a folder of them. Undefined for whatever it does not emit. */
export function outputOf(path: string, places: readonly OutputPlace[]): string | undefined {
  const isBuilt = places.some(({ rootDir, outDir }) => outDir !== rootDir && isInside(outDir, path));
  const place = isBuilt ? undefined : places.find(({ rootDir }) => isInside(rootDir, path));
  const way = place && relative(place.rootDir, path);
  if (!place || isDeclarations(path) || way!.split(sep).includes('node_modules')) return undefined;
  return outputNameOf(join(place.outDir, way!));
}
