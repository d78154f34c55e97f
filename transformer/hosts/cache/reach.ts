import { append } from '../../../src/base/plain-data.js';
import type { FileFacts } from './file-facts.js';
import { ALL, SAME } from './outline.js';

type Files = Readonly<Record<string, FileFacts>>;

/** The names that are new, gone or declared otherwise. */
function changedNames(before: FileFacts | undefined, now: FileFacts): string[] {
  if (!before) return [ALL];
  const [was, is] = [before, now].map(({ names }) => new Map(names.map(([name, digest]) => [name, digest])));
  return [...new Set([...was!.keys(), ...is!.keys()])].filter((name) => was!.get(name) !== is!.get(name));
}

/**
 * The files in which some name may now have another type: it has changed, or mentions or imports one that may.
 * `readWhole` are the files in which any change counts as one of every name.
 */
export function reachOfChanges(old: Files, files: Files, readWhole: ReadonlySet<string>): Set<string> {
  const importers = new Map<string, (readonly [file: string, local: string, imported: string])[]>();
  for (const [file, { links }] of Object.entries(files))
    for (const [local, imported, from] of links) append(importers, from, [file, local, imported] as const);

  const reached = new Map<string, Set<string>>();
  const pending: (readonly [file: string, name: string])[] = [];
  const reach = (file: string, own: string): void => {
    const name = readWhole.has(file) ? ALL : own;
    const names = reached.get(file) ?? new Set<string>();
    if (!names.has(name) && !names.has(ALL)) pending.push([file, name]);
    reached.set(file, names.add(name));
  };
  for (const [file, now] of Object.entries(files)) {
    if (now === old[file]) continue;
    for (const name of changedNames(old[file], now)) reach(file, name);
    if (readWhole.has(file) && now.text !== old[file]?.text) reach(file, ALL);
  }
  for (const [file, name] of pending) {
    for (const [other, , ...mentions] of files[file]!.names) if (mentions.includes(name)) reach(file, other);
    for (const [importer, local, imported] of importers.get(file) ?? [])
      if (name === ALL || imported === ALL || imported === name) reach(importer, local === SAME ? name : local);
  }
  return new Set(reached.keys());
}
