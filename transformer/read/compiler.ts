import type ts from 'typescript';

type Guard = Extract<keyof typeof ts, `is${string}`>;

/** Node guards and enums. Their names are the same in every compiler, and their values are not. */
export type Syntax = Pick<
  typeof ts,
  Guard | 'SyntaxKind' | 'NodeFlags' | 'TypeFlags' | 'SymbolFlags' | 'SignatureKind'
>;

/** The questions about computed types that every compiler answers under the same name. */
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
  declarationsOf(symbol: ts.Symbol | undefined): readonly ts.Node[];
  /** The type of a class itself, as opposed to that of its instances. */
  staticTypeOf(node: ts.ClassLikeDeclaration): ts.Type;
  aliasOf(type: ts.Type): { readonly symbol: ts.Symbol; readonly args: readonly ts.Type[] } | undefined;
  /** Of a union or an intersection, or the holes of a template literal. */
  partsOf(type: ts.Type): readonly ts.Type[];
  /** What a tuple's type arguments do not say. */
  tupleOf(type: ts.Type): Pick<ts.TupleType, 'elementFlags' | 'readonly'>;
  isMapped(type: ts.Type): boolean;
  /** Whether it is an instance of a class or an interface, and whether `getTypeArguments` takes it. */
  instanceKind(type: ts.Type): 'plain' | 'reference' | undefined;
  declarationOf(signature: ts.Signature): ts.SignatureDeclaration | undefined;
  /** Any file's syntax tree, in the program or not. */
  parse(file: string): ts.SourceFile | undefined;
}
