import { isAbsolute } from 'node:path';
import { append } from '../../base/plain-data.js';
import type { Generated } from '../../codegen/generate.js';
import { isIdentifier, member, quote } from '../../codegen/literals.js';
import type { Found } from './finder.js';
import { relativeUrl } from './paths.js';

const RUNTIME = { core: 'tenon-di/runtime', env: 'tenon-di/runtime/env', node: 'tenon-di/runtime/node' } as const;

function importLine(bindings: readonly string[], specifier: string): string {
  const line = `import { ${bindings.join(', ')} } from ${quote(specifier)};`;
  return line.length <= 120 ? line : `import {\n  ${bindings.join(',\n  ')},\n} from ${quote(specifier)};`;
}

/** TypeScript's convention: a source is imported by the name of its output. */
const asOutput = (url: string): string => url.replace(/\.([cm]?)tsx?$/, '.$1js');

/** The import declarations of a dump at `file`, then the constants for what stands inside an export. */
export function importLines(
  runtime: Generated['imports'],
  values: readonly (readonly [name: string, found: Found])[],
  file: string,
  relocate: (path: string) => string,
): string[] {
  const bySpecifier = new Map<string, string[]>();
  const constants: string[] = [];
  for (const entry of ['core', 'env', 'node'] as const)
    for (const name of [...runtime[entry]].sort()) append(bySpecifier, RUNTIME[entry], name);
  for (const [name, { module, path, specifier }] of values) {
    const [exported, ...inside] = path as [string, ...string[]];
    // No other name has two `$` at its end.
    const local = inside.length > 0 ? `${name}$$` : name;
    if (module === '') {
      constants.push(`const ${name} = ${path.reduce(member, 'globalThis')};`);
      continue;
    }
    const binding = exported === local ? local : `${isIdentifier(exported) ? exported : quote(exported)} as ${local}`;
    append(
      bySpecifier,
      specifier ?? (isAbsolute(module) ? asOutput(relativeUrl(file, relocate(module))) : module),
      binding,
    );
    if (inside.length > 0) constants.push(`const ${name} = ${inside.reduce(member, local)};`);
  }
  return [...[...bySpecifier].map(([specifier, bindings]) => importLine(bindings, specifier)), ...constants];
}
