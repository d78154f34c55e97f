import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../support/compile.js';

const ts = createRequire(import.meta.url)('typescript');
const { exports } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
const entries = Object.entries(exports).flatMap(([name, { import: target }]) =>
  target ? [[name, join(packageRoot, target.types)]] : [],
);

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: ['node'] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const exportsOf = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isOurs = (node) =>
  node.getSourceFile().fileName.includes('/dist/esm/types/') && ts.isSourceFile(statementOf(node).parent ?? node);
const descendantsOf = (node) => [node, ...node.getChildren().flatMap(descendantsOf)];

/** The exported declarations, and all of ours that they mention. */
function declarationsOf(symbols) {
  const found = new Set(symbols.map(resolved));
  for (const symbol of found) {
    for (const node of (symbol.declarations ?? []).filter(isOurs).flatMap(descendantsOf).filter(ts.isIdentifier)) {
      const mentioned = checker.getSymbolAtLocation(node);
      if (mentioned && resolved(mentioned).declarations?.some(isOurs)) found.add(resolved(mentioned));
    }
  }
  return [...found]
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap(({ declarations = [] }) => declarations.filter(isOurs).map(statementOf));
}

// Only generated code calls the runtime. The stored dump in this folder's other test holds it to its promise.
const forUsers = entries.filter(([name]) => !name.startsWith('./runtime'));
const declarations = declarationsOf(forUsers.flatMap(([, file]) => exportsOf(file)));

test('the public API is as the snapshot has it (after adding to it, run vitest with --update)', async () => {
  const names = entries.map(
    ([name, file]) =>
      `// ${name}: ${exportsOf(file)
        .map((it) => it.name)
        .sort()
        .join(', ')}`,
  );
  const texts = declarations.map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
  await expect(`${[names.join('\n'), ...texts].join('\n\n')}\n`).toMatchFileSnapshot('public-api.txt');
});

test('it has no any, and every export has JSDoc', () => {
  const withAny = declarations.filter((node) =>
    descendantsOf(node).some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword),
  );
  expect(withAny.map((node) => node.getText())).toEqual([]);
  const exported = forUsers.flatMap(([, file]) => exportsOf(file)).map(resolved);
  const undocumented = exported.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  expect(undocumented.map(({ name }) => name)).toEqual([]);
});
