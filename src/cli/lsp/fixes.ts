import { dirname, relative, resolve } from 'node:path';
import { CodeActionKind, type CodeAction, type TextEdit } from 'vscode-languageserver';
import { slashed } from '../../../transformer/read/paths.js';
import { isInstalled, outputNameOf, withoutEnding } from '../../base/module-paths.js';
import type { DeclaredLink, Finding } from '../inspect/editor-report.js';
import { placeOf } from './diagnostics.js';
import type { Source } from './files.js';
import type { Span } from './outline.js';
import type { Place, Places } from './places.js';

/** The edits for one file. Undefined where the fix cannot be made safely. */
type Edits = readonly (readonly [Span, string])[] | undefined;

const at = (offset: number, text: string): readonly [Span, string] => [[offset, offset], text];
const lineBreakOf = ({ text }: Source): string => (text.includes('\r\n') ? '\r\n' : '\n');

function addImport(source: Source, statement: string, from: string): readonly [Span, string] {
  const { importsEnd } = source.outline;
  const quote = /from\s*(["'])/.exec(source.text)?.[1] ?? "'";
  const line = `${statement} from ${quote}${from}${quote};`;
  return at(importsEnd, importsEnd > 0 ? lineBreakOf(source) + line : line + lineBreakOf(source));
}

/** The name by which the file can use an export of Tenon's, and the import to add for that. */
function ours(source: Source, name: string, isType: boolean): { local: string; edits: NonNullable<Edits> } {
  const { imports, types } = source.outline;
  const known = imports.get(name);
  if (known?.from === 'tenon-di' && (isType || !known.isTypeOnly)) return { local: name, edits: [] };
  // Another container has a `Service` too.
  const local = known || types.has(name) ? `Tenon${name}` : name;
  const clause = `{ ${local === name ? name : `${name} as ${local}`} }`;
  return {
    local,
    edits: imports.has(local) ? [] : [addImport(source, `import ${isType ? 'type ' : ''}${clause}`, 'tenon-di')],
  };
}

function markAsService({ source, declaration }: Place, options = ''): Edits {
  if (!declaration?.header?.isTopLevel) return undefined;
  const [start] = declaration.span;
  const { local, edits } = ours(source, 'Service', false);
  return [...edits, at(start, `@${local}(${options})${lineBreakOf(source)}`)];
}

function makePrimary(place: Place): Edits {
  const call = place.declaration?.decorators.find(({ name }) => /(Service|Factory)$/.test(name));
  // A class that `include` takes has no decorator. One that a decorator of the user's marks can be refined by ours.
  if (!call) return markAsService(place, '{ primary: true }');
  const { options, span } = call;
  if (options === null) return undefined;
  if (!options) return [at(span[1] - 1, '{ primary: true }')];
  const written = options.fields.get('primary') ?? options.fields.get('fallback');
  if (written)
    return place.source.text.slice(...written) === 'primary: true' ? undefined : [[written, 'primary: true']];
  return options.fields.size > 0 ? [at(options.span[0] + 1, ' primary: true,')] : [[options.span, '{ primary: true }']];
}

const pathFrom = (file: string, target: string): string =>
  slashed(relative(dirname(file), target)).replace(/^(?!\.\.\/)/, './');

/** A path from one file to another, with the ending that the importer's other imports have. */
function specifierFor({ file, outline }: Source, target: string): string {
  const path = pathFrom(file, target);
  const example = [...outline.imports.values()].find(({ from }) => from.startsWith('.'))?.from ?? '.js';
  return /\.[cm]?jsx?$/.test(example) ? outputNameOf(path) : /\.[cm]?tsx?$/.test(example) ? path : withoutEnding(path);
}

/** The imports by which `source` would see the names in a type as `asker` does. */
function importsForType(source: Source, asker: Source, type: string): Edits {
  const names =
    source.file === asker.file ? [] : new Set(type.replace(/(["']).*?\1/g, '').match(/(?<![.\w$])[A-Za-z_$][\w$]*/g));
  const edits: (readonly [Span, string])[] = [];
  for (const name of names) {
    const [imported, isExported] = [asker.outline.imports.get(name), asker.outline.types.get(name)];
    if (source.outline.imports.has(name) || source.outline.types.has(name)) continue;
    if (isExported === false) return undefined;
    if (isExported) edits.push(addImport(source, `import type { ${name} }`, specifierFor(source, asker.file)));
    else if (imported) {
      const { from, clause } = imported;
      const path = pathFrom(source.file, resolve(dirname(asker.file), from));
      edits.push(addImport(source, `import type ${clause}`, from.startsWith('.') ? path : from));
    }
  }
  return edits;
}

function addImplements({ source, declaration }: Place, asker: Source, type: string): Edits {
  const [header, imports] = [declaration?.header, importsForType(source, asker, type)];
  return header && imports && [...imports, at(header.end, `${header.hasImplements ? ',' : ' implements'} ${type}`)];
}

function wrapType({ source, declaration }: Place, marker: string): Edits {
  const span = declaration?.kind === 'receiver' ? declaration.typeSpan : undefined;
  if (!span) return undefined;
  const { local, edits } = ours(source, marker, true);
  // `Current` takes the place of a `Lazy`.
  const type = source.text.slice(...span).replace(/^Lazy<(.*)>$/s, '$1');
  return [...edits, [span, `${local}<${type}>`]];
}

type Fix = readonly [title: string, place: Place, edits: Edits];

function fixesFor(places: Places, finding: Finding): Fix[] {
  const { code, candidates = [], unmarked = [], wanted, name } = finding;
  const here = placeOf(places, finding);
  const each = (
    links: readonly Omit<DeclaredLink, 'id'>[],
    fix: (name: string, place: Place) => [string, Edits],
  ): Fix[] =>
    links.flatMap(({ name: own, declared, location }): Fix[] => {
      const place = location && places.of(location, declared);
      // One that is registered by hand stands at the call of `register`.
      if (!place || place.declaration?.name !== declared) return [];
      const [title, edits] = fix(own, place);
      return [[title, place, edits]];
    });
  switch (code) {
    case 'service-ambiguous':
      return each(candidates, (own, place) => [`Make ${own} primary`, makePrimary(place)]);
    case 'service-not-found': {
      const classes = wanted ? candidates.filter(({ isClass }) => isClass) : [];
      return [
        ...each(unmarked, (own, place) => [`Add @Service() to ${own}`, markAsService(place)]),
        ...each(classes, (own, place) => [
          `Add "implements ${wanted}" to ${own}`,
          addImplements(place, here.source, wanted!),
        ]),
      ];
    }
    case 'service-not-exported': {
      const header = here.declaration?.header;
      return [
        [`Export ${here.declaration?.name}`, here, header?.isTopLevel ? [at(header.start, 'export ')] : undefined],
      ];
    }
    case 'service-circular':
      return [[`Take ${name} as Lazy`, here, wrapType(here, 'Lazy')]];
    case 'lifetime-captive':
      return [[`Take ${name} as Current`, here, wrapType(here, 'Current')]];
    default:
      return [];
  }
}

/** The edits are for the text that the editor has now. */
export function quickFixes(places: Places, finding: Finding): CodeAction[] {
  return fixesFor(places, finding).flatMap(([title, { source }, edits]) => {
    if (!edits || isInstalled(source.file)) return [];
    const changes = edits.map(([span, newText]): TextEdit => ({ range: source.rangeOf(span), newText }));
    return { title, kind: CodeActionKind.QuickFix, edit: { changes: { [source.uri]: changes } } };
  });
}
