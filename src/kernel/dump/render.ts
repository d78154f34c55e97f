import { basename, dirname } from 'node:path';
import { DUMP_HEADER, recipeLine, type DumpRecipe } from '../../base/dump-header.js';
import { WiringError, type Problem } from '../../base/errors.js';
import { formatOf, isPlainJavaScript } from '../../base/module-paths.js';
import type { CheckedGraph } from '../../compiler/compile.js';
import type { Bundle } from '../../definition/bundle.js';
import { Packages } from '../../definition/packages.js';
import type { Alternatives } from '../alternatives.js';
import { warn, type KernelOptions } from '../options.js';
import { containersOf } from './containers.js';
import { DumpLinker } from './dump-linker.js';
import { exportsOfDump } from './exports.js';
import { ExportFinder, type ExportSite } from './finder.js';
import { importLines, runtimeBindings } from './imports.js';
import { MovablePaths } from './paths.js';

/** The text of a dumped container. */
export interface RenderedContainer {
  /** An ES module that exports `createContainer`. */
  readonly code: string;
  /** Its `.d.ts`. */
  readonly declarations: string;
}

/** @internal */
export interface SourceProject {
  readonly files: readonly string[];
  /** Whether a source is imported as `./mailer.ts`, and not by the name of its output. */
  readonly importsByRealName: boolean;
}

/** How a dump refers to the application's files. */
export interface RenderOptions {
  /** Where a module or folder will be when the dump runs, such as a source file's place in the build output. */
  relocate?: (path: string) => string;
  /** @internal What the tsconfig says. */
  project?: SourceProject;
  /** @internal How to make the dump again. */
  recipe?: DumpRecipe;
}

/** Why a dump cannot hold the value, and the fix. The text follows the name of whatever needs the value. */
function whyNotDumpable(value: unknown, isBundle: boolean): string {
  if (isBundle) {
    return 'has a boot or shutdown hook, but no module exports it.\nExport the bundle, or just those hooks, from a module of its own.';
  }
  if (typeof value !== 'function') {
    const kind = typeof value === 'symbol' ? 'symbol' : ((value as object).constructor?.name ?? 'object');
    return `holds a live ${kind}, which cannot be written as code.\nRegister a class or a factory that makes it, or pass plain data.`;
  }
  return /^class\b/.test(Function.prototype.toString.call(value))
    ? `needs the class ${String(value.name)}, which no module exports.\nExport it from a module other than the one that dumps.`
    : 'needs a function that no module exports.\nExport the function from a module, or write it as a @Factory method.';
}

function buildTimeProblems({ config, locations }: Pick<CheckedGraph, 'config' | 'locations'>): Problem[] {
  return config.variables.map(({ path, name, origin }) => {
    const message =
      `The config key "${path}" reads the variable ${name} while building, and a dump holds no variable's value.\n` +
      "Give the key a plain value, or mark it runtime(...) in the bundle's schema.";
    return { ...locations.problem('not-dumpable', message, origin), path };
  });
}

/** @internal The warning for a dump that Node would read as CommonJS. */
export function misnamedWarning(file: string): Problem | undefined {
  const followsPackageType = isPlainJavaScript(file) && formatOf(file) === '';
  if (!followsPackageType || new Packages().of(dirname(file))?.type !== 'commonjs') return undefined;
  const message = `A dump is an ES module, but Node reads ${basename(file)} as CommonJS in this package. End its name in .mjs.`;
  return { code: 'dump-misnamed', message };
}

const hooksOf = ({ boot, shutdown }: Bundle): unknown[] => [boot, shutdown].filter(Boolean);

/** Renders a dump for `file`. Throws `not-dumpable` for values that can be neither imported nor written as literals. */
export async function render(
  checked: CheckedGraph,
  alternatives: Alternatives | undefined,
  file: string,
  kernelOptions: KernelOptions,
  options: RenderOptions,
): Promise<RenderedContainer> {
  const { settings, locations } = checked;
  const { root } = settings;
  const { relocate = (path) => path } = options;
  const bundles = [...settings.bundles.values()].map(({ bundle }) => bundle);
  const project = new Packages().of(root)?.folder ?? root;
  const misnamed = misnamedWarning(file);
  if (misnamed) warn(kernelOptions, misnamed);
  const paths = new MovablePaths(file, [
    [project, project],
    [root, relocate(root)],
  ]);
  const finder = new ExportFinder(checked, file);
  try {
    const linker = new DumpLinker(finder, paths, bundles);
    for (const bundle of bundles) {
      const found = await Promise.all(hooksOf(bundle).map((hook) => finder.find(hook)));
      if (found.every((source) => source?.path.length === 1)) linker.hookOnlyBundles.add(bundle);
    }
    const { code, imports, graphs, joined } = containersOf(checked, alternatives, linker, kernelOptions);

    const problems = [...new Map(graphs.flatMap(buildTimeProblems).map((it) => [it.message, it])).values()];
    const exportSites = new Map<unknown, ExportSite>();
    for (const [value, { purpose }] of linker.imports) {
      const bundle = bundles.find((it) => it === value);
      const found = await finder.find(value, bundle ? hooksOf(bundle)[0] : value);
      if (found) exportSites.set(value, found);
      else {
        const message = `${purpose.subject || 'A collection'} ${whyNotDumpable(value, !!bundle)}`;
        problems.push(locations.problem('not-dumpable', message, purpose.origin));
      }
    }
    if (problems.length > 0) throw new WiringError(problems);

    const parts = await exportsOfDump({ checked: joined, file, options, linker, finder, exportSites }, code);
    for (const name of parts.runtime) imports.core.add(name);
    const runtime = runtimeBindings(imports);
    const values = [...exportSites].map(([value, found]) => [linker.imports.get(value)!.name, found] as const);
    const head = [
      DUMP_HEADER,
      ...(options.recipe ? [recipeLine(options.recipe)] : []),
      ...parts.pragmas,
      ...importLines(runtime, values, file, options),
    ].join('\n');
    return {
      code: `${[head, ...paths.declarations, ...parts.statements].join('\n\n')}\n`,
      declarations: `${DUMP_HEADER}\n${parts.declarations.join('\n\n')}\n`,
    };
  } finally {
    finder.close();
  }
}
