import { joinPath, parentOf, slashed } from '../../read/paths.js';
import { readConfig, type Config } from '../config.js';
import type { Engine } from '../engine.js';
import { readerSettings, type TransformerOptions } from '../settings.js';
import { DiskState, stillHolds, type Answers, type Input } from './disk-state.js';
import type { CacheFolder } from './folder.js';
import { around, busyAround, surroundingsOf, treeOf } from './lookups.js';

interface Stored {
  readonly config: Omit<Config, 'settings'>;
  readonly answers: Answers;
}

/** Where a new file would join the project. Undefined for a pattern that leads where `treeOf` does not. */
function placesOf({ patterns, folder }: Config): Input[] | undefined {
  const inputs: Input[] = [];
  for (const [from, written] of patterns) {
    const pattern = joinPath(parentOf(from)!, slashed(written).replace('${configDir}', folder)).replace(/\/$/, '');
    const [, base, rest] = /^(.*?)(\/[^/]*[*?].*)?$/.exec(pattern)!;
    if (/\/(\.|node_modules)/.test(rest ?? '')) return undefined;
    inputs.push(...(rest ? [] : around(base!)), ...treeOf(base!));
  }
  return inputs;
}

/** `readConfig`, which starts the compiler only if the tsconfig or the folders that it includes have changed. */
export function cachedConfig(
  cache: CacheFolder | undefined,
  engine: () => Engine,
  file: string,
  entry?: TransformerOptions,
): Config {
  const id = ['config', file, entry];
  const stored = cache?.read<Stored>(id);
  if (stored && stillHolds(stored.answers)) {
    const { options, folder, include } = stored.config;
    return { ...stored.config, settings: readerSettings(options, folder, { include }) };
  }
  const started = engine();
  const disk = new DiskState(stored?.answers ?? {}, cache && busyAround(parentOf(file)!));
  const config = readConfig(started, file, entry);
  const places = cache && config.errors.length === 0 && placesOf(config);
  if (!places) return config;
  const files = config.files.flatMap((each): Input[] => [`file ${each}`, `folder ${parentOf(each)}`]);
  for (const input of [...files, ...surroundingsOf(config.files), ...places]) disk.digestOf(input);
  if (disk.unsure.size === 0) cache.write(id, { config: { ...config, settings: undefined }, answers: disk.answers });
  return config;
}
