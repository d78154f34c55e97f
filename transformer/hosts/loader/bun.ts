import { realpathSync } from 'node:fs';
import { isInstalled, isSource, TYPESCRIPT_ENDING } from '../../../src/base/module-paths.js';
import { mayNeedEdits } from '../project/index.js';
import { readText } from '../source-text.js';
import { conditionsFromFlags } from '../sources/conditions.js';
import { onOriginalLines } from '../sources/original-lines.js';
import { Sources } from '../sources/sources.js';

interface Loaded {
  readonly contents: string;
  readonly loader: 'js' | 'jsx' | 'ts' | 'tsx';
}

/** The part of Bun's plugin API that the loader uses. */
export interface Bun {
  plugin(plugin: { name: string; setup(builder: PluginBuilder): void }): void;
}

interface PluginBuilder {
  onLoad(options: { filter: RegExp }, load: (module: { path: string }) => Loaded): void;
  onResolve(
    options: { filter: RegExp },
    resolve: (request: { path: string; importer: string; kind?: string }) => { path: string } | undefined,
  ): void;
}

/** Files that need no edit are left to Bun. The rest become ES modules, which in Bun have `require` too. */
function load(sources: Sources, file: string): Loaded {
  const text = readText(file);
  const hasJsx = file.endsWith('x');
  if (!isSource(file) || !mayNeedEdits(text) || (isInstalled(file) && !text.includes('tenon-di')))
    return { contents: text, loader: hasJsx ? 'tsx' : 'ts' };
  const { code, map } = sources.compile(file, 'esm');
  return { contents: onOriginalLines(code, map), loader: hasJsx ? 'jsx' : 'js' };
}

/** Makes Bun run sources through the transformer. Returns the function that gives a scan a file's compiled text. */
export function hookIntoBun(bun: Bun, cwd: string): (file: string) => string {
  const sources = new Sources({ cwd });
  const conditions = ['bun', 'node', ...conditionsFromFlags()];
  const loaded = new Set<string>();
  const loadFresh = (file: string): Loaded => {
    // `bun --hot` loads all modules again in the same process, and any file may have changed by then.
    if (loaded.has(file)) {
      loaded.clear();
      sources.refresh();
    }
    loaded.add(file);
    return load(sources, file);
  };
  bun.plugin({
    name: 'tenon',
    setup(builder) {
      builder.onLoad({ filter: TYPESCRIPT_ENDING }, ({ path }) => loadFresh(path));
      builder.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
        if (!importer || isInstalled(importer)) return undefined;
        const route = kind?.startsWith('require') ? 'require' : 'import';
        const file = sources.resolve(path, importer, [...conditions, route]);
        return file && isSource(file) ? { path: realpathSync(file) } : undefined;
      });
    },
  });
  return (file) => sources.scanned(file, 'esm');
}
