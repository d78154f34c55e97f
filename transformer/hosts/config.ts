import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import type ts from 'typescript';
import { isPlainJavaScript } from '../../src/base/module-paths.js';
import { parentOf, slashed } from '../read/paths.js';
import type { ReaderSettings } from '../read/reader.js';
import type { Engine, ParsedConfig } from './engine.js';
import { pluginEntryOf, readerSettings, SetupError, type TransformerOptions } from './settings.js';

export interface Config extends ParsedConfig {
  readonly folder: string;
  /** The tsconfig, then all that it extends. Empty for a project with no tsconfig. */
  readonly files: readonly string[];
  /** The tsconfigs of its project references. */
  readonly references: readonly string[];
  /** What `include` and `files` name, each with the tsconfig that it stands in. */
  readonly patterns: readonly (readonly [from: string, pattern: string])[];
  /** Tenon's own option of that name. */
  readonly include: TransformerOptions['include'];
  readonly settings: ReaderSettings;
}

interface RawConfig {
  readonly extends?: string | string[];
  readonly compilerOptions?: ts.CompilerOptions;
  readonly include?: unknown;
  readonly files?: unknown;
}

export const absolute = (...paths: string[]): string => slashed(resolve(...paths));

/** The tsconfig that a path names: the file itself, or the one in that folder. */
export function configAt(path: string): string {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const file = isFolder ? absolute(path, 'tsconfig.json') : absolute(path);
  if (!existsSync(file)) throw new SetupError(`There is no tsconfig at ${file}.`);
  return file;
}

export function nearestConfig(folder: string): string | undefined {
  const file = `${folder}/tsconfig.json`;
  const parent = parentOf(folder);
  return existsSync(file) ? file : parent === undefined ? undefined : nearestConfig(parent);
}

function extendedFile(from: string, specifier: string): string | undefined {
  const require = createRequire(from);
  for (const candidate of [specifier, `${specifier}.json`, `${specifier}/tsconfig.json`]) {
    try {
      const file = require.resolve(candidate);
      if (!isPlainJavaScript(file)) return slashed(file);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** A tsconfig and those that it extends, highest priority first. The compiler reports any that is missing. */
function layersOf(engine: Engine, file: string, layers = new Map<string, RawConfig>()): Map<string, RawConfig> {
  if (layers.has(file)) return layers;
  const raw = (engine.readJson(file) ?? {}) as RawConfig;
  layers.set(file, raw);
  for (const specifier of [raw.extends ?? []].flat().reverse()) {
    const base = typeof specifier === 'string' ? extendedFile(file, specifier) : undefined;
    if (base) layersOf(engine, base, layers);
  }
  return layers;
}

function patternsOf(layers: ReadonlyMap<string, RawConfig>, file: string): Config['patterns'] {
  const patterns = [...layers].flatMap(([from, { include, files }]) =>
    [include, files].flat().flatMap((pattern) => (typeof pattern === 'string' ? [[from, pattern] as const] : [])),
  );
  // `null` takes back what an extended tsconfig has set.
  const isReset = [...layers.values()].some(({ include, files }) => include === null || files === null);
  return patterns.length > 0 && !isReset ? patterns : [...patterns, [file, '**/*']];
}

/** `entry`, if given, replaces Tenon's entry under `plugins` in the tsconfig. */
export function readConfig(engine: Engine, file: string, entry?: TransformerOptions): Config {
  const parsed = engine.parseConfig(file);
  const layers = layersOf(engine, file);
  // Plugins are read from the raw JSON, because TypeScript 7 keeps only the name of each entry.
  const withPlugins = [...layers.values()].find((raw) => raw.compilerOptions?.plugins !== undefined);
  const folder = slashed(dirname(file));
  const { include } = entry ?? pluginEntryOf(withPlugins?.compilerOptions ?? {}) ?? pluginEntryOf(parsed.options) ?? {};
  return {
    ...parsed,
    folder,
    files: [...layers.keys()],
    references: (parsed.projectReferences ?? []).map(({ path }) =>
      path.endsWith('.json') ? path : `${path}/tsconfig.json`,
    ),
    patterns: patternsOf(layers, file),
    include,
    settings: readerSettings(parsed.options, folder, { include }),
  };
}
