import type ts from 'typescript';
import { RECORD_PROPERTY } from '../../src/base/record-property.js';
import type { Syntax } from '../read/compiler.js';
import type { ClassPlan, FilePlan, RecordText } from '../read/plan.js';
import { type ImportBinding, type ImportOptions, pruneImports } from './imports.js';

/** New text, or a range of the original to copy, with any edits inside that range applied. */
type Part = string | readonly [start: number, end: number];

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly parts: readonly Part[];
}

/** A piece of the edited text that starts at `at`. It was `copied` from the offset `origin`, or inserted there. */
export interface Span {
  readonly at: number;
  readonly origin: number;
  readonly copied: boolean;
}

export interface EditedText {
  readonly original: string;
  readonly text: string;
  readonly spans: readonly Span[];
}

const quote = (text: string): string =>
  `'${text.replace(/['\\]/g, '\\$&').replace(/[\n\r\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`;

const strings = ({ header, key, body }: RecordText): string => [header, key, body].map(quote).join(', ');

function storedRecord(record: ClassPlan, source: ts.SourceFile): Part[] {
  const values = record.values.flatMap(({ call, whole }): Part[] =>
    whole ? [', ', [call.getStart(source), call.end]] : [', [', [call.arguments.pos, call.end - 1], ']'],
  );
  return [`{ return [${strings(record)}`, ...values, ']; }'];
}

function classEdits(record: ClassPlan, source: ts.SourceFile): Edit[] {
  const insert = (at: number, ...parts: Part[]): Edit => ({ start: at, end: at, parts });
  const name = quote(RECORD_PROPERTY);
  const stored = storedRecord(record, source);
  // The record goes before the other members, since the last of those may lack its semicolon.
  const edits = [insert(record.node.members.pos, ` static ${name}() `, ...stored)];
  for (const decorator of record.removed) {
    // Remove the white space too: in `return @Service()\n class {}`, the line break would end the `return`.
    let { end } = decorator;
    while (/\s/.test(source.text[end] ?? '')) end++;
    // Without its decorator, a generator's `*` could continue the field above it.
    edits.push({ start: decorator.getStart(source), end, parts: source.text[end] === '*' ? ['public '] : [] });
  }
  if (record.replacer) {
    const define = `globalThis.Reflect.defineProperty(tenon$class, ${name}, { configurable: true, value: () => `;
    edits.push(insert(record.replacer.getStart(source), `@((tenon$class) => void ${define}`, ...stored, ' })) '));
  }
  return edits;
}

function importEdit(
  is: Syntax,
  node: ts.ImportDeclaration,
  kept: readonly ImportBinding[],
  source: ts.SourceFile,
): Edit {
  const clause = node.importClause!;
  const specifiers = kept
    .filter(is.isImportSpecifier)
    .map((each) => source.text.slice(each.getStart(source), each.end));
  const bindings = [
    kept.some(is.isImportClause) && clause.name!.text,
    kept.some(is.isNamespaceImport) && `* as ${kept.find(is.isNamespaceImport)!.name.text}`,
    specifiers.length > 0 && ` { ${specifiers.join(', ')} }`,
  ];
  // `import type {}` emits nothing, and still keeps the file a module.
  return { start: clause.pos, end: clause.end, parts: [` ${bindings.filter(Boolean).join(', ') || 'type {}'} `] };
}

/** Applies a plan to the source text, for TypeScript 7, which takes no transformer. */
export function editText(is: Syntax, plan: FilePlan, options: ImportOptions): EditedText {
  const { source } = plan;
  const edits = plan.classes.flatMap((record) => classEdits(record, source));
  for (const [node, kept] of pruneImports(is, plan, options)) edits.push(importEdit(is, node, kept, source));
  for (const [call, key] of plan.ids) edits.push({ start: call.getStart(source), end: call.end, parts: [quote(key)] });
  for (const [call, records] of plan.callSites) {
    const { end } = call.arguments[call.arguments.length - 1]!;
    const stored = records.map((record) => (record ? `[${strings(record)}]` : 'void 0')).join(', ');
    edits.push({ start: end, end, parts: [`${call.arguments.length === 1 ? ', void 0' : ''}, [${stored}]`] });
  }
  edits.sort((a, b) => a.start - b.start || a.end - b.end);
  return render(source.text, edits);
}

function render(original: string, edits: readonly Edit[]): EditedText {
  let text = '';
  const spans: Span[] = [];
  const append = (piece: string, origin: number, copied: boolean): void => {
    if (piece !== '') spans.push({ at: text.length, origin, copied });
    text += piece;
  };
  const copy = (from: number, to: number): void => {
    let done = from;
    for (const { start, end, parts } of edits) {
      // Skip an edit nested in one already applied: it is applied when the outer edit copies that range.
      if (start < done || end > to || (start === to && from > 0)) continue;
      append(original.slice(done, start), done, true);
      for (const part of parts) {
        if (typeof part === 'string') append(part, start, false);
        else copy(...part);
      }
      done = end;
    }
    append(original.slice(done, to), done, true);
  };
  copy(0, original.length);
  return { original, text, spans };
}
