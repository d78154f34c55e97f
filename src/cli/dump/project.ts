// What a project's tsconfig means for a dump of it.
import { dirname, resolve } from 'node:path';
import type { Config } from '../../../transformer/hosts/config.js';
import { isNodeModule } from '../../../transformer/hosts/options.js';
import type { SourceProject } from '../../kernel/dump/render.js';
import { isInside, placesOf, type OutputPlace } from '../output-places.js';

/** The values of `moduleResolution` for `node16` and `nodenext`, which are the same in every TypeScript. */
const NODE_RESOLUTIONS = [3, 99];

/**
 * Whether a dump imports `./mailer.ts` rather than `./mailer.js`. Every tool that runs sources finds the first, while
 * Turbopack and Deno miss the second. So `.js` is used only where the tsconfig demands it or the output may be run.
 */
function importsByRealName({ options }: Config): boolean {
  if (options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions) return true;
  const { moduleResolution, module, allowJs } = options;
  const resolvesAsNode = moduleResolution ? NODE_RESOLUTIONS.includes(moduleResolution) : isNodeModule(module);
  const isCopiedToOutput = allowJs && !options.noEmit && !options.emitDeclarationOnly;
  return !resolvesAsNode && !isCopiedToOutput;
}

/** `configs` are the application's project and all that it references. There are none without a tsconfig. */
export function settingsFor(
  app: string,
  dump: string,
  configs: readonly Config[],
  typescriptVersion: string,
): { places: OutputPlace[]; project: SourceProject } {
  const own = configs.findLast(({ fileNames }) => fileNames.some((file) => resolve(file) === app)) ?? configs.at(-1);
  const places = placesOf(configs, typescriptVersion);
  // A dump imports the build's output, unless the dump itself is written among the sources.
  const importsOutput = places.some(({ outDir }) => isInside(outDir, dump)) || !isInside(dirname(app), dump);
  return {
    places: importsOutput ? places : [],
    project: {
      files: configs.flatMap(({ fileNames }) => fileNames),
      importsByRealName: !own || importsByRealName(own),
    },
  };
}
