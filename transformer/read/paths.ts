import { posix } from 'node:path';
import { withoutEnding } from '../../src/base/module-paths.js';

/** Pure functions on paths as the compiler writes them: absolute, with forward slashes, on Windows too. */

export const slashed = (path: string): string => path.replaceAll('\\', '/');

export function parentOf(path: string): string | undefined {
  const slash = path.lastIndexOf('/');
  return slash < 0 || /^\/\/[^/]*$/.test(path) ? undefined : path.slice(0, slash);
}

/** The folder and all above it. */
export function ancestorsOf(folder: string): string[] {
  const parent = parentOf(folder);
  return parent === undefined ? [folder] : [folder, ...ancestorsOf(parent)];
}

export function joinPath(folder: string, path: string): string {
  if (/^([a-z]:)?\//i.test(path)) return path;
  // `posix.join` would take one slash from the start of a network path.
  return (folder.startsWith('//') ? '/' : '') + posix.join(folder || '/', path);
}

/** Windows tools disagree on the case of a path, above all of its drive letter. */
const comparable = (path: string): string => (/^([a-z]:|\/\/)/i.test(path) ? path.toLowerCase() : path);

/** The path from `folder`, or nothing for a file outside it. */
export function pathInside(folder: string, file: string): string | undefined {
  const prefix = folder.endsWith('/') ? folder : `${folder}/`;
  return comparable(file).startsWith(comparable(prefix)) ? file.slice(prefix.length) : undefined;
}

/** The path from `folder`, with `..` where needed. macOS may decompose accents, and a key must not show it. */
export function relativePath(folder: string, file: string): string {
  const inside = pathInside(folder, file);
  const parent = parentOf(folder);
  return (inside ?? (parent === undefined ? file : `../${relativePath(parent, file)}`)).normalize('NFC');
}

const OUTPUT_FOLDERS = /^(?:(?:dist|build|out|lib|types|typings|dts|esm?|cjs|mjs|commonjs|src)(?:-\w+)?\/)*/;

/** The folders at the start of a published path that only say which build it belongs to, such as `dist/esm/`. */
export const outputFoldersOf = (path: string): string => OUTPUT_FOLDERS.exec(path)![0];

/**
 * The part of a key that names a file, the same for `src/mail/smtp.ts` and `dist/types/mail/smtp.d.ts`.
 * `roots` are the folders to leave out. A file outside them is marked, so `test/a.ts` is not `src/test/a.ts`.
 */
export function modulePath(path: string, roots: readonly string[]): string {
  const root = roots.filter((folder) => path.startsWith(folder)).sort((a, b) => b.length - a.length)[0];
  return withoutEnding(root === undefined ? `~/${path}` : path.slice(root.length));
}

/** `@types/babel__core` describes `@babel/core`. */
export function describedPackage(name: string): string {
  return name.startsWith('@types/') ? name.slice('@types/'.length).replace(/^(.+)__/, '@$1/') : name;
}
