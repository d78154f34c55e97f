import type TypeScript from 'typescript';
import type ts from 'typescript';
import type { Compiler } from '../../read/compiler.js';
import { memo } from '../../read/memo.js';

/** The reader's `Compiler` on TypeScript 5.9 and 6, whose checker runs in this process. */
export function classicCompiler(api: typeof TypeScript, program: ts.Program): Compiler {
  const checker = program.getTypeChecker();
  const declarationsOf = (symbol: ts.Symbol | undefined): readonly ts.Node[] => symbol?.declarations ?? [];
  const outsideProgram = new Set<ts.SourceFile>();
  return {
    // A plain copy: each member of the compiler's module is a getter, and these are called in the hottest loops.
    syntax: syntaxOf(api),
    checker,
    declarationsOf,
    declarationsAt: memo((name) => {
      if (outsideProgram.has(name.getSourceFile())) return [];
      const symbol = checker.getSymbolAtLocation(name);
      return declarationsOf(symbol && symbol.flags & api.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
    }),
    staticTypeOf: (node) => {
      const type = checker.getTypeAtLocation(node);
      return api.isClassExpression(node) ? type : checker.getTypeOfSymbol(type.symbol);
    },
    aliasOf: (type) => type.aliasSymbol && { symbol: type.aliasSymbol, args: type.aliasTypeArguments ?? [] },
    partsOf: (type) => (type as ts.UnionType).types,
    tupleOf: (type) => (type as ts.TupleTypeReference).target,
    isMapped: (type) => ((type as ts.ObjectType).objectFlags & api.ObjectFlags.Mapped) !== 0,
    instanceKind: (type) => {
      const flags = type.flags & api.TypeFlags.Object ? (type as ts.ObjectType).objectFlags : 0;
      if (flags & api.ObjectFlags.Reference) return 'reference';
      return flags & api.ObjectFlags.ClassOrInterface ? 'plain' : undefined;
    },
    declarationOf: (signature) => signature.declaration as ts.SignatureDeclaration | undefined,
    parse: (file) => {
      const known = program.getSourceFile(file);
      // For a referenced project's source, the program returns its declaration file, which is not what was asked for.
      if (known?.fileName === file) return known;
      const text = api.sys.readFile(file);
      if (text === undefined) return undefined;
      const parsed = api.createSourceFile(file, text, api.ScriptTarget.Latest, true);
      outsideProgram.add(parsed);
      return parsed;
    },
  };
}

export const syntaxOf = memo((api: typeof TypeScript): typeof TypeScript => ({ ...api }));
