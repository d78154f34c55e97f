import type ts from 'typescript';
import type { Syntax } from './compiler.js';
import { hasModifier, isClass, lastName, walk } from './syntax.js';

/** The places in a file that may need an edit, judged by syntax alone. */
export interface EditCandidates {
  readonly classes: readonly ts.ClassLikeDeclaration[];
  /** Calls that may be `idOf`, perhaps imported under another name. */
  readonly ids: readonly ts.CallExpression[];
  /** Calls that may be `register` or `value` of a `ContainerBuilder`. */
  readonly registrations: readonly ts.CallExpression[];
}

const CALLS = />\s*\(\s*(\)|\/[/*])|\bidOf\b|\.\s*(register|value)\s*[(<]/;

/** False only for a file that is sure to need no edit. */
export const mayNeedEdits = (text: string): boolean => /\bclass\b/.test(text) || CALLS.test(text);

export function findEditCandidates(is: Syntax, source: ts.SourceFile): EditCandidates {
  const classes: ts.ClassLikeDeclaration[] = [];
  const ids: ts.CallExpression[] = [];
  const registrations: ts.CallExpression[] = [];
  const { text } = source;
  if (source.isDeclarationFile || !mayNeedEdits(text)) return { classes, ids, registrations };

  // The walk enters only nodes that contain a textual match, which skips most function bodies.
  const marks = Array.from(text.matchAll(new RegExp(`\\bclass\\b|${CALLS.source}`, 'g')), ({ index }) => index);
  const idNames = ['idOf', ...Array.from(text.matchAll(/\bidOf\s+as\s+([\w$]+)/g), ([, name]) => name)];
  let next = 0;
  walk(source, (node) => {
    while (next < marks.length && marks[next]! < node.pos) next++;
    if (idNames.length === 1 && !(marks[next]! < node.end)) return false;
    if (isClass(is, node) || is.isModuleDeclaration(node)) {
      if (hasModifier(node, is.SyntaxKind.DeclareKeyword)) return false;
      if (isClass(is, node)) classes.push(node);
    } else if (is.isCallExpression(node)) {
      const name = lastName(is, node.expression)?.text;
      const count = node.arguments.length;
      if (count === 0 && name && (node.typeArguments?.length === 1 || idNames.includes(name))) ids.push(node);
      const isMethod = (name === 'register' || name === 'value') && is.isPropertyAccessExpression(node.expression);
      if (isMethod && (count === 1 || count === 2) && !node.arguments.some(is.isSpreadElement))
        registrations.push(node);
    }
    return true;
  });
  return { classes, ids, registrations };
}
