import { DiagnosticSeverity, type Diagnostic, type DiagnosticRelatedInformation } from 'vscode-languageserver';
import type { Location } from '../../base/errors.js';
import { isInstalled } from '../../base/module-paths.js';
import type { Finding } from '../inspect/editor-report.js';
import { isInside } from '../output-places.js';
import type { Span } from './outline.js';
import type { Place, Places } from './places.js';

/** These are about a line of code that ran, whatever is declared there. */
const OF_A_LINE = /-failed$|^registered-twice$/;
const LEFT_OUT = 'no scan finds it, or its "when" does not hold';

function spanOf({ source, line, declaration }: Place, { code, column }: Finding): Span {
  const whole = source.spanOfLine(line);
  if (column !== undefined) {
    const start = source.document.offsetAt({ line: line - 1, character: column - 1 });
    const decorators = source.outline.declarations.flatMap((each) => each.decorators);
    const word = /^@?[\w$#]*/.exec(source.text.slice(start, whole[1]))![0];
    return decorators.find(({ span }) => span[0] === start)?.span ?? [start, word ? start + word.length : whole[1]];
  }
  if (!declaration || OF_A_LINE.test(code)) return whole;
  const { kind, nameSpan, typeSpan, decorators } = declaration;
  return kind === 'receiver' ? [nameSpan[0], (typeSpan ?? nameSpan)[1]] : (decorators[0]?.span ?? nameSpan);
}

function relatedOf(places: Places, { code, candidates = [], unmarked = [] }: Finding): DiagnosticRelatedInformation[] {
  const says = code === 'service-not-found' ? 'has all its members by name, but does not declare it' : 'is a candidate';
  const related = [
    ...candidates.map((each) => ({ ...each, message: `${each.name} ${says}.` })),
    ...unmarked.map((each) => ({
      ...each,
      message: `${each.name} provides it, but ${each.isMarked ? LEFT_OUT : 'is no service'}.`,
    })),
  ];
  return related.flatMap(({ declared, location, message }) =>
    location ? { location: places.link(location, declared), message } : [],
  );
}

/** Where a finding stands. One with no place, or one in an installed package, is shown at the kernel's module. */
export function placeOf(places: Places, { location, name, message }: Finding): Place {
  const own: Location | undefined = location && !isInstalled(places.fileOf(location)) ? location : undefined;
  if (!own) return { source: places.files.current(places.application.file), line: 1, declaration: undefined };
  // Without a parameter, the message begins with the service's name.
  const [named, service] = [places.of(own, name), places.of(own, message.split(' ', 1)[0])];
  return name !== undefined && named.declaration?.name === name.split('.').at(-1) ? named : service;
}

export function diagnosticOf(places: Places, finding: Finding): { uri: string; diagnostic: Diagnostic } {
  const { code, message, isWarning, location } = finding;
  const place = placeOf(places, finding);
  const { folder, name } = places.application;
  const isMoved = location && places.fileOf(location) !== place.source.file;
  const origin = isMoved ? [{ location: places.link(location), message: 'It arises here.' }] : [];
  const diagnostic: Diagnostic = {
    range: place.source.rangeOf(spanOf(place, finding)),
    severity: isWarning ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error,
    source: 'tenon',
    code,
    // Its paths start from there, and other applications may use the file too.
    message: isInside(folder, place.source.file) ? message : `${message}\nThis is in the application ${name}.`,
    relatedInformation: [...origin, ...relatedOf(places, finding)],
  };
  return { uri: place.source.uri, diagnostic };
}
