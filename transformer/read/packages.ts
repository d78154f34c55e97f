import {
  DECLARATION_ENDINGS,
  formatOf,
  isDeclarations,
  SOURCE_ENDINGS,
  withoutEnding,
} from '../../src/base/module-paths.js';
import { ReaderInputs } from './inputs.js';
import { compareText, memo } from './memo.js';
import { describedPackage, joinPath, modulePath, outputFoldersOf } from './paths.js';
import { parentOf, pathInside, relativePath, slashed } from './paths.js';
import { SetupError } from './setup-error.js';

export interface Manifest {
  readonly name?: unknown;
  readonly [field: string]: unknown;
}

export interface Package {
  readonly name: string;
  readonly root: string;
  readonly manifest: Manifest;
}

/** An entry point of a package. */
export interface Entry {
  /** Empty, or such as `/testing`. */
  readonly subpath: string;
  readonly files: readonly string[];
}

/** Where a project's sources and output are, as far as its tsconfig says. */
export interface Layout {
  readonly folder: string;
  readonly rootDir?: string;
  readonly outDirs: readonly string[];
  /** The layouts of the projects that it references, directly or not. */
  readonly referenced?: readonly Layout[];
}

/** Stands in for the name of a project that has none. npm allows no such name. */
const UNNAMED = '_';
/** An `exports` pattern that matches more files is not taken for entry points, so its types are named by path. */
const MOST_ENTRIES_PER_PATTERN = 100;

export const dependsOnTenon = ({ manifest }: Package): boolean =>
  ['dependencies', 'peerDependencies', 'devDependencies'].some((list) => 'tenon-di' in Object(manifest[list]));

