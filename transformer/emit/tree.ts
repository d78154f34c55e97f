import type TypeScript from 'typescript';
import type ts from 'typescript';
import { RECORD_PROPERTY } from '../../src/base/record-property.js';
import type { ClassPlan, FilePlan, RecordText } from '../read/plan.js';
import { type ImportBinding, pruneImports } from './imports.js';

/** Not public, but the same in TypeScript 5.9 and 6, the last to take transformers. `ts.transform` has no resolver. */
interface WithResolver {
  getEmitResolver(): { isReferencedAliasDeclaration(binding: ImportBinding): boolean } | undefined;
}

/** Applies a plan to the syntax tree, for compilers that take transformers. */
export function editTree(
  api: typeof TypeScript,
  context: ts.TransformationContext,
  plan: FilePlan,
  root: ts.SourceFile,
): ts.SourceFile {
  const { factory } = context;
  const resolver = (context as unknown as WithResolver).getEmitResolver();
  const imports = pruneImports(
    api,
    plan,
    context.getCompilerOptions(),
    (binding) => resolver?.isReferencedAliasDeclaration(binding) ?? true,
  );
  const classes = new Map<ts.Node, ClassPlan>(plan.classes.map((each) => [each.node, each]));
  const removed = new Set<ts.Node>(plan.classes.flatMap((each) => each.removed));

  // Only the ancestors of edited nodes are visited, unless an earlier transformer has changed the tree.
  const onTheWay = new Set<ts.Node>();
  for (const edited of [classes.keys(), removed, plan.ids.keys(), plan.callSites.keys(), imports.keys()]) {
    for (let node of edited as Iterable<ts.Node>)
      for (; node && !onTheWay.has(node); node = node.parent) onTheWay.add(node);
  }

  const text = (value: string): ts.Expression => factory.createStringLiteral(value, true);
  const strings = ({ header, key, body }: RecordText): ts.Expression[] => [header, key, body].map(text);
  const expression = (node: ts.Expression): ts.Expression => api.visitNode(node, visit) as ts.Expression;

  function recordBlock(record: ClassPlan): ts.Block {
    const values = record.values.map(({ call, whole }) =>
      whole ? expression(call) : factory.createArrayLiteralExpression(call.arguments.map(expression)),
    );
    const stored = factory.createArrayLiteralExpression([...strings(record), ...values]);
    return factory.createBlock([factory.createReturnStatement(stored)]);
  }

  /** Puts the record on the class that the other decorators return. `Reflect` does not throw if it is frozen. */
  function lastDecorator(record: ClassPlan): ts.Decorator {
    const target = factory.createUniqueName('target');
    const reflect = factory.createPropertyAccessExpression(factory.createIdentifier('globalThis'), 'Reflect');
    const arrow = (parameters: ts.ParameterDeclaration[], body: ts.ConciseBody): ts.Expression =>
      factory.createArrowFunction(undefined, undefined, parameters, undefined, undefined, body);
    const descriptor = factory.createObjectLiteralExpression([
      factory.createPropertyAssignment('configurable', factory.createTrue()),
      factory.createPropertyAssignment('value', arrow([], recordBlock(record))),
    ]);
    const define = factory.createCallExpression(
      factory.createPropertyAccessExpression(reflect, 'defineProperty'),
      undefined,
      [target, text(RECORD_PROPERTY), descriptor],
    );
    const parameter = factory.createParameterDeclaration(undefined, undefined, target);
    return factory.createDecorator(
      factory.createParenthesizedExpression(arrow([parameter], factory.createVoidExpression(define))),
    );
  }

  function withRecord(node: ts.ClassLikeDeclaration, record: ClassPlan): ts.Node {
    const isStatic = [factory.createModifier(api.SyntaxKind.StaticKeyword)];
    const name = factory.createStringLiteral(RECORD_PROPERTY, true);
    const body = recordBlock(record);
    const method = factory.createMethodDeclaration(
      isStatic,
      undefined,
      name,
      undefined,
      undefined,
      [],
      undefined,
      body,
    );
    const members = api.setTextRange(factory.createNodeArray([...node.members, method]), node.members);
    const modifiers = node.modifiers?.flatMap((modifier) =>
      api.getOriginalNode(modifier) === record.replacer ? [lastDecorator(record), modifier] : modifier,
    );
    return api.isClassDeclaration(node)
      ? factory.updateClassDeclaration(node, modifiers, node.name, node.typeParameters, node.heritageClauses, members)
      : factory.updateClassExpression(node, modifiers, node.name, node.typeParameters, node.heritageClauses, members);
  }

  function withBindings(node: ts.ImportDeclaration, kept: readonly ImportBinding[]): ts.Node {
    // A statement that is not emitted keeps the comment above it, which may be the file's licence.
    if (kept.length === 0) return factory.createNotEmittedStatement(node);
    const clause = node.importClause!;
    const specifiers = kept.filter(api.isImportSpecifier);
    const named =
      specifiers.length > 0
        ? factory.updateNamedImports(clause.namedBindings as ts.NamedImports, specifiers)
        : kept.find(api.isNamespaceImport);
    const name = kept.some(api.isImportClause) ? clause.name : undefined;
    const updated = factory.updateImportClause(clause, clause.phaseModifier, name, named);
    return factory.updateImportDeclaration(node, node.modifiers, updated, node.moduleSpecifier, node.attributes);
  }

  function visit(node: ts.Node): ts.Node | undefined {
    const original = api.getOriginalNode(node);
    if (root === plan.source && !onTheWay.has(original)) return node;
    if (removed.has(original)) return undefined;
    const kept = node === original ? imports.get(node as ts.ImportDeclaration) : undefined;
    if (kept) return withBindings(node as ts.ImportDeclaration, kept);
    const key = plan.ids.get(original as ts.CallExpression);
    if (key !== undefined) return api.setSourceMapRange(text(key), node);

    const visited = api.visitEachChild(node, visit, context);
    const record = classes.get(original);
    if (record && api.isClassLike(visited)) return withRecord(visited, record);
    const records = plan.callSites.get(original as ts.CallExpression);
    if (!records || !api.isCallExpression(visited)) return visited;
    const stored = records.map((each) =>
      each ? factory.createArrayLiteralExpression(strings(each)) : factory.createVoidZero(),
    );
    const [first, second = factory.createVoidZero()] = visited.arguments;
    const args = [first!, second, factory.createArrayLiteralExpression(stored)];
    return factory.updateCallExpression(visited, visited.expression, visited.typeArguments, args);
  }

  return api.visitEachChild(root, visit, context);
}
