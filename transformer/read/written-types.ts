import type ts from 'typescript';
import { bind, withOwnParameters } from './bindings.js';
import type { Compiler } from './compiler.js';
import { InferredTypes } from './inferred-types.js';
import { once } from './memo.js';
import { type Alias, type Bindings, type Declared, type Field, type Marker, type Model } from './model.js';
import { hasKey, isKeyword, keyword, MARKERS, OPEN, unionOf, withoutNullish } from './model.js';
import type { Names } from './names.js';
import { defaultOf, isClass, isOptional, lastName, nameNodeOf, nameOf } from './syntax.js';
import { parametersOf, textOf, typeParametersOf } from './syntax.js';

const KEYWORDS = 'Any Unknown Never Void Undefined Null String Number Boolean BigInt Symbol Object'.split(' ');

/** Reads type annotations. It follows aliases itself, because the checker forgets the transparent ones. */
export class WrittenTypes {
  readonly inferred: InferredTypes;
  readonly #keywords: Map<ts.SyntaxKind, Model>;
  readonly #expanding = new Set<ts.Node>();

  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
  ) {
    this.inferred = new InferredTypes(compiler, this);
    const kinds = compiler.syntax.SyntaxKind;
    this.#keywords = new Map(
      KEYWORDS.map((name) => [kinds[`${name}Keyword` as 'AnyKeyword'], keyword(name.toLowerCase())]),
    );
  }

  read(node: ts.TypeNode | undefined, bindings: Bindings): Model {
    if (!node) return keyword('any');
    const is = this.compiler.syntax;
    const read = (each: ts.TypeNode): Model => this.read(each, bindings);
    if (is.isTypeReferenceNode(node)) return this.#reference(node, node.typeName, bindings);
    const known = this.#keywords.get(node.kind);
    if (known) return known;
    if (is.isExpressionWithTypeArguments(node)) return this.#reference(node, node.expression, bindings);
    if (is.isImportTypeNode(node) && node.qualifier && !node.isTypeOf) {
      return this.#reference(node, node.qualifier, bindings);
    }
    if (is.isParenthesizedTypeNode(node)) return read(node.type);
    if (is.isTypeOperatorNode(node) && node.operator === is.SyntaxKind.ReadonlyKeyword) return read(node.type);
    if (is.isArrayTypeNode(node)) return { kind: 'array', element: read(node.elementType) };
    if (is.isUnionTypeNode(node)) return unionOf([...node.types].map(read));
    if (is.isIntersectionTypeNode(node)) return intersectionOf([...node.types].map(read));
    if (is.isFunctionTypeNode(node)) return this.#signature(node, bindings);
    if (is.isTypeLiteralNode(node)) {
      return { kind: 'object', fields: once(() => [...node.members].map((member) => this.#field(member, bindings))) };
    }
    if (is.isLiteralTypeNode(node)) {
      if (is.isStringLiteral(node.literal)) return { kind: 'literal', value: node.literal.text };
      if (node.literal.kind === is.SyntaxKind.NullKeyword) return keyword('null');
    }
    if (is.isTupleTypeNode(node)) {
      const elements = [...node.elements].map((each) =>
        is.isNamedTupleMember(each) && !each.dotDotDotToken && !each.questionToken ? each.type : each,
      );
      const isFixed = (each: ts.Node): boolean =>
        !is.isNamedTupleMember(each) && !is.isRestTypeNode(each) && !is.isOptionalTypeNode(each);
      if (elements.every(isFixed)) return { kind: 'tuple', parts: elements.map(read) };
    }
    return is.isTypeQueryNode(node) ? this.#typeOf(node, bindings) : this.inferred.at(node, bindings);
  }

  #reference(node: ts.NodeWithTypeArguments, name: ts.Node, bindings: Bindings): Model {
    const identifier = lastName(this.compiler.syntax, name);
    const declarations = identifier ? this.compiler.declarationsAt(identifier) : [];
    const args = [...(node.typeArguments ?? [])].map((argument) => this.read(argument, bindings));
    const evaluate = once(() => this.inferred.at(node, bindings, 'structure'));
    return this.named(declarations, args, bindings, evaluate) ?? keyword('any');
  }

  /** The type that declarations make. `evaluate` asks the checker for this very use of it. */
  named(
    all: readonly ts.Node[],
    given: readonly Model[],
    bindings: Bindings,
    evaluate: () => Model,
  ): Model | undefined {
    const is = this.compiler.syntax;
    const parameters = all.filter((node) => node.kind === is.SyntaxKind.TypeParameter);
    if (parameters.length > 0) return parameters.map((node) => bindings.get(node)).find(Boolean) ?? OPEN;
    const declarations = all.filter((node) => this.#declaresType(node));
    if (declarations.length === 0) return undefined;

    const primary = this.names.primary(declarations);
    const args = this.#withDefaults(declarations, given);
    const marker = this.names.ownName(primary) as Marker;
    if (MARKERS.includes(marker)) return { kind: 'marker', marker, args };
    if (is.isTypeAliasDeclaration(primary)) return this.#alias(primary, args, bindings, evaluate);
    const name = this.names.keyOf(primary);
    if (name === 'globalThis#Array' || name === 'globalThis#ReadonlyArray') return { kind: 'array', element: args[0]! };
    return { kind: 'declared', name, declarations, args };
  }

  /** A class as its own record sees it: `Store<$0>`. */
  ownType(node: ts.ClassLikeDeclaration): Declared {
    const is = this.compiler.syntax;
    const merged = node.name && is.isClassDeclaration(node) ? this.compiler.declarationsAt(node.name) : [];
    return {
      kind: 'declared',
      name: this.names.keyOf(node),
      declarations: [node, ...merged.filter(is.isInterfaceDeclaration)],
      args: typeParametersOf(node).map((_, index) => ({ kind: 'parameter', index })),
    };
  }

  /** The type arguments of a class that is named with none, if it can be. */
  defaultsOf(node: ts.Node): readonly Model[] | undefined {
    return typeParametersOf(node).every(defaultOf) ? this.#withDefaults([node], []) : undefined;
  }

  #declaresType(node: ts.Node): boolean {
    const is = this.compiler.syntax;
    if (isClass(is, node) || is.isInterfaceDeclaration(node) || is.isTypeAliasDeclaration(node)) return true;
    return is.isEnumDeclaration(node) || is.isEnumMember(node);
  }

  #withDefaults(declarations: readonly ts.Node[], given: readonly Model[]): readonly Model[] {
    const lists = declarations.map(typeParametersOf);
    const count = Math.max(...lists.map((list) => list.length));
    const args = given.slice(0, count);
    while (args.length < count) {
      const node = lists.map((list) => list[args.length] && defaultOf(list[args.length]!)).find(Boolean);
      args.push((node && this.#expand(node, () => this.read(node, bind(declarations, args)))) ?? keyword('any'));
    }
    return args;
  }

  /** Gives nothing where a type leads back to itself. */
  #expand(node: ts.Node, read: () => Model): Model | undefined {
    if (this.#expanding.has(node)) return undefined;
    this.#expanding.add(node);
    try {
      return read();
    } finally {
      this.#expanding.delete(node);
    }
  }

  #alias(node: ts.TypeAliasDeclaration, args: readonly Model[], outer: Bindings, evaluate: () => Model): Model {
    const is = this.compiler.syntax;
    const own = (computed: boolean, target: () => Model): Alias => {
      return { kind: 'alias', name: this.names.keyOf(node), args, computed, target };
    };
    let written = node.type;
    while (is.isParenthesizedTypeNode(written)) written = written.type;

    if (!this.#isComputed(written)) {
      const body = this.#expand(node, () => this.read(written, new Map([...outer, ...bind([node], args)])));
      if (!body) return own(false, () => OPEN);
      const present = withoutNullish(body);
      if (present.kind !== 'alias' || !present.computed || args.includes(present)) {
        const passesThrough = args.includes(body) || args.includes(present);
        return passesThrough || hasKey(present) || present.kind === 'marker' ? body : own(false, () => body);
      }
    }
    const result = evaluate();
    return withoutNullish(result).kind === 'declared' ? result : own(true, () => result);
  }

  #isComputed(node: ts.TypeNode): boolean {
    const is = this.compiler.syntax;
    if (is.isTypeOperatorNode(node)) return node.operator !== is.SyntaxKind.ReadonlyKeyword;
    const { MappedType, ConditionalType, IndexedAccessType, TemplateLiteralType, IntrinsicKeyword } = is.SyntaxKind;
    return [MappedType, ConditionalType, IndexedAccessType, TemplateLiteralType, IntrinsicKeyword].includes(node.kind);
  }

  /** `typeof x` is the type of `x` where that has a name, and else a name of its own. */
  #typeOf(node: ts.TypeQueryNode, bindings: Bindings): Model {
    const is = this.compiler.syntax;
    const type = this.inferred.at(node, bindings);
    const isNamedByValue = type.kind === 'object' || type.kind === 'function' || type.kind === 'intersection';
    if (!isNamedByValue || node.typeArguments) return type;
    const value = this.compiler
      .declarationsAt(lastName(is, node.exprName)!)
      .find((each) => isClass(is, each) || is.isVariableDeclaration(each) || is.isFunctionDeclaration(each));
    if (!value) return type;
    const name = this.names.keyOf(value).replace('#', '#typeof ');
    return { kind: 'alias', name, args: [], computed: true, target: () => type };
  }

  #signature(node: ts.SignatureDeclaration, outer: Bindings): Model {
    const parts = once(() => {
      const bindings = withOwnParameters(node, outer);
      const parameters = parametersOf(node).map(({ type, questionToken }) => {
        const model = this.read(type, bindings);
        return questionToken ? unionOf([model, keyword('undefined')]) : model;
      });
      return [...parameters, this.read(node.type, bindings)];
    });
    return { kind: 'function', parts };
  }

  #field(member: ts.TypeElement, bindings: Bindings): Field {
    const is = this.compiler.syntax;
    const optional = isOptional(is, member);
    const { type } = member as ts.PropertySignature;
    if (is.isIndexSignatureDeclaration(member)) return { name: '[]', optional, type: () => this.read(type, bindings) };
    const name = nameOf(member) ?? (nameNodeOf(member) ? textOf(nameNodeOf(member)!) : '()');
    const { PropertySignature, GetAccessor } = is.SyntaxKind;
    return member.kind === PropertySignature || member.kind === GetAccessor
      ? { name, optional, type: () => this.read(type, bindings) }
      : { name, optional, type: () => this.#signature(member as ts.MethodSignature, bindings) };
  }
}

/** `T & {}` is how `NonNullable<T>` is written. */
function intersectionOf(all: readonly Model[]): Model {
  const parts = all.filter(
    (part) => !isKeyword(part, 'unknown') && (part.kind !== 'object' || part.fields().length > 0),
  );
  if (parts.length === 1 && !isKeyword(parts[0]!, 'string', 'number')) return withoutNullish(parts[0]!);
  return { kind: 'intersection', parts: all };
}
