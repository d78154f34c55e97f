import { CodeActionKind, type CodeAction } from 'vscode-languageserver';
import { isInstalled } from '../../base/module-paths.js';
import type { DeclaredLink, Finding } from '../inspect/editor-report.js';
import { placeOf } from './diagnostics.js';
import { at, lineBreakOf, textEditsOf, type Edit, type Trials } from './edits.js';
import type { Source } from './files.js';
import { importsForType, ours } from './imports.js';
import type { Place, Places } from './places.js';

/** The edits for one file. Undefined where the fix cannot be made safely. */
type Edits = readonly Edit[] | undefined;

function markAsService({ source, declaration }: Place, options = ''): Edits {
  if (!declaration?.header?.isTopLevel) return undefined;
  const [start] = declaration.span;
  const { local, edits } = ours(source, 'Service', false);
  return [...edits, at(start, `@${local}(${options})${lineBreakOf(source)}`)];
}

function makePrimary(place: Place): Edits {
  const call = place.declaration?.decorators.find(({ name }) => name === 'Service' || name === 'Factory');
  // A class that `include` takes has no decorator. One that a decorator of the user's marks can be refined by ours.
  if (!call) return markAsService(place, '{ primary: true }');
  const { options, span } = call;
  if (options === null) return undefined;
  if (!options) return [at(span[1] - 1, '{ primary: true }')];
  const { fields } = options;
  const written = fields.get('primary') ?? fields.get('fallback');
  if (written) return [[written, 'primary: true']];
  if (fields.has('')) return [at(fields.get('')![1], ', primary: true')];
  return fields.size > 0 ? [at(options.span[0] + 1, ' primary: true,')] : [[options.span, '{ primary: true }']];
}

/** The type by its own name, and by the one under which the parameter's file imports it. */
function spellingsOf({ source, declaration }: Place, wanted: string): string[] {
  const written = declaration?.typeSpan ? source.text.slice(...declaration.typeSpan) : '';
  const inner = written.replace(/^(?:[\w$]+\.)?(?:Lazy|Current)<(.*)>$/s, '$1');
  const isRenamed = /^[\w$]+\.[\w$.]+$/.test(inner) || (/^[\w$]+$/.test(inner) && source.outline.imports.has(inner));
  return [...new Set([wanted, ...(isRenamed ? [inner] : [])])];
}

function addImplements({ source, declaration }: Place, asker: Source, type: string): Edits {
  const [header, imports] = [declaration?.header, importsForType(source, asker, type)];
  return header && imports && [...imports, at(header.end, `${header.hasImplements ? ',' : ' implements'} ${type}`)];
}

function wrapType({ source, declaration }: Place, marker: string): Edits {
  const span = declaration?.kind === 'receiver' && !declaration.isTied ? declaration.typeSpan : undefined;
  if (!span) return undefined;
  const { local, edits } = ours(source, marker, true);
  // `Current` takes the place of a `Lazy`.
  const type = source.text.slice(...span).replace(/^Lazy<(.*)>$/s, '$1');
  return [...edits, [span, `${local}<${type}>`]];
}

interface Fix {
  readonly title: string;
  readonly place: Place;
  /** The first of them that compiles is offered. */
  readonly ways: readonly Edits[];
  /** The code that uses the parameter must follow, so errors are to be expected. */
  readonly changesUses?: boolean;
}

function fixesFor(places: Places, finding: Finding): Fix[] {
  const { code, candidates = [], unmarked = [], wanted, name } = finding;
  const here = placeOf(places, finding);
  const each = (
    links: readonly Omit<DeclaredLink, 'id'>[],
    fix: (name: string, place: Place) => [title: string, ...ways: Edits[]],
  ): Fix[] =>
    links.flatMap(({ name: own, declared, location }): Fix[] => {
      const place = location && places.of(location, declared);
      // One that is registered by hand stands at the call of `register`.
      if (!place || place.declaration?.name !== declared) return [];
      const [title, ...ways] = fix(own, place);
      return [{ title, place, ways }];
    });
  const wrap = (marker: string): Fix[] => [
    { title: `Take ${name} as ${marker}`, place: here, ways: [wrapType(here, marker)], changesUses: true },
  ];
  switch (code) {
    case 'service-ambiguous': {
      const fixes = each(
        candidates.filter(({ isPrimary }) => !isPrimary),
        (own, place) => [`Make ${own} primary`, makePrimary(place)],
      );
      // Services that inherit one factory would all become primary.
      return fixes.filter(({ place }) => fixes.filter((it) => it.place.declaration === place.declaration).length === 1);
    }
    case 'service-not-found':
      return [
        ...each(
          unmarked.filter(({ isMarked }) => !isMarked),
          (own, place) => [`Add @Service() to ${own}`, markAsService(place)],
        ),
        ...each(wanted ? candidates.filter(({ isClass }) => isClass) : [], (own, place) => [
          `Add "implements ${wanted}" to ${own}`,
          ...spellingsOf(here, wanted!).map((type) => addImplements(place, here.source, type)),
        ]),
      ];
    case 'service-not-exported': {
      const { header, name: own } = here.declaration ?? {};
      return [{ title: `Export ${own}`, place: here, ways: header?.isTopLevel ? [[at(header.start, 'export ')]] : [] }];
    }
    case 'service-circular':
      return wrap('Lazy');
    case 'lifetime-captive':
      return wrap('Current');
    default:
      return [];
  }
}

/** The edits are for the text that the editor has now. */
export function quickFixes(places: Places, trials: Trials, finding: Finding): CodeAction[] {
  return fixesFor(places, finding).flatMap(({ title, place: { source }, ways, changesUses }) => {
    if (isInstalled(source.file)) return [];
    const edits = ways.find((way) => way && (changesUses || trials.passes(source, way)));
    if (!edits) return [];
    return { title, kind: CodeActionKind.QuickFix, edit: { changes: { [source.uri]: textEditsOf(source, edits) } } };
  });
}
