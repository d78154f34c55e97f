import type ts from 'typescript';
import { isInstalled, TYPESCRIPT_ENDING } from '../../../src/base/module-paths.js';
import { memo, once } from '../../read/memo.js';
import type { Compilation } from '../engine.js';
import { readText } from '../source-text.js';
import { specifiersIn } from '../visibility.js';

/** Whether a file declares things that other files see without importing it, as `declare global` does. */
function isAmbient(file: string): boolean {
  try {
    const text = readText(file);
    return /\bdeclare\s+(global|module)\b/.test(text) || !/^\s*(import|export)\b/m.test(text);
  } catch {
    return false;
  }
}

/**
 * The files whose change may change what a file compiles to: all that it imports, however indirectly, and the project's
 * global declarations. Of an installed package only the files that are imported count, since it changes as a whole.
 */
export function dependencyFinder(compilation: Compilation): (source: ts.SourceFile) => string[] {
  const { reader } = compilation;
  const { compiler } = reader;
  const importsOf = memo((source: ts.SourceFile) =>
    specifiersIn(source).flatMap((specifier) => compiler.declarationsAt(specifier).map((node) => node.getSourceFile())),
  );
  const ambient = once(() =>
    compilation
      .files()
      .filter((file) => !isInstalled(file) && TYPESCRIPT_ENDING.test(file) && isAmbient(file))
      .flatMap((file) => compiler.parse(file) ?? []),
  );
  return (source) => {
    const reached = new Set([source, ...ambient()]);
    for (const each of reached) if (!isInstalled(each.fileName)) importsOf(each).forEach((file) => reached.add(file));
    return [...[...reached].map(({ fileName }) => fileName), ...reader.filesRead];
  };
}
