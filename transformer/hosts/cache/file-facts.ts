import { isBuiltin } from 'node:module';
import type ts from 'typescript';
import { isJavaScript } from '../../../src/base/module-paths.js';
import type { Compiler, Syntax } from '../../read/compiler.js';
import { hasSignature, walk } from '../../read/syntax.js';
import { isPath } from '../sources/resolve.js';
import { specifiersIn } from '../visibility.js';
import { digestOf } from './folder.js';

/** What the cache knows of a file that is not part of an installed package. */
export interface FileFacts {
  /** The digest of its text. */
  readonly text: string;
  /** The digest of the text that can bear on the types in other files. */
  readonly outline: string;
  /** What it imports or references, as written. */
  readonly specifiers: readonly string[];
  /** Those of them that name a package or an alias, and lead to no types. */
  readonly missing: readonly string[];
  /** The files that they lead to. */
  readonly imports: readonly string[];
  /** It declares what other files see without importing it. */
  readonly isAmbient: boolean;
}

/** No type is inferred from the body of a function whose result is written, or of a method that returns nothing. */
function opaqueBodyOf(is: Syntax, node: ts.Node, text: string): ts.Node | undefined {
  const { body, type } = node as ts.MethodDeclaration;
  if (!hasSignature(node) || !body || is.isConstructorDeclaration(node)) return undefined;
  const isDeclared = is.isMethodDeclaration(node) || is.isFunctionDeclaration(node);
  const isInObject = is.isObjectLiteralExpression(node.parent);
  return type || (isDeclared && !isInObject && !/\b(return|yield)\b/.test(text.slice(body.pos, body.end)))
    ? body
    : undefined;
}

/** The statements without their opaque bodies. In JavaScript, comments and any assignment may declare types. */
function outlineOf(is: Syntax, source: ts.SourceFile): string {
  const { text } = source;
  if (source.isDeclarationFile || isJavaScript(source.fileName)) return text;
  const parts: string[] = [];
  for (const statement of source.statements) {
    let from = statement.getStart(source);
    const skipped: ts.Node[] = [];
    if (!is.isImportDeclaration(statement) && !is.isInterfaceDeclaration(statement)) {
      walk(statement, (node) => {
        const body = opaqueBodyOf(is, node, text);
        if (body) skipped.push(body);
        // A function has a parenthesis.
        const parenthesis = text.indexOf('(', node.pos);
        return !body && parenthesis >= 0 && parenthesis < node.end;
      });
    }
    for (const body of skipped) {
      parts.push(text.slice(from, body.pos));
      from = body.end;
    }
    parts.push(text.slice(from, statement.end));
  }
  return parts.join('\0');
}

/** By file. It asks about all their imports at once. */
export function factsOf(compiler: Compiler, sources: readonly ts.SourceFile[]): [string, FileFacts][] {
  compiler.lookUp?.(sources.flatMap(specifiersIn));
  return sources.map((source) => {
    const { text, fileName, referencedFiles = [], typeReferenceDirectives = [] } = source;
    const resolved = specifiersIn(source).map((node) => ({
      specifier: node.text,
      files: compiler.declarationsAt(node).map((each) => each.getSourceFile().fileName),
    }));
    const referenced = [
      ...referencedFiles.map((it) => (isPath(it.fileName) ? it.fileName : `./${it.fileName}`)),
      ...typeReferenceDirectives.map((it) => it.fileName),
    ];
    const unresolved = resolved.filter(({ files }) => files.length === 0).map(({ specifier }) => specifier);
    const isScript = (source as { externalModuleIndicator?: unknown }).externalModuleIndicator === undefined;
    const facts: FileFacts = {
      text: digestOf(text),
      outline: digestOf(outlineOf(compiler.syntax, source)),
      specifiers: [...new Set([...resolved.map(({ specifier }) => specifier), ...referenced])],
      missing: unresolved.filter((specifier) => !isPath(specifier) && !isBuiltin(specifier)),
      // In order and with repeats, so that two imports that swap their files show as a change.
      imports: resolved.flatMap(({ files }) => (files.length > 0 ? files : '')),
      isAmbient: isScript || /\bdeclare\s+(global|module)\b/.test(text),
    };
    return [fileName, facts];
  });
}
