import { isAbsolute } from 'node:path';
import { outputNameOf } from '../../base/module-paths.js';
import { append } from '../../base/plain-data.js';
import type { Generated } from '../../codegen/generate.js';
import { isIdentifier, member, quote } from '../../codegen/literals.js';
import type { ExportSite } from './finder.js';
import { relativeUrl } from './paths.js';
import type { RenderOptions } from './render.js';

const RUNTIME = { core: 'tenon-di/runtime', env: 'tenon-di/runtime/env', node: 'tenon-di/runtime/node' } as const;

function importLine(bindings: readonly string[], specifier: string): string {
  const line = `import { ${bindings.join(', ')} } from ${quote(specifier)};`;
  return line.length <= 120 ? line : `import {\n  ${bindings.join(',\n  ')},\n} from ${quote(specifier)};`;
}

/** The import specifier for a value's module, in a dump at `file`. */
export function specifierOf({ module, specifier }: ExportSite, file: string, options: RenderOptions): string {
  if (specifier !== undefined || !isAbsolute(module)) return specifier ?? module;
  const url = relativeUrl(file, options.relocate?.(module) ?? module);
  return options.project?.importsByRealName ? url : outputNameOf(url);
}

/** The runtime's names by specifier. */
export function runtimeBindings(imports: Generated['imports']): Map<string, string[]> {
  const used = (['core', 'env', 'node'] as const).filter((entry) => imports[entry].size > 0);
  return new Map(used.map((entry) => [RUNTIME[entry], [...imports[entry]].sort()]));
}

/** The import declarations of a dump at `file`, then constants for nested exports such as `Namespace.Class`. */
export function importLines(
  runtime: ReadonlyMap<string, string[]>,
  values: readonly (readonly [name: string, found: ExportSite])[],
  file: string,
  options: RenderOptions,
): string[] {
  const bySpecifier = new Map(runtime);
  const constants: string[] = [];
  for (const [name, found] of values) {
    const { module, path } = found;
    const [exported, ...inside] = path as [string, ...string[]];
    // No other name has two `$` at its end.
    const local = inside.length > 0 ? `${name}$$` : name;
    if (module === '') {
      constants.push(`const ${name} = ${path.reduce(member, 'globalThis')};`);
      continue;
    }
    const binding = exported === local ? local : `${isIdentifier(exported) ? exported : quote(exported)} as ${local}`;
    append(bySpecifier, specifierOf(found, file, options), binding);
    if (inside.length > 0) constants.push(`const ${name} = ${inside.reduce(member, local)};`);
  }
  return [...[...bySpecifier].map(([specifier, bindings]) => importLine(bindings, specifier)), ...constants];
}
