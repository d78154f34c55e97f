// Imports that the cache does not ask the compiler about: those of installed packages, which are too many, and a `require`
// within JavaScript. Their text is searched, which finds more than there are.
import type ts from 'typescript';
import { withoutEnding } from '../../../src/base/module-paths.js';
import { ancestorsOf, joinPath, parentOf } from '../../read/paths.js';
import { manifestOf } from '../manifest.js';
import { readText } from '../source-text.js';
import { aliasTargetsOf, isPath } from '../sources/resolve.js';
import type { Input } from './disk-state.js';
import { around } from './lookups.js';

export interface Unfollowed {
  /** The project's files that they may lead to. */
  readonly targets: readonly string[];
  /** Where a file may appear that one of them lacks, as a generated client does. */
  readonly lookups: readonly Input[];
}

export const ANY_IMPORT = /\b(?:from|import|require|path)\s*[(=]?\s*["']([^"'\n]+)["']/g;
export const REQUIRE = /\brequire\s*\(\s*["'`]([^"'`\n]+)/g;

const IS_STANDARD_LIBRARY = /:\/\/|\/lib\.[\w.]*d\.ts$/;

/** What is known of the program that the importers are in. */
export interface Surrounding {
  readonly all: readonly string[];
  readonly own: readonly string[];
  readonly options: ts.CompilerOptions;
  readonly project: string;
}

const stemOf = (path: string): string => withoutEnding(path).replace(/\/(index)?$/, '');

function specifiersIn(file: string, pattern: RegExp): string[] {
  try {
    return Array.from(readText(file).matchAll(pattern), ([, specifier]) => specifier!);
  } catch {
    // It is gone already, and its input says so.
    return [];
  }
}

export function unfollowedIn(importers: readonly string[], pattern: RegExp, program: Surrounding): Unfollowed {
  const { all, own, options, project } = program;
  const [paths, aliased, names] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const file of importers.filter((each) => !IS_STANDARD_LIBRARY.test(each))) {
    const folder = parentOf(file)!;
    for (const specifier of specifiersIn(file, pattern)) {
      if (isPath(specifier)) paths.add(joinPath(folder, specifier));
      // The list of packages leaves out names with a dot, such as `.prisma`, since tools keep their caches there.
      else if (specifier.startsWith('.'))
        for (const each of ancestorsOf(folder)) paths.add(`${each}/node_modules/${specifier}`);
      else names.add(specifier);
    }
  }
  if (paths.size + names.size === 0) return { targets: [], lookups: [] };
  for (const name of names) for (const path of aliasTargetsOf(name, options, project)) aliased.add(path);
  const [meant, present] = [[...paths, ...aliased], all].map((list) => new Set(list.map(stemOf)));
  const packages = new Set([...names].map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)?.[0]));
  const folders = [...new Set(own.map((file) => parentOf(file)!))];
  const named = new Set(folders.filter((folder) => packages.has(manifestOf(`${folder}/file`).name as string)));
  const missing = [...paths, ...aliased].filter((path) => !present!.has(stemOf(path)));
  return {
    targets: own.filter((file) => meant!.has(stemOf(file)) || named.has(parentOf(file)!)),
    lookups: [...new Set(missing.flatMap(around))],
  };
}
