import type ts from 'typescript';
import type { Product } from '../../src/annotations/record-format.js';
import { areSections } from '../../src/types/forms.js';
import { Form, headOf, print, type TypeKey } from '../../src/types/key.js';
import type { Compiler } from './compiler.js';
import { sortedSet } from './memo.js';
import { chainOf, type Model } from './model.js';
import type { Names } from './names.js';
import { hasSignature, lastName, nameOf, returnedExpressions, walk, withoutParentheses } from './syntax.js';

const DEEPEST = 8;
const MOST_VARIABLES = 32;

/**
 * Finds the code that an unnamed type comes from. TypeScript does not tell apart the results of two zod schemas of one
 * shape, or two like sections of a config. But each field leads back to its declaration, which does.
 */
export class TypeSources {
  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
  ) {}

  ofModel(model: Model): TypeKey[] | undefined {
    const { checker, syntax: is } = this.compiler;
    for (const each of chainOf(model)) {
      if (each.checked)
        return this.#ofType(checker.getNonNullableType(each.checked()), () => [], this.#variablesIn(each));
      const [declaration] = each.kind === 'alias' && each.args.length === 0 ? each.declarations : [];
      if (declaration && (is.isTypeAliasDeclaration(declaration) || is.isVariableDeclaration(declaration)))
        return this.#ofType(checker.getTypeAtLocation(declaration.name), () => this.#queriedIn(declaration), [
          declaration,
        ]);
    }
    return undefined;
  }

  /** For a method's inferred result. If that `isWritten` out, only a section such as `Config['db']` is a source. */
  ofResult(method: ts.SignatureDeclaration, type: ts.Type, isWritten: boolean): Pick<Product, 'sources' | 'siblings'> {
    const is = this.compiler.syntax;
    if (!(type.flags & is.TypeFlags.Object) || this.compiler.instanceKind(type)) return {};
    const returned = this.#returnedBy(method);
    const called = (node: ts.Node): ts.Node[] => (is.isCallExpression(node) ? [node.expression] : []);
    const sources = this.#ofType(type, () => returned.flatMap(called), returnedExpressions(is, method));
    return {
      sources: isWritten && sources && !areSections(sources) ? undefined : sources,
      siblings: this.#siblingsOf(returned, type),
    };
  }

  /** For a method that returns `config.primary`: the other fields of `config` that have the same type. */
  #siblingsOf(returned: readonly ts.Node[], type: ts.Type): string[] | undefined {
    const { checker, syntax: is } = this.compiler;
    const fields = returned.flatMap((node): { owner: ts.Node; name?: string } | [] => {
      if (is.isPropertyAccessExpression(node)) return { owner: node.expression, name: node.name.text };
      if (is.isElementAccessExpression(node) && is.isStringLiteral(node.argumentExpression))
        return { owner: node.expression, name: node.argumentExpression.text };
      if (!is.isBindingElement(node)) return [];
      return { owner: node.parent, name: ((node.propertyName ?? node.name) as ts.Identifier).text };
    });
    const isAlike = (field: ts.Symbol): boolean =>
      checker.isTypeAssignableTo(type, checker.getNonNullableType(checker.getTypeOfSymbol(field)));
    const properties = fields.flatMap(({ owner }) =>
      checker.getPropertiesOfType(checker.getNonNullableType(checker.getTypeAtLocation(owner))),
    );
    const siblings = properties.filter((field) => !fields.some(({ name }) => name === field.name) && isAlike(field));
    return sortedSet(siblings.map(({ name }) => name));
  }

  /** What a method returns, with each local variable replaced by what it was set to. */
  #returnedBy(method: ts.SignatureDeclaration): ts.Node[] {
    const { compiler } = this;
    const is = compiler.syntax;
    const follow = (written: ts.Expression, depth: number): ts.Node => {
      const node = withoutParentheses(is, written);
      if (is.isAwaitExpression(node) || is.isNonNullExpression(node)) return follow(node.expression, depth);
      const [declaration] = is.isIdentifier(node) && depth < DEEPEST ? compiler.declarationsAt(node) : [];
      if (declaration && is.isBindingElement(declaration)) return declaration;
      const value = declaration && is.isVariableDeclaration(declaration) && declaration.initializer;
      return value ? follow(value, depth + 1) : node;
    };
    return returnedExpressions(is, method).map((each) => follow(each, 0));
  }

  #queriedIn(declaration: ts.Node): ts.Node[] {
    const names: ts.Node[] = [];
    walk(declaration, (node) => void (this.compiler.syntax.isTypeQueryNode(node) && names.push(node.exprName)));
    return names;
  }

  /** The variables that a written type names, as `z.infer<typeof schema>` does. */
  #variablesIn(model: Model): ts.Node[] {
    if (model.kind !== 'alias' && model.kind !== 'form') return [];
    const own = model.kind === 'alias' ? model.declarations.filter(this.compiler.syntax.isVariableDeclaration) : [];
    return [...own, ...model.args.flatMap((each) => this.#variablesIn(each))];
  }

  /**
   * Two results of one function have the same fields, as with `mail = endpoint()` and `sms = endpoint()`. This finds the
   * variables that the code leads to and that hold a result of one of the `makers`.
   */
  #madeBy(makers: readonly TypeKey[], code: readonly ts.Node[]): TypeKey[] {
    const { compiler, names } = this;
    const is = compiler.syntax;
    const isMaker = (node: ts.Node): boolean =>
      (is.isFunctionDeclaration(node) || is.isVariableDeclaration(node)) &&
      names.placeOf(node).scope !== 'local' &&
      makers.some((maker) => headOf(maker) === names.keyOf(node));
    const reached = new Set(code);
    const made: TypeKey[] = [];
    for (const each of reached) {
      const value = is.isVariableDeclaration(each) && each.initializer;
      const call = value && (is.isAwaitExpression(value) ? value.expression : value);
      const callee = call && is.isCallExpression(call) ? lastName(is, call.expression) : undefined;
      const isMade = callee && compiler.declarationsAt(callee).some(isMaker);
      if (isMade && names.placeOf(each).scope !== 'local') made.push(print(Form.made, [names.keyOf(each)]));
      if (isMade || each.getSourceFile().isDeclarationFile || reached.size > MOST_VARIABLES) continue;
      walk(each, (node) => {
        if (is.isIdentifier(node))
          for (const it of compiler.declarationsAt(node)) if (is.isVariableDeclaration(it)) reached.add(it);
        return !is.isArrowFunction(node) && !is.isFunctionExpression(node);
      });
    }
    return made;
  }

  /**
   * Fields of some mapped types, such as arktype's, have no declaration. Then the `used` schemas are the sources. `code`
   * is where the type is written, or the value that has it.
   */
  #ofType(type: ts.Type, used: () => readonly ts.Node[], code: readonly ts.Node[]): TypeKey[] | undefined {
    const { compiler } = this;
    const { checker, syntax: is } = compiler;
    if (!(type.flags & is.TypeFlags.Object) || compiler.instanceKind(type)) return undefined;
    const properties = checker.getPropertiesOfType(type);
    const symbols = properties.length > 0 ? properties : [type.getSymbol()];
    const fields = symbols.flatMap((symbol) => compiler.declarationsOf(symbol)[0] ?? []);
    const keys = fields.flatMap((field) => this.#sourceOf(field) ?? []);
    if (keys.length === 0 && compiler.isMapped(type)) return sortedSet(used().flatMap((it) => this.#schemaOf(it)));
    return sortedSet(fields.some((field) => this.#isInFunction(field)) ? [...keys, ...this.#madeBy(keys, code)] : keys);
  }

  #isInFunction(field: ts.Node): boolean {
    let node: ts.Node | undefined = field.parent;
    while (node && !hasSignature(node)) node = node.parent;
    return node !== undefined;
  }

  /** The outermost variable or function around a field with the path to it, or else the section of a written type that it is in. */
  #sourceOf(field: ts.Node | undefined): TypeKey | undefined {
    const is = this.compiler.syntax;
    let [value, section]: (ts.Node | undefined)[] = [];
    const [path, properties]: [string[], string[]] = [[], []];
    for (let node = field; node; node = node.parent) {
      if (is.isVariableDeclaration(node) || is.isFunctionDeclaration(node)) value = node;
      if (node !== field && node.kind === is.SyntaxKind.PropertySignature) path.unshift(nameOf(node) ?? '');
      if (node !== field && is.isPropertyAssignment(node)) properties.unshift(nameOf(node) ?? '');
      if (path.length > 0 && (is.isInterfaceDeclaration(node) || is.isTypeAliasDeclaration(node))) section = node;
    }
    if (value && this.names.placeOf(value).scope === 'local') return undefined;
    if (value)
      return print(
        this.names.keyOf(value),
        properties.map((name) => JSON.stringify(name)),
      );
    return section && print(Form.indexed, [this.names.keyOf(section), JSON.stringify(path.join('.'))]);
  }

  /** The variable `schema` in `schema.assert` or `schema.infer`, if a call made it. */
  #schemaOf(name: ts.Node): TypeKey | [] {
    const is = this.compiler.syntax;
    const owner = is.isPropertyAccessExpression(name) ? name.expression : is.isQualifiedName(name) ? name.left : name;
    const identifier = lastName(is, owner);
    const variable = identifier && this.compiler.declarationsAt(identifier).find(is.isVariableDeclaration);
    const isSchema = variable?.initializer && is.isCallExpression(variable.initializer);
    return isSchema && this.names.placeOf(variable).scope !== 'local' ? this.names.keyOf(variable) : [];
  }
}
