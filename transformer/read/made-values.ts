import type ts from 'typescript';
import { Form, print, type TypeKey } from '../../src/types/key.js';
import { mentions } from './bindings.js';
import type { Compiler } from './compiler.js';
import type { Names } from './names.js';
import { hasSignature, lastName, nameOf, parametersOf, textOf, walk, withoutParentheses } from './syntax.js';

const MOST_NODES = 64;
/** In place of a function's name: a variable of a declaration file, and a section that is picked by its key. */
const [DECLARED, BY_KEY] = ['(declared)', '(key)'];

const made = (maker: string, value: TypeKey): TypeKey => print(Form.made, [JSON.stringify(maker), value]);

function isInFunction({ parent }: ts.Node): boolean {
  return !!parent && (hasSignature(parent) || isInFunction(parent));
}

/**
 * Two results of one function can have the very same type, as with `mail = endpoint()` and `sms = endpoint()`. Only the
 * variables or properties that hold them tell them apart. This finds those behind a written type or an expression, each
 * as `Made<"endpoint",shop#mail>`.
 */
export class MadeValues {
  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
  ) {}

  /** Those that a written type names, or that a variable is. */
  namedBy(node: ts.Node): TypeKey[] {
    return this.#reachedFrom([node], false);
  }

  /** All that the expressions are computed from, and those in which their type's fields are declared. */
  behind(expressions: readonly ts.Expression[], fields: readonly ts.Node[]): TypeKey[] {
    const around = new Set<ts.Node>();
    for (const field of fields) for (let node = field.parent; node; node = node.parent) around.add(node);
    const declaring = [...around].flatMap((node) =>
      node.getSourceFile().isDeclarationFile ? [] : (this.#keyOf(node) ?? []),
    );
    return [...this.#reachedFrom(expressions, true), ...declaring, ...expressions.flatMap((it) => this.#pickedBy(it))];
  }

  #reachedFrom(start: readonly ts.Node[], entersCalls: boolean): TypeKey[] {
    const is = this.compiler.syntax;
    const reached = new Set(start);
    const keys: TypeKey[] = [];
    for (const each of reached) {
      const key = this.#keyOf(each);
      if (key) keys.push(key);
      if ((key && !entersCalls) || each.getSourceFile().isDeclarationFile || reached.size > MOST_NODES) continue;
      if (is.isIndexedAccessTypeNode(each) && is.isLiteralTypeNode(each.indexType) && !entersCalls)
        keys.push(...this.#keyed(each.indexType.literal));
      for (const next of this.#usedBy(each)) reached.add(next);
    }
    return keys;
  }

  /** The declarations that a node leads to. Of `config.db`, that is the property where it is known, and else `config`. */
  #usedBy(root: ts.Node): ts.Node[] {
    const { compiler } = this;
    const is = compiler.syntax;
    if (is.isTypeAliasDeclaration(root)) return [root.type];
    if (is.isBindingElement(root))
      return this.#property(root.parent, ((root.propertyName ?? root.name) as ts.Identifier).text);
    if (is.isShorthandPropertyAssignment(root)) return this.#variablesNamed(root);
    const code = is.isVariableDeclaration(root) || is.isPropertyAssignment(root) ? root.initializer : root;
    const used: ts.Node[] = [];
    if (!code) return used;
    walk(code, (node) => {
      const picked = this.#pickedProperty(node);
      used.push(...picked);
      if (is.isShorthandPropertyAssignment(node)) used.push(node);
      else if (is.isIdentifier(node)) used.push(...compiler.declarationsAt(node).filter((it) => this.#leadsOn(it)));
      // A property that a function declares is in all of its results, so there the object counts too.
      return picked.every(isInFunction) && !hasSignature(node) && !is.isShorthandPropertyAssignment(node);
    });
    return used;
  }

  #leadsOn(node: ts.Node): boolean {
    const is = this.compiler.syntax;
    return is.isVariableDeclaration(node) || is.isBindingElement(node) || is.isTypeAliasDeclaration(node);
  }

  /** `{ db }` has the value of the variable `db`, which is looked for at the top of its file. */
  #variablesNamed(property: ts.ShorthandPropertyAssignment): ts.Node[] {
    const is = this.compiler.syntax;
    return [...property.getSourceFile().statements].flatMap((statement): readonly ts.Node[] => {
      const bindings = is.isImportDeclaration(statement) ? statement.importClause?.namedBindings : undefined;
      const imported = bindings && is.isNamedImports(bindings) ? [...bindings.elements] : [];
      const declared = is.isVariableStatement(statement) ? [...statement.declarationList.declarations] : [];
      return [...imported, ...declared]
        .filter((each) => nameOf(each) === property.name.text)
        .flatMap(({ name }) => this.compiler.declarationsAt(name as ts.Identifier).filter(is.isVariableDeclaration));
    });
  }

  #pickedProperty(node: ts.Node): ts.Node[] {
    const is = this.compiler.syntax;
    if (is.isPropertyAccessExpression(node)) return this.#property(node.expression, node.name.text);
    if (is.isQualifiedName(node)) return this.#property(node.left, node.right.text);
    if (is.isElementAccessExpression(node) && is.isStringLiteral(node.argumentExpression))
      return this.#property(node.expression, node.argumentExpression.text);
    if (!is.isIndexedAccessTypeNode(node) || !is.isLiteralTypeNode(node.indexType)) return [];
    const { literal } = node.indexType;
    return is.isStringLiteral(literal) ? this.#property(node.objectType, literal.text) : [];
  }

  /** Where an object literal declares that property of the node's type. */
  #property(owner: ts.Node, name: string | undefined): ts.Node[] {
    const { checker, syntax: is } = this.compiler;
    const type = checker.getNonNullableType(checker.getTypeAtLocation(owner));
    const property = name === undefined ? undefined : checker.getPropertyOfType(type, name);
    return this.compiler
      .declarationsOf(property)
      .filter((node) => is.isPropertyAssignment(node) || is.isShorthandPropertyAssignment(node));
  }

  /** For `get('db')`, where the type of the argument decides that of the result. */
  #pickedBy(expression: ts.Expression): TypeKey[] {
    const { checker, syntax: is } = this.compiler;
    const call = withoutParentheses(is, expression);
    const [argument] = is.isCallExpression(call) ? call.arguments : [];
    if (!argument || !is.isStringLiteral(argument)) return [];
    const signature = checker.getResolvedSignature(call as ts.CallExpression);
    const callee = signature && this.compiler.declarationOf(signature);
    const key = callee && parametersOf(callee)[0]?.type;
    const isPicked = key && callee.type && callee.typeParameters && mentions(is, callee.type, [textOf(key)]);
    return isPicked ? this.#keyed(argument) : [];
  }

  #keyed(key: ts.Node): TypeKey[] {
    return this.compiler.syntax.isStringLiteral(key) ? [made(BY_KEY, JSON.stringify(key.text.split('.').at(-1)))] : [];
  }

  /** For a variable at the top of a file, or a property in one, that a call has made. */
  #keyOf(node: ts.Node): TypeKey | undefined {
    const is = this.compiler.syntax;
    if (!is.isVariableDeclaration(node) && !is.isPropertyAssignment(node)) return undefined;
    const { initializer } = node;
    const call = initializer && (is.isAwaitExpression(initializer) ? initializer.expression : initializer);
    const callee = call && is.isCallExpression(call) ? lastName(is, call.expression)?.text : undefined;
    const isDeclared = is.isVariableDeclaration(node) && !call && node.type && is.isTypeLiteralNode(node.type);
    if (callee === undefined && !isDeclared) return undefined;
    const path: string[] = [];
    let at: ts.Node | undefined = node;
    for (; at && !is.isVariableDeclaration(at); at = at.parent)
      if (is.isPropertyAssignment(at)) path.unshift(JSON.stringify(nameOf(at) ?? ''));
    if (!at || !is.isIdentifier((at as ts.VariableDeclaration).name) || this.names.placeOf(at).scope === 'local')
      return undefined;
    return made(callee ?? DECLARED, print(this.names.keyOf(at), path));
  }
}
