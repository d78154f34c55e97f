import type ts from 'typescript';
import type { Syntax } from './compiler.js';

/** Helpers on syntax trees that hide where the trees of TypeScript 6 and 7 differ. */

export const modifiersOf = (node: ts.Node): readonly ts.ModifierLike[] =>
  (node as { modifiers?: readonly ts.ModifierLike[] }).modifiers ?? [];

export const hasModifier = (node: ts.Node, kind: ts.SyntaxKind): boolean =>
  modifiersOf(node).some((modifier) => modifier.kind === kind);

export const isClass = (is: Syntax, node: ts.Node): node is ts.ClassLikeDeclaration =>
  node.kind === is.SyntaxKind.ClassDeclaration || node.kind === is.SyntaxKind.ClassExpression;

export const isMethod = (is: Syntax, node: ts.Node): node is ts.MethodDeclaration | ts.MethodSignature =>
  node.kind === is.SyntaxKind.MethodDeclaration || node.kind === is.SyntaxKind.MethodSignature;

/** Does not use `'parameters' in node`, because on TypeScript 7 every node has a getter for every field. */
export const hasSignature = (node: ts.Node): boolean =>
  (node as Partial<ts.SignatureDeclaration>).parameters !== undefined;

export function isOptional(is: Syntax, node: ts.Node): boolean {
  const { questionToken, postfixToken } = node as { questionToken?: ts.Node; postfixToken?: ts.Node };
  return (questionToken ?? postfixToken)?.kind === is.SyntaxKind.QuestionToken;
}

export const typeParametersOf = (node: ts.Node): readonly ts.TypeParameterDeclaration[] =>
  (node as { typeParameters?: readonly ts.TypeParameterDeclaration[] }).typeParameters ?? [];

export const defaultOf = (parameter: ts.TypeParameterDeclaration): ts.TypeNode | undefined =>
  parameter.default ?? (parameter as { defaultType?: ts.TypeNode }).defaultType;

export const nameNodeOf = (node: ts.Node): ts.Node | undefined => (node as { name?: ts.Node }).name;

/** The text of a declaration's name, unless that is computed or a pattern. */
export function nameOf(node: ts.Node): string | undefined {
  return (nameNodeOf(node) as { text?: string } | undefined)?.text;
}

/** The last identifier of `a`, `a.b` or `a.b.c`, in a type or in an expression. */
export function lastName(is: Syntax, node: ts.Node): ts.Identifier | undefined {
  if (is.isIdentifier(node)) return node;
  if (is.isQualifiedName(node)) return node.right;
  if (is.isPropertyAccessExpression(node)) return lastName(is, node.name);
  return is.isParenthesizedExpression(node) || is.isNonNullExpression(node) ? lastName(is, node.expression) : undefined;
}

export function withoutParentheses(is: Syntax, node: ts.Expression): ts.Expression {
  return is.isParenthesizedExpression(node) ? withoutParentheses(is, node.expression) : node;
}

export function heritageOf(node: ts.Node, token: ts.SyntaxKind): readonly ts.ExpressionWithTypeArguments[] {
  const clauses = (node as ts.InterfaceDeclaration).heritageClauses;
  return clauses?.find((clause) => clause.token === token)?.types ?? [];
}

/** The parameters without a `this` parameter, which takes no argument. */
export const parametersOf = (node: ts.SignatureDeclaration): ts.ParameterDeclaration[] =>
  [...node.parameters].filter((parameter) => nameOf(parameter) !== 'this');

/** The line of a declaration's name, so that decorators above it do not count. */
export function lineOf(node: ts.Node): number {
  const file = node.getSourceFile();
  return file.getLineAndCharacterOfPosition((nameNodeOf(node) ?? node).getStart(file)).line + 1;
}

export function textOf(node: ts.Node): string {
  const file = node.getSourceFile();
  return file.text.slice(node.getStart(file), node.end).replace(/\s+/g, ' ');
}

/** Visits every node below `root` in source order, without recursion: generated code nests deeply. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    node.forEachChild(collect);
    while (children.length > 0) pending.push(children.pop()!);
  }
}

/** What a class or an interface declares for its instances, parameter properties included. */
export function instanceMembersOf(is: Syntax, node: ts.Node): ts.Node[] {
  if (!isClass(is, node) && !is.isInterfaceDeclaration(node)) return [];
  return [...node.members].flatMap((each): readonly ts.Node[] => {
    if (!is.isConstructorDeclaration(each)) return hasModifier(each, is.SyntaxKind.StaticKeyword) ? [] : [each];
    return [...each.parameters].filter((parameter) => modifiersOf(parameter).some((one) => !is.isDecorator(one)));
  });
}

/** What a function returns, with each branch of a conditional on its own. */
export function returnedExpressions(is: Syntax, node: ts.SignatureDeclaration): ts.Expression[] {
  const { body } = node as ts.ArrowFunction;
  if (!body) return [];
  const returned: ts.Expression[] = is.isBlock(body) ? [] : [body];
  walk(body, (each) => {
    if (is.isReturnStatement(each) && each.expression) returned.push(each.expression);
    return is.isBlock(body) && !hasSignature(each) && !isClass(is, each);
  });
  const branchesOf = (written: ts.Expression): ts.Expression[] => {
    const each = withoutParentheses(is, written);
    return is.isConditionalExpression(each) ? [each.whenTrue, each.whenFalse].flatMap(branchesOf) : [each];
  };
  return returned.flatMap(branchesOf);
}

/** What `import * as name` refers to, or a namespace. */
export const isModule = (is: Syntax, node: ts.Node): boolean => is.isSourceFile(node) || is.isModuleDeclaration(node);
