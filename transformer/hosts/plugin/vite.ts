import { existsSync, readFileSync } from 'node:fs';
import type { UnpluginOptions } from 'unplugin';
import type { Plugin, ResolvedConfig } from 'vite';
import { isInstalled, isModule, isSource } from '../../../src/base/module-paths.js';
import { slashed } from '../../read/paths.js';
import { manifestOf } from '../manifest.js';
import { mayNeedEdits } from '../project/index.js';
import { decodeUtf16 } from '../source-text.js';
import { excludeFromCoverage } from '../sources/output.js';
import { isPath } from '../sources/resolve.js';
import { isGarbledUtf16, mayUseKernel } from '../sources/sources.js';
import { NAME } from './bundlers.js';
import { viteConditions } from './conditions.js';
import type { Session } from './session.js';
import { filesOfRequest, HEADERS_MODULE, headersCode, HOST_CODE, HOST_MODULE } from './vite-host.js';
import { ViteWatcher } from './vite-watcher.js';

/** Strips `?worker_file`, which still means the source. Any other query, such as `?raw`, is another plugin's. */
const fileOf = (id: string): string => id.replace(/\?worker_file\b.*$/, '');

type DefineCacheKey = (key: (module: { id: string; sourceCode: string }) => string | false | undefined) => void;

interface VitestContext {
  readonly defineCacheKeyGenerator?: DefineCacheKey;
  /** Its name in Vitest 4. */
  readonly experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

/** Vitest's disk cache is keyed by a file's text. Returning false disables it, and a string is added to the key. */
function cacheKeyOf(session: Session, id: string, text: string): string | false | undefined {
  // A record depends on other files too, and watch mode learns of a kernel only by transforming it.
  if (id.includes(HEADERS_MODULE) || (!isInstalled(id) && mayUseKernel(text))) return false;
  if (!isSource(id) || !existsSync(id)) return undefined;
  if (mayNeedEdits(text) || isGarbledUtf16(text)) return false;
  // Cached code holds resolved imports, so the settings that affect resolution belong in the key.
  const { paths, baseUrl, pathsBasePath, rootDir, outDir } = session.sources.project.configOf(id).options;
  const { imports, exports } = manifestOf(id);
  return JSON.stringify([paths, baseUrl, pathsBasePath, rootDir, outDir, imports, exports]);
}

/** Files that need no edit are left to Vite's own TypeScript support. */
export function forVite(session: Session): UnpluginOptions {
  let config: ResolvedConfig;
  let watcher: ViteWatcher | undefined;
  let isVitest = false;

  const plugin: Partial<Plugin> & { configureVitest(context: VitestContext): void } = {
    configResolved(resolved) {
      config = resolved;
      session.root = resolved.root;
      isVitest = resolved.plugins.some(({ name }) => /^vitest(:|$)/.test(name));
    },
    configureServer(server) {
      if (config.server.watch !== null) watcher = new ViteWatcher(session, server);
    },
    configureVitest(context) {
      const define = context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      define?.(({ id, sourceCode }) => cacheKeyOf(session, id, sourceCode));
    },
    buildStart: () => session.refresh(),
    shouldTransformCachedModule: ({ id }: { id: string }) => isSource(id) || undefined,
    closeBundle() {
      if (!config.build.watch) session.close();
    },
    closeWatcher: () => session.close(),

    async resolveId(specifier, importer, options) {
      if (specifier === HOST_MODULE) return `\0${specifier}`;
      if (specifier.startsWith(`\0${HEADERS_MODULE}`)) return specifier;
      // A path with no ending is left to Vite, so that `resolve.extensions` applies.
      if (isPath(specifier) && !isModule(specifier)) return undefined;
      const conditions = viteConditions(config, this.environment, options.ssr === true);
      const file = importer && existsSync(importer) ? session.resolve(specifier, importer, conditions) : undefined;
      // Pass the result through Vite's resolver, which follows links and reads `sideEffects`.
      return file && file !== specifier ? this.resolve(slashed(file), importer, options) : undefined;
    },

    load(id, options) {
      if (id === `\0${HOST_MODULE}`) return HOST_CODE;
      // Vite reads only UTF-8, so a UTF-16 source is decoded here.
      if (isSource(id) && existsSync(id)) return decodeUtf16(readFileSync(id));
      if (config.command !== 'serve' || !id.startsWith(`\0${HEADERS_MODULE}`) || !runsInNode(this, options))
        return undefined;
      const files = filesOfRequest(id);
      for (const file of files) watcher?.scanned.add(slashed(file));
      return headersCode(session.sources, files);
    },

    transform(text, id, options) {
      const file = fileOf(id);
      if (!isModule(file) || file.startsWith('\0') || file.includes('?')) return undefined;
      const needsHost =
        config.command === 'serve' && runsInNode(this, options) && !isInstalled(file) && mayUseKernel(text);
      if (needsHost) watcher?.kernels.add(file);
      // An import at the end is hoisted all the same, and moves no line.
      const ending = needsHost ? `\n;import '${HOST_MODULE}';\n` : '';
      if (!isSource(file) || !mayNeedEdits(text) || !existsSync(file)) {
        return needsHost ? { code: text + ending, map: null } : undefined;
      }
      const result = session.sources.attempt(file, 'esm', text);
      watcher?.note(file, result);
      if (config.command === 'build' && config.build.watch)
        result.dependencies().forEach((it) => this.addWatchFile(it));
      const { code, map } = session.sources.compile(file, 'esm', text);
      return { code: (isVitest ? excludeFromCoverage(code) : code) + ending, map: JSON.stringify(map) };
    },
  };

  /** A browser cannot scan, and must not learn the project's files. Vitest's jsdom looks like one, but is Node. */
  function runsInNode(
    context: { environment?: { config: { consumer: string } } },
    options?: { ssr?: boolean },
  ): boolean {
    // Vite 5 has no environments.
    return isVitest || (context.environment ? context.environment.config.consumer === 'server' : options?.ssr === true);
  }

  return { name: NAME, enforce: 'pre', vite: plugin };
}
