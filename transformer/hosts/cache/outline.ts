// What of a file can bear on other files, name by name.
import type ts from 'typescript';
import { isJavaScript } from '../../../src/base/module-paths.js';
import { append } from '../../../src/base/plain-data.js';
import type { Syntax } from '../../read/compiler.js';
import { hasModifier, hasSignature, nameOf, walk } from '../../read/syntax.js';
import { digestOf } from './folder.js';

/** Stands for every name of a file. A statement that is not understood counts as declaring it. */
export const ALL = '*';
/** In place of a local name, for `export *`. */
export const SAME = '=';

export interface Outline {
  /** Each name at the top of the file: a digest of its declarations, and the other such names that they mention. */
  readonly names: readonly (readonly [name: string, digest: string, ...mentions: string[]])[];
  /** Each name that comes from another file. */
  readonly links: readonly (readonly [local: string, imported: string, file: string])[];
}

/** No type is inferred from the body of a function whose result is written, or of a method that returns nothing. */
function opaqueBodyOf(is: Syntax, node: ts.Node, text: string): ts.Node | undefined {
  const { body, type } = node as ts.MethodDeclaration;
  if (!hasSignature(node) || !body || is.isConstructorDeclaration(node)) return undefined;
  const isDeclared =
    is.isFunctionDeclaration(node) || (is.isMethodDeclaration(node) && !is.isObjectLiteralExpression(node.parent));
  return type || (isDeclared && !/\b(return|yield)\b/.test(text.slice(body.pos, body.end))) ? body : undefined;
}

function withoutOpaqueBodies(is: Syntax, statement: ts.Statement, source: ts.SourceFile): string {
  const { text } = source;
  const parts: string[] = [];
  let from = statement.getStart(source);
  walk(statement, (node) => {
    const body = opaqueBodyOf(is, node, text);
    if (body) {
      parts.push(text.slice(from, body.pos));
      from = body.end;
    }
    // A function with an opaque body has a parenthesis.
    const parenthesis = text.indexOf('(', node.pos);
    return !body && !is.isInterfaceDeclaration(node) && parenthesis >= 0 && parenthesis < node.end;
  });
  return [...parts, text.slice(from, statement.end)].join('\0');
}

function namesDeclaredBy(is: Syntax, statement: ts.Statement): string[] {
  if (is.isVariableStatement(statement))
    return [...statement.declarationList.declarations].map((it) => nameOf(it) ?? ALL);
  if (is.isExportAssignment(statement)) return [statement.isExportEquals ? ALL : 'default'];
  const name = nameOf(statement);
  return hasModifier(statement, is.SyntaxKind.DefaultKeyword) ? ['default', name ?? 'default'] : [name ?? ALL];
}

type Taken = readonly [local: string, imported: string, node: ts.Node];

/** What an import, or an export with a list or a star, takes. */
function takenBy(is: Syntax, statement: ts.ImportDeclaration | ts.ExportDeclaration): Taken[] {
  const clause = is.isImportDeclaration(statement) ? statement.importClause : undefined;
  const bindings = is.isImportDeclaration(statement) ? clause?.namedBindings : statement.exportClause;
  if (!bindings && is.isExportDeclaration(statement)) return [[SAME, ALL, statement]];
  const taken: Taken[] = clause?.name ? [[clause.name.text, 'default', clause.name]] : [];
  if (!bindings) return taken;
  if (is.isNamespaceImport(bindings) || is.isNamespaceExport(bindings))
    return [...taken, [bindings.name.text, ALL, bindings]];
  const elements = [...(bindings.elements as readonly (ts.ImportSpecifier | ts.ExportSpecifier)[])];
  return [...taken, ...elements.map((each): Taken => [each.name.text, (each.propertyName ?? each.name).text, each])];
}

/** `imports` has the files that each of the source's specifiers leads to. */
export function outlineOf(
  is: Syntax,
  source: ts.SourceFile,
  imports: ReadonlyMap<ts.Node, readonly string[]>,
): Outline {
  const texts = new Map<string, string[]>();
  const links: Outline['links'][number][] = [];
  const unlinked = new Map(imports);
  // In JavaScript, comments and any assignment may declare types.
  const isOpaque = source.isDeclarationFile || isJavaScript(source.fileName);
  if (isOpaque) append(texts, ALL, source.text);
  for (const statement of isOpaque ? [] : source.statements) {
    if (!is.isImportDeclaration(statement) && !is.isExportDeclaration(statement)) {
      const text = withoutOpaqueBodies(is, statement, source);
      for (const name of namesDeclaredBy(is, statement)) append(texts, name, text);
      continue;
    }
    const files = imports.get(statement.moduleSpecifier!) ?? [];
    unlinked.delete(statement.moduleSpecifier!);
    // `import type`, the specifier and any attributes.
    const around = source.text
      .slice(statement.getStart(source), statement.end)
      .replace(/\{[^}]*\}(?=\s*(from\b|;|$))/, '');
    for (const [local, imported, node] of takenBy(is, statement)) {
      append(
        texts,
        local === SAME ? ALL : local,
        [around, source.text.slice(node.getStart(source), node.end), ...files].join('\0'),
      );
      for (const file of files) links.push([local, imported, file]);
    }
  }
  // `import('./x')` and `require('./x')`, anywhere in the file.
  for (const file of [...unlinked.values()].flat()) {
    append(texts, ALL, file);
    links.push([ALL, ALL, file]);
  }
  const names = [...texts].map(([name, parts]) => {
    const text = parts.join('\0');
    const isLinked = name !== ALL && links.some(([local]) => local === name) && parts.length === 1;
    const words = new Set(isLinked ? [] : text.match(/[\p{ID_Continue}$]+/gu));
    return [name, digestOf(text), ...[...words].filter((word) => word !== name && texts.has(word))] as const;
  });
  return { names, links };
}
