import { isBuiltin } from 'node:module';
import type ts from 'typescript';
import type { Compiler } from '../../read/compiler.js';
import { isPath } from '../sources/resolve.js';
import { specifiersIn } from '../visibility.js';
import { digestOf } from './folder.js';
import { outlineOf, type Outline } from './outline.js';

/** What the cache knows of a file that is not part of an installed package. */
export interface FileFacts extends Outline {
  /** The digest of its text. */
  readonly text: string;
  /** What it imports or references, as written. */
  readonly specifiers: readonly string[];
  /** Those of them that name a package or an alias, and lead to no types. */
  readonly missing: readonly string[];
  /** The files that they lead to. */
  readonly imports: readonly string[];
  /** It declares what other files see without importing it, as JSX does its runtime. */
  readonly isAmbient: boolean;
}

/** By file. It asks about all their imports at once. */
export function factsOf(compiler: Compiler, sources: readonly ts.SourceFile[]): [string, FileFacts][] {
  compiler.lookUp?.(sources.flatMap(specifiersIn));
  return sources.map((source) => {
    const { text, fileName, referencedFiles = [], typeReferenceDirectives = [] } = source;
    const resolved = specifiersIn(source).map((node) => ({
      node,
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
      ...outlineOf(compiler.syntax, source, new Map(resolved.map(({ node, files }) => [node, files]))),
      specifiers: [...new Set([...resolved.map(({ specifier }) => specifier), ...referenced])],
      missing: unresolved.filter((specifier) => !isPath(specifier) && !isBuiltin(specifier)),
      imports: [...new Set(resolved.flatMap(({ files }) => files))],
      isAmbient:
        isScript ||
        /\bdeclare\s+(global|module)\b|\bnamespace\s+JSX\b/.test(text) ||
        /\/jsx-(dev-)?runtime\b/.test(fileName),
    };
    return [fileName, facts];
  });
}
