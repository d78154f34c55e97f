// The imports that a quick fix adds.
import { dirname, relative, resolve } from 'node:path';
import { manifestOf } from '../../../transformer/hosts/manifest.js';
import { slashed } from '../../../transformer/read/paths.js';
import { outputNameOf, withoutEnding } from '../../base/module-paths.js';
import { at, lineBreakOf, type Edit } from './edits.js';
import type { Source } from './files.js';

function addImport(source: Source, statement: string, from: string): Edit {
  const { importsEnd } = source.outline;
  const quote = /from\s*(["'])/.exec(source.text)?.[1] ?? "'";
  const line = `${statement} from ${quote}${from}${quote};`;
  return at(importsEnd, importsEnd > 0 ? lineBreakOf(source) + line : line + lineBreakOf(source));
}

/** The name by which the file can use an export of Tenon's, and the import to add for that. */
export function ours(source: Source, name: string, isType: boolean): { local: string; edits: Edit[] } {
  const { imports, types } = source.outline;
  const [known] = [...imports].filter(
    ([, it]) => it.from === 'tenon-di' && it.name === name && (isType || !it.isTypeOnly),
  );
  if (known) return { local: known[0], edits: [] };
  // Another container has a `Service` too.
  const local = imports.has(name) || types.has(name) ? `Tenon${name}` : name;
  const clause = `{ ${local === name ? name : `${name} as ${local}`} }`;
  return { local, edits: [addImport(source, `import ${isType ? 'type ' : ''}${clause}`, 'tenon-di')] };
}

/** How `source` would name a module: another package by its name, else by a path that ends as its other imports do. */
function specifierFor({ file, outline }: Source, target: string): string {
  const [{ name: own }, { name }] = [manifestOf(file), manifestOf(target)];
  if (typeof name === 'string' && name !== own) return name;
  const path = slashed(relative(dirname(file), target)).replace(/^(?!\.\.\/)/, './');
  // A path that the asker wrote has its ending already.
  if (!/\.[cm]?tsx?$/.test(path)) return path;
  const example = [...outline.imports.values()].find(({ from }) => from.startsWith('.'))?.from ?? '.js';
  return /\.[cm]?jsx?$/.test(example) ? outputNameOf(path) : /\.[cm]?tsx?$/.test(example) ? path : withoutEnding(path);
}

/** The imports by which `source` would see the names in a type as `asker` does. Undefined where one is not exported. */
export function importsForType(source: Source, asker: Source, type: string): Edit[] | undefined {
  const names =
    source.file === asker.file ? [] : new Set(type.replace(/(["']).*?\1/g, '').match(/(?<![.\w$])[A-Za-z_$][\w$]*/g));
  const edits: Edit[] = [];
  for (const name of names) {
    const [imported, isExported] = [asker.outline.imports.get(name), asker.outline.types.get(name)];
    if (source.outline.imports.has(name) || source.outline.types.has(name)) continue;
    if (isExported === false) return undefined;
    if (isExported) edits.push(addImport(source, `import type { ${name} }`, specifierFor(source, asker.file)));
    else if (imported) {
      const { from, clause } = imported;
      const specifier = from.startsWith('.') ? specifierFor(source, resolve(dirname(asker.file), from)) : from;
      edits.push(addImport(source, `import type ${clause}`, specifier));
    }
  }
  return edits;
}
