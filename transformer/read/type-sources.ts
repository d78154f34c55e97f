import type ts from 'typescript';
import type { Product } from '../../src/annotations/record-format.js';
import { areSections } from '../../src/types/forms.js';
import { Form, print, type TypeKey } from '../../src/types/key.js';
import type { Compiler } from './compiler.js';
import { MadeValues } from './made-values.js';
import { sortedSet } from './memo.js';
import { chainOf, type Model } from './model.js';
import type { Names } from './names.js';
import { lastName, nameOf, returnedExpressions, walk, withoutParentheses } from './syntax.js';

const DEEPEST = 8;

/**
 * Finds the code that an unnamed type comes from. TypeScript does not tell apart the results of two zod schemas of one
 * shape, or two like sections of a config. But each field leads back to its declaration, which does.
 */
export class TypeSources {
  readonly #made: MadeValues;

  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
  ) {
    this.#made = new MadeValues(compiler, names);
  }

  ofModel(model: Model): TypeKey[] | undefined {
    const { checker, syntax: is } = this.compiler;
    for (const each of chainOf(model)) {
      const [declaration] = each.kind === 'alias' && each.args.length === 0 ? each.declarations : [];
      const isNamed = declaration && (is.isTypeAliasDeclaration(declaration) || is.isVariableDeclaration(declaration));
      const node = each.writtenAt ?? (isNamed ? declaration : undefined);
      if (!node) continue;
      const type = checker.getNonNullableType(
        checker.getTypeAtLocation(each.writtenAt ?? (node as ts.VariableDeclaration).name),
      );
      if (!this.#isUnnamed(type)) return undefined;
      const declaring = this.#ofType(type, () => (each.writtenAt ? [] : this.#queriedIn(node)));
      return sortedSet([...declaring, ...this.#made.namedBy(node)]);
    }
    return undefined;
  }

  /** For a method's inferred result. If that `isWritten` out, only a section such as `Config['db']` declares it. */
  ofResult(method: ts.SignatureDeclaration, type: ts.Type, isWritten: boolean): Pick<Product, 'sources' | 'siblings'> {
    const is = this.compiler.syntax;
    if (!this.#isUnnamed(type)) return {};
    const returned = this.#returnedBy(method);
    const called = (node: ts.Node): ts.Node[] => (is.isCallExpression(node) ? [node.expression] : []);
    const declaring = this.#ofType(type, () => returned.flatMap(called));
    const made = this.#made.behind(returnedExpressions(is, method), this.#fieldsOf(type));
    return {
      sources: sortedSet([...(isWritten && !areSections(declaring) ? [] : declaring), ...made]),
      siblings: this.#siblingsOf(returned, type),
    };
  }

  #isUnnamed(type: ts.Type): boolean {
    const { Object: object, Union, Intersection } = this.compiler.syntax.TypeFlags;
    return type.flags & object ? !this.compiler.instanceKind(type) : (type.flags & (Union | Intersection)) !== 0;
  }

  /** For a method that returns `config.primary.db`: the other fields that have the type of `primary`, or of `db`. */
  #siblingsOf(returned: readonly ts.Node[], result: ts.Type): string[] | undefined {
    const { checker, syntax: is } = this.compiler;
    const typeAt = (node: ts.Node): ts.Type => checker.getNonNullableType(checker.getTypeAtLocation(node));
    const stepsTo = (node: ts.Node, type: ts.Type): { owner: ts.Type; name: string; type: ts.Type }[] => {
      const step = (owner: ts.Node, name: string): ReturnType<typeof stepsTo> => [
        { owner: typeAt(owner), name, type },
        ...stepsTo(owner, typeAt(owner)),
      ];
      if (is.isPropertyAccessExpression(node)) return step(node.expression, node.name.text);
      if (is.isElementAccessExpression(node) && is.isStringLiteral(node.argumentExpression))
        return step(node.expression, node.argumentExpression.text);
      return is.isBindingElement(node)
        ? step(node.parent, ((node.propertyName ?? node.name) as ts.Identifier).text)
        : [];
    };
    const steps = returned.flatMap((node) => stepsTo(node, result));
    const siblings = steps.flatMap(({ owner, type }) =>
      checker
        .getPropertiesOfType(owner)
        .filter((field) => !steps.some(({ name }) => name === field.name))
        .filter((field) =>
          checker.isTypeAssignableTo(type, checker.getNonNullableType(checker.getTypeOfSymbol(field))),
        ),
    );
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

  /** The declarations of an object type's fields, or of the type itself where it has none. */
  #fieldsOf(type: ts.Type): ts.Node[] {
    const { compiler } = this;
    if (!(type.flags & compiler.syntax.TypeFlags.Object)) return [];
    const properties = compiler.checker.getPropertiesOfType(type);
    const symbols = properties.length > 0 ? properties : [type.getSymbol()];
    return symbols.flatMap((symbol) => compiler.declarationsOf(symbol)[0] ?? []);
  }

  /** Fields of some mapped types, such as arktype's, have no declaration. Then the `used` schemas are the sources. */
  #ofType(type: ts.Type, used: () => readonly ts.Node[]): TypeKey[] {
    const keys = this.#fieldsOf(type).flatMap((field) => this.#sourceOf(field) ?? []);
    const isMapped = (type.flags & this.compiler.syntax.TypeFlags.Object) !== 0 && this.compiler.isMapped(type);
    return keys.length === 0 && isMapped ? used().flatMap((it) => this.#schemaOf(it)) : keys;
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
