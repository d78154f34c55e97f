// Where the compiler may look for files. TypeScript 7 does not tell, so this lists more places than it can have tried.
import { readdirSync, realpathSync } from 'node:fs';
import type ts from 'typescript';
import { statOf } from '../../read/disk.js';
import { ancestorsOf, joinPath, parentOf } from '../../read/paths.js';
import { aliasTargetsOf, isPath } from '../sources/resolve.js';
import type { Input } from './disk-state.js';
import type { FileFacts } from './file-facts.js';

/** A folder and all below it, through links, apart from what the `**` of a tsconfig skips. */
export function treeOf(root: string): Input[] {
  const [folders, seen] = [[root], new Set<string>()];
  for (const folder of folders) {
    try {
      const real = realpathSync.native(folder);
      for (const entry of seen.has(real) ? [] : readdirSync(folder, { withFileTypes: true })) {
        const path = `${folder}/${entry.name}`;
        if (/^(\.|node_modules$)/.test(entry.name)) continue;
        if (entry.isDirectory() || (entry.isSymbolicLink() && statOf(path)?.isDirectory())) folders.push(path);
      }
      seen.add(real);
    } catch {
      // It is missing, and its input says so.
    }
  }
  return folders.map((folder) => `folder ${folder}` as const);
}

/** A path may mean a file beside which another appears, or a folder. */
export function around(path: string): Input[] {
  const bare = path.replace(/\/$/, '');
  const beside: Input = `folder ${parentOf(bare) ?? ''}`;
  return /\.[cm]?[jt]sx?$/.test(bare) ? [beside] : [beside, `folder ${bare}`, `file ${bare}/package.json`];
}

/** What decides the format of these files, and which packages they see. */
export function surroundingsOf(files: Iterable<string>): Input[] {
  const folders = new Set([...files].flatMap((file) => parentOf(file) ?? []));
  return [...new Set([...folders].flatMap(ancestorsOf))].flatMap((folder): Input[] =>
    folder.endsWith('/node_modules') ? [] : [`file ${folder}/package.json`, `packages ${folder}/node_modules`],
  );
}

/** Other tools write their logs and caches into a project's folder and its `node_modules`, and so does this cache. */
export const busyAround = (project: string): Input[] => [`folder ${project}`, ...surroundingsOf([`${project}/`])];

/** For an import that leads to no types: every place in which they could appear. */
function placesForMissing(specifier: string, folder: string): Input[] {
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
  const owner = ancestorsOf(folder).find((each) => statOf(`${each}/package.json`));
  const installed = ancestorsOf(folder).map((each) => `${each}/node_modules/${name}`);
  const found = installed.find((each) => statOf(each));
  // `#name`, and a package's own name, lead into its own folder.
  return found ? [`file ${found}/package.json`, ...treeOf(found)] : owner === undefined ? [] : treeOf(owner);
}

/** The inputs that decide what the imports of these files lead to. */
export function lookupsOf(
  files: Readonly<Record<string, FileFacts>>,
  options: ts.CompilerOptions,
  project: string,
): Set<Input> {
  const { rootDirs = [], typeRoots = [], types = [] } = options;
  const inputs = new Set([
    ...[...rootDirs, ...typeRoots].flatMap((folder) => treeOf(folder)),
    ...types.filter(isPath).flatMap((path) => around(joinPath(project, path))),
  ]);
  const seen = new Set<string>();
  for (const [file, { specifiers, missing }] of Object.entries(files)) {
    const folder = parentOf(file)!;
    for (const specifier of specifiers) {
      const paths = isPath(specifier) ? [joinPath(folder, specifier)] : aliasTargetsOf(specifier, options, project);
      for (const input of paths.flatMap(around)) inputs.add(input);
    }
    for (const specifier of missing) {
      const id = `${specifier} ${ancestorsOf(folder).find((each) => statOf(`${each}/package.json`))}`;
      if (!seen.has(id)) for (const input of placesForMissing(specifier, folder)) inputs.add(input);
      seen.add(id);
    }
  }
  return inputs;
}
