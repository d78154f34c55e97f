import type ts from 'typescript';

type Guard = Extract<keyof typeof ts, `is${string}`>;

/** Node guards and enums. Every compiler has the same names for them, but the enums' values differ. */
export type Syntax = Pick<
  typeof ts,
  Guard | 'SyntaxKind' | 'NodeFlags' | 'TypeFlags' | 'SymbolFlags' | 'SignatureKind'
>;

/** The checker's methods that have the same name in every compiler. */
export type Checker = Pick<
  ts.TypeChecker,
  | 'getAwaitedType'
  | 'getConstantValue'
  | 'getNonNullableType'
  | 'getResolvedSignature'
  | 'getTypeArgumentsForResolvedSignature'
  | 'getTypePredicateOfSignature'
  | 'isTypeAssignableTo'
  | 'getPropertiesOfType'
  | 'getPropertyOfType'
  | 'getIndexInfosOfType'
  | 'getReturnTypeOfSignature'
  | 'getSignatureFromDeclaration'
  | 'getSignaturesOfType'
  | 'getTypeArguments'
  | 'getTypeAtLocation'
  | 'getTypeOfSymbol'
  | 'isTupleType'
>;

/**
 * All that the reader asks of a compiler. On TypeScript 7 each question is a round trip to another process, so the
 * reader works from syntax and `declarationsAt`, which an adapter can answer ahead for many files at once. It turns to
 * the checker only for a type that is inferred or computed.
 */
export interface Compiler {
  readonly syntax: Syntax;
  readonly checker: Checker;
  /** What a name refers to, through imports and re-exports. Empty when it refers to nothing. */
  declarationsAt(name: ts.Node): readonly ts.Node[];
  /** Tells it ahead of time that `declarationsAt` will be asked for these. */
  lookUp?(names: readonly ts.Node[]): void;
  declarationsOf(symbol: ts.Symbol | undefined): readonly ts.Node[];
  /** The type of a class itself, as opposed to that of its instances. */
  staticTypeOf(node: ts.ClassLikeDeclaration): ts.Type;
  aliasOf(type: ts.Type): { readonly symbol: ts.Symbol; readonly args: readonly ts.Type[] } | undefined;
  /** The members of a union or an intersection, or the placeholders of a template literal type. */
  partsOf(type: ts.Type): readonly ts.Type[];
  /** Which elements of a tuple are optional or rest, and whether it is readonly. */
  tupleOf(type: ts.Type): Pick<ts.TupleType, 'elementFlags' | 'readonly'>;
  isMapped(type: ts.Type): boolean;
  /** For an instance of a class or an interface: `reference` if `getTypeArguments` accepts it, else `plain`. */
  instanceKind(type: ts.Type): 'plain' | 'reference' | undefined;
  declarationOf(signature: ts.Signature): ts.SignatureDeclaration | undefined;
  /** Any file's syntax tree, in the program or not. */
  parse(file: string): ts.SourceFile | undefined;
}
