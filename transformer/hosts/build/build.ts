import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { compareText } from '../../read/memo.js';
import { CacheFolder } from '../cache/folder.js';
import { ProgramCache } from '../cache/program-cache.js';
import { type Config, readConfig } from '../config.js';
import type { Compilation, Diagnostic, Engine } from '../engine.js';
import { SetupError } from '../settings.js';

export interface BuildResult {
  /** Each project, after those that it references. */
  readonly configs: readonly Config[];
  readonly diagnostics: readonly Diagnostic[];
  /** Every file that the build read. */
  readonly inputs: ReadonlySet<string>;
  /** Every file that the build emitted, even if its content is unchanged. */
  readonly outputs: ReadonlySet<string>;
}

/** A project and all that it references, in the order of building. */
export function projectsOf(engine: Engine, tsconfig: string): Config[] {
  const done = new Map<string, Config>();
  const visit = (file: string, chain: readonly string[]): void => {
    if (chain.includes(file)) throw new SetupError(`Project references form a cycle: ${[...chain, file].join(' → ')}`);
    if (done.has(file)) return;
    if (!existsSync(file))
      throw new SetupError(`${[...chain.slice(-1), file].join(' references ')}, which does not exist.`);
    const config = readConfig(engine, file);
    for (const reference of config.references) visit(reference, [...chain, file]);
    done.set(file, config);
  };
  visit(tsconfig, []);
  return [...done.values()];
}

/** An unchanged file is not written again, so that tools that watch the output do not react. */
function write(file: string, text: string): void {
  try {
    if (!existsSync(file)) mkdirSync(dirname(file), { recursive: true });
    else if (readFileSync(file, 'utf8') === text) return;
    writeFileSync(file, text);
  } catch (error) {
    throw new SetupError(`Cannot write ${file}: ${(error as Error).message}`, { cause: error });
  }
}

function inOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((each) => [each.format(), each])).values()].sort(
    (a, b) =>
      compareText(a.file ?? '', b.file ?? '') || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}

type FileCache = ProgramCache<[path: string, text: string][]>;

/** On TypeScript 7, editing and emitting take longer than checking, so the JavaScript that no change reaches is reused. */
function cacheFor({ version }: Engine, config: Config): FileCache | undefined {
  const folder = version.startsWith('7.') ? CacheFolder.open(config.folder, version) : undefined;
  return folder && new ProgramCache(folder, config, config.options);
}

function emitThrough(cache: FileCache, compilation: Compilation): ReturnType<Compilation['emit']> {
  const known = new Map(compilation.files().map((file) => [file, cache.get(file)]));
  for (const source of compilation.prepare!((file) => !known.get(file)))
    if (compilation.faultsIn(source).length === 0) cache.set(source.fileName, [...compilation.emitFile(source)]);
  const { outputs, diagnostics } = compilation.emit((file) => !!known.get(file));
  cache.save();
  return { outputs: new Map([...[...known.values()].flatMap((each) => each ?? []), ...outputs]), diagnostics };
}

/**
 * Checks and emits projects. It always checks every file and keeps no build information: a record depends on files
 * that the compiler's own incremental state knows nothing of.
 */
export function build(engine: Engine, configs: readonly Config[]): BuildResult {
  const diagnostics: Diagnostic[] = [];
  const inputs = new Set(configs.flatMap(({ files }) => files));
  const written = new Set<string>();
  for (const config of configs) {
    if (config.fileNames.length === 0) {
      diagnostics.push(...config.errors);
      continue;
    }
    const referenced = configs.slice(0, configs.indexOf(config)).map(({ settings }) => settings);
    const settings = { ...config.settings, referenced };
    const cache = cacheFor(engine, { ...config, settings });
    const open = (): Compilation => engine.open(config, settings);
    const compilation = cache ? cache.update(open) : open();
    try {
      const checked = [...config.errors, ...compilation.check()];
      const { outputs, diagnostics: emitted } = cache ? emitThrough(cache, compilation) : compilation.emit();
      const read = cache?.inputs() ?? compilation.reader.inputs.files;
      const found = inOrder([...checked, ...emitted]);
      for (const each of found) diagnostics.push(each);
      for (const file of [...compilation.files(), ...read]) inputs.add(file);
      if (config.options.noEmitOnError && found.some(({ isError }) => isError)) continue;
      for (const [file, text] of outputs) {
        write(file, text);
        written.add(file);
      }
    } finally {
      compilation.close();
    }
  }
  return { configs, diagnostics, inputs, outputs: written };
}
