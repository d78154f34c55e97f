import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import type ts from 'typescript';
import { absolute, loadEngine, projectsOf } from '../../../transformer/hosts/build/index.js';
import type { Config } from '../../../transformer/hosts/project/index.js';
import { readText } from '../../../transformer/hosts/source-text.js';
import { filesBelow } from '../../../transformer/read/disk.js';
import { pathInside, relativePath } from '../../../transformer/read/paths.js';
import { isDeclarations, isModule, isSource, withoutEnding } from '../../base/module-paths.js';

// What init finds in a folder before it changes anything. Paths start from that folder, with forward slashes.

const isToolConfig = (file: string): boolean => /^\.|\.config\.[^.]+$/.test(basename(file)) || isDeclarations(file);
const isTest = (file: string): boolean => /(^|\/)(tests?|e2e|__tests__)\/|\.(test|spec)\.[^.]+$/.test(file);

/** Whether any JavaScript or TypeScript file in a folder meets the condition. */
export function hasModule(folder: string, condition: (file: string) => boolean = () => true): boolean {
  for (const file of filesBelow(folder)) {
    // Yarn writes .pnp.cjs into a project that is still empty.
    if (isModule(file) && !basename(file).startsWith('.pnp.') && existsSync(file) && condition(file)) return true;
  }
  return false;
}

/** Whether a project has a program already, as opposed to settings for its tools. */
export const hasProgram = (folder: string): boolean =>
  hasModule(folder, (file) => !isToolConfig(file) && readText(file).trim() !== '');

export const isDenoProject = (folder: string): boolean =>
  ['deno.json', 'deno.jsonc'].some((name) => existsSync(join(folder, name)));

/** A tsconfig for building, as NestJS has, leaves out the tests, and so lays out the output in another way. */
export const buildCommandOf = (folder: string): string =>
  existsSync(join(folder, 'tsconfig.build.json')) ? 'tenon build -p tsconfig.build.json' : 'tenon build';

/** The tsconfig that lists a project's sources. */
export interface SourceConfig {
  readonly file: string;
  /** Including the options that it inherits. */
  readonly options: ts.CompilerOptions;
  readonly typescriptVersion: string;
  readonly sourceFolder: string;
  readonly fileNames: readonly string[];
}

const programFilesOf = (folder: string, { fileNames }: Config): string[] =>
  fileNames
    .flatMap((file) => pathInside(folder, file) ?? [])
    .filter((file) => isSource(file) && !isToolConfig(file) && !isTest(file));

/** `src` if any of the files is in it, else the top-level folder that holds them all, else `.`. */
function commonFolderOf(files: readonly string[]): string {
  if (files.some((file) => file.startsWith('src/'))) return 'src';
  const [first] = files.map((file) => posix.dirname(file).split('/')[0]!);
  return files.every((file) => file.startsWith(`${first}/`)) ? first! : '.';
}

function sourceFolderOf(folder: string, config: Config, include: unknown): string {
  const inner = programFilesOf(config.folder, config);
  const rootDir = config.options.rootDir && pathInside(config.folder, config.options.rootDir);
  const [pattern] = Array.isArray(include) ? include.map(String) : [];
  const fixedPart = pattern && posix.normalize(pattern.replace(/[^/]*([*?].*|\.[cm]?tsx?)$/, '')).replace(/\/$/, '');
  const guess = inner.length > 0 ? commonFolderOf(inner) : fixedPart && fixedPart !== '.' ? fixedPart : 'src';
  return posix.join(pathInside(folder, config.folder) ?? '.', rootDir || guess);
}

/** The root tsconfig may have only references, as Vite's does, so this picks the project with the most sources. */
export function sourceConfigOf(path: string): SourceConfig {
  const folder = absolute(path);
  const engine = loadEngine(folder);
  try {
    const root = `${folder}/tsconfig.json`;
    const rawOf = ({ files }: Config): { files?: unknown; include?: unknown } => Object(engine.readJson(files[0]!));
    // Another package of a workspace is set up from its own folder.
    const isOwn = (each: Config): boolean =>
      each.folder === folder ||
      (pathInside(folder, each.folder) !== undefined && !existsSync(`${each.folder}/package.json`));
    const configs = projectsOf(engine, root).filter(isOwn);
    const weight = (each: Config): number =>
      programFilesOf(folder, each).length + (JSON.stringify(rawOf(each).include ?? '').includes('src') ? 0.5 : 0);
    const config = [configs.at(-1)!, ...configs].reduce((best, each) => (weight(each) > weight(best) ? each : best));
    return {
      file: relativePath(folder, config.files[0]!),
      options: config.options,
      typescriptVersion: engine.version,
      sourceFolder: sourceFolderOf(folder, config, rawOf(config).include),
      fileNames: config.fileNames.map((file) => relativePath(folder, file)),
    };
  } finally {
    engine.close();
  }
}

/** Whether a new `app.ts` would capture imports of `app.tsx`, `app.json`, `app/` or, on some disks, `App.js`. */
export function isTaken(path: string): boolean {
  const stemOf = (name: string): string => withoutEnding(name.replace(/\.json$/, '.js')).toLowerCase();
  return (
    existsSync(dirname(path)) && readdirSync(dirname(path)).some((name) => stemOf(name) === stemOf(basename(path)))
  );
}

/** Whether the project's globals are known to have `import.meta.url`. Those of a Cloudflare Worker lack it. */
export const declaresUrl = ({ options: { lib, types = [] } }: SourceConfig): boolean =>
  !lib || [...lib, ...types].some((name) => /dom|webworker|^node$|bun/i.test(name));
