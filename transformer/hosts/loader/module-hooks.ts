import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInstalled, isSource } from '../../../src/base/module-paths.js';
import type { ModuleFormat } from '../project/index.js';
import { isPath, resolvePath, sourceFor } from '../sources/resolve.js';
import type { Compiler } from './compiler.js';
import { requireConditions } from './require-hooks.js';
import { standInFor } from './stand-ins.js';

export const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith('file:') ? fileURLToPath(url) : undefined;

/** The specifier to pass on to Node's resolver, which still follows links and reports missing files. */
export function redirect(compiler: Compiler, specifier: string, context: ResolveHookContext): string {
  const resolved = toSource(compiler, specifier, context);
  return standInFor(specifier, fileOf(context.parentURL), resolved) ?? resolved;
}

function toSource(compiler: Compiler, specifier: string, { parentURL, conditions }: ResolveHookContext): string {
  const importer = fileOf(parentURL);
  if (importer && isInstalled(importer) && !isSource(importer) && !specifier.startsWith('file:')) return specifier;
  if (specifier.startsWith('file:') || (importer && isPath(specifier))) {
    const url = new URL(specifier, importer && parentURL);
    const path = fileURLToPath(url);
    const asWritten = /(^|\/)\.{0,2}$/.test(specifier) ? `${path}/` : path;
    const file = importer && isSource(importer) ? resolvePath(asWritten, importer) : sourceFor(path);
    return file ? pathToFileURL(file).href + url.search + url.hash : specifier;
  }
  const file = importer && isSource(importer) ? compiler.resolve(specifier, importer, [...conditions]) : undefined;
  return file ? pathToFileURL(file).href : specifier;
}

/** Adds `with { type: 'json' }`, which Node requires and `resolveJsonModule` lets a source leave out. */
export function withAttributes(resolved: ResolveFnOutput, context: ResolveHookContext): ResolveFnOutput {
  const isJson = resolved.url.endsWith('.json') && isSource(fileOf(context.parentURL) ?? '');
  return isJson ? { ...resolved, importAttributes: { type: 'json', ...context.importAttributes } } : resolved;
}

/** An ES module that re-exports `require(file)`, so that importing and requiring a source give the same classes. */
export function facadeOf(compiler: Compiler, file: string, written: ModuleFormat): string {
  const hidden = written === 'esm' ? '__esModule' : 'default';
  const names = compiler.exportNames(file, requireConditions()).filter((name) => name !== hidden);
  return [
    "import { createRequire } from 'node:module';",
    `const exported = createRequire(import.meta.url)(${JSON.stringify(file)});`,
    written === 'esm' ? '' : 'export default exported;',
    ...names.map(
      (name, index) =>
        `const $${index} = exported[${JSON.stringify(name)}]; export { $${index} as ${JSON.stringify(name)} };`,
    ),
  ].join('\n');
}