function targetsOf(value: unknown): string[] {
  if (typeof value === 'string') return [slashed(value).replace(/^\.\//, '')];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(targetsOf) : [];
}

/** The files that package.json names for each subpath, under every condition. */
function publishedTargets({ exports, source, types, typings, module, main }: Manifest): Map<string, string[]> {
  const subpaths = Object.entries(exports ?? {}).filter(([subpath]) => subpath.startsWith('.'));
  const targets = new Map(subpaths.map(([subpath, value]) => [subpath.slice(1), targetsOf(value)]));
  const root = subpaths.length > 0 ? (targets.get('') ?? []) : targetsOf(exports);
  return targets.set('', [...root, ...targetsOf([source, types, typings, module, main])]);
}

/** Finds the package that a file belongs to, and a package's entry points. */
export class Packages {
  readonly inputs = new ReaderInputs();
  readonly #hasFile = (path: string): boolean => this.inputs.kindOf(path) === 'file';

  constructor(private readonly layout: Layout) {}

  /** A file's package is the nearest one with a name, since a `dist/cjs/package.json` only sets a module type. */
  of(file: string): Package {
    return this.#nearest(parentOf(file) ?? '') ?? this.#unnamed(this.layout.folder);
  }

  readonly #unnamed = memo((root: string): Package => ({ name: UNNAMED, root, manifest: {} }));

  readonly #nearest = memo((folder: string): Package | undefined => {
    const manifest = this.#manifestIn(folder);
    if (typeof manifest?.name === 'string' && manifest.name !== '') {
      return { name: describedPackage(manifest.name), root: folder, manifest };
    }
    const parent = parentOf(folder);
    return (parent === undefined ? undefined : this.#nearest(parent)) ?? (manifest && this.#unnamed(folder));
  });

  #manifestIn(folder: string): Manifest | undefined {
    const file = `${folder}/package.json`;
    if (!this.#hasFile(file)) return undefined;
    try {
      return JSON.parse(this.inputs.text(file).replace(/^\uFEFF/, '')) as Manifest;
    } catch (error) {
      throw new SetupError(`Cannot read ${file}: ${(error as Error).message}`, { cause: error });
    }
  }

  /** The source from which a referenced project may have made a declaration file. */
  sourceOf(file: string): string | undefined {
    for (const { folder, rootDir = folder, outDirs } of isDeclarations(file) ? (this.layout.referenced ?? []) : []) {
      for (const outDir of outDirs.length > 0 ? outDirs : [rootDir]) {
        const path = pathInside(outDir, file);
        const source = path && this.#withEnding(joinPath(rootDir, path), SOURCE_ENDINGS);
        if (source) return source;
      }
    }
    return undefined;
  }

  /** The part of a key that names a file: `mail/smtp` for `src/mail/smtp.ts`. */
  modulePathOf(file: string): string {
    const owner = this.of(file);
    const path = relativePath(owner.root, file);
    const roots = [this.#sourceFolder(owner)];
    if (isDeclarations(path)) roots.push(...this.#outputFolders(owner), outputFoldersOf(path).replace(/\/.*/, '/'));
    return modulePath(path, roots);
  }

  readonly #outputFolders = memo(({ manifest }: Package) => publishedTargets(manifest).get('')!.map(outputFoldersOf));

  /** Never taken from a tsconfig: the one for tests and the one for the build differ, and keys must not. */
  readonly #sourceFolder = memo(
    ({ root }: Package): string => ['src/', 'source/'].find((name) => this.inputs.kindOf(`${root}/${name}`)) ?? '',
  );

  /** The file that a path in an import stands for. `declarations` says which kind to prefer. */
  resolve(path: string, declarations: boolean): string | undefined {
    const format = formatOf(path);
    const [sources, types] = [[`.${format}ts`, '.tsx'], [`.d.${format}ts`]];
    return this.#withEnding(path, declarations ? [...types, ...sources] : [...sources, ...types]);
  }

  #withEnding(path: string, endings: readonly string[]): string | undefined {
    const stem = withoutEnding(path).replace(/\/$/, '');
    return (stem === path.replace(/\/$/, '') ? [stem, `${stem}/index`] : [stem])
      .flatMap((name) => endings.map((ending) => name + ending))
      .find((file) => this.#hasFile(file));
  }

  /** A package's entry points, sorted by subpath, as published declaration files or else as their sources. */
  entriesOf(owner: Package, declarations: boolean): readonly Entry[] {
    return declarations ? this.#declaredEntries(owner) : this.#sourceEntries(owner);
  }

  readonly #declaredEntries = memo((owner: Package) =>
    this.#entries(owner, DECLARATION_ENDINGS, (subpath, targets) =>
      (subpath === '' && targets.length === 0 ? ['index'] : targets).map((target) => [joinPath(owner.root, target)]),
    ),
  );

  readonly #sourceEntries = memo((owner: Package) =>
    this.#entries(owner, SOURCE_ENDINGS, (subpath, targets) => {
      const sources = joinPath(owner.root, this.#sourceFolder(owner));
      // A bundler may name its output freely, as in `dist/acme.js` from `src/index.ts`.
      const byName = joinPath(sources, `.${subpath || '/index'}`);
      const guesses = targets.flatMap((target) => this.#sourcesFor(owner, sources, target));
      return targets.some((target) => !target.endsWith('.json')) ? [[...guesses, byName]] : [];
    }),
  );

  /** Where the source of a published file may be, the likeliest place first. */
  #sourcesFor(owner: Package, sources: string, target: string): string[] {
    const published = joinPath(owner.root, target);
    const configured = [this.layout, ...(this.layout.referenced ?? [])].flatMap(({ rootDir, outDirs }) =>
      outDirs.flatMap((outDir) => {
        const path = pathInside(outDir, published);
        return rootDir === undefined || path === undefined ? [] : joinPath(rootDir, path);
      }),
    );
    const folders = Math.max(1, outputFoldersOf(target).split('/').length - 1);
    const segments = target.split('/');
    const shortened = Array.from({ length: Math.min(folders + 1, segments.length) }, (_, count) =>
      joinPath(sources, segments.slice(count).join('/')),
    );
    return [published, ...configured, ...shortened, joinPath(owner.root, segments.slice(1).join('/') || target)];
  }

  /** `candidates` gives lists of paths, and the first of each list that exists is taken. */
  #entries(
    owner: Package,
    endings: readonly string[],
    candidates: (subpath: string, targets: string[]) => string[][],
  ): Entry[] {
    const declarations = endings === DECLARATION_ENDINGS;
    const entriesAt = (subpath: string, path: string): Entry[] => {
      if (subpath.includes('*')) return expand(this.inputs, subpath, path, endings);
      const file = (declarations && this.resolve(path, true)) || this.#withEnding(path, endings);
      return file === undefined ? [] : [{ subpath, files: [file] }];
    };
    const files = new Map<string, Set<string>>();
    for (const [subpath, targets] of publishedTargets(owner.manifest)) {
      for (const paths of candidates(subpath, targets)) {
        let found: Entry[] = [];
        for (const path of paths) if (found.length === 0) found = entriesAt(subpath, path);
        if (found.length > MOST_ENTRIES_PER_PATTERN) continue;
        for (const entry of found)
          files.set(entry.subpath, new Set([...(files.get(entry.subpath) ?? []), ...entry.files]));
      }
    }
    return [...files].sort(([a], [b]) => compareText(a, b)).map(([subpath, set]) => ({ subpath, files: [...set] }));
  }
}

/** The entries that a pattern such as `"./*": "./dist/*.js"` stands for. */
function expand(inputs: ReaderInputs, subpath: string, pattern: string, endings: readonly string[]): Entry[] {
  const [before = '', after] = withoutEnding(pattern).split('*');
  if (after === undefined) return [];
  const declarations = endings === DECLARATION_ENDINGS;
  return inputs.filesBelow(parentOf(before) ?? '').flatMap((file) => {
    const stem = withoutEnding(file);
    if (!endings.some((ending) => file.endsWith(ending)) || isDeclarations(file) !== declarations) return [];
    if (!stem.startsWith(before) || !stem.endsWith(after) || /\.(test|spec)$/.test(stem)) return [];
    const match = stem.slice(before.length, stem.length - after.length).normalize('NFC');
    return { subpath: withoutEnding(subpath.replace('*', () => match)), files: [file] };
  });
}
