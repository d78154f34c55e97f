import type ts from 'typescript';
import { bind } from './bindings.js';
import type { Compiler } from './compiler.js';
import { once } from './memo.js';
import { alternativesOf, type Bindings, type Declared, isOpen, keyword, type Model, OPEN } from './model.js';
import type { Shapes } from './shapes.js';
import { heritageOf, isClass, lastName, nameOf, parametersOf } from './syntax.js';
import type { WrittenTypes } from './written-types.js';

export interface Parameter {
  readonly node: ts.ParameterDeclaration;
  readonly name: string;
  readonly type: Model;
  readonly optional: boolean;
  readonly rest: boolean;
}

const longest = <T>(all: readonly T[], length: (each: T) => number): T =>
  all.reduce((best, each) => (length(each) > length(best) ? each : best));

/** The parameters of constructors and methods, with their types as the recorded class sees them. */
export class Signatures {
  constructor(
    private readonly compiler: Compiler,
    private readonly types: WrittenTypes,
    private readonly shapes: Shapes,
  ) {}

  ofMethod(node: ts.SignatureDeclaration, bindings: Bindings): Parameter[] {
    return this.#read([node], bindings, () => OPEN);
  }

  /** Its own, or the one that it inherits. */
  ofConstructor(own: Declared): Parameter[] {
    const { checker, syntax: is } = this.compiler;
    const classOf = ({ declarations }: Declared): ts.ClassLikeDeclaration =>
      declarations.find((each) => isClass(is, each))!;
    const ownBindings = bind(own.declarations, own.args);
    const signatures = once(() =>
      checker.getSignaturesOfType(this.compiler.staticTypeOf(classOf(own)), is.SignatureKind.Construct),
    );
    const chosen = (): ts.Signature | undefined =>
      signatures().length > 0 ? longest(signatures(), (each) => each.getParameters().length) : undefined;
    const instantiated = (index: number): Model => {
      const symbol = chosen()?.getParameters()[index];
      return symbol ? this.types.inferred.read(checker.getTypeOfSymbol(symbol), ownBindings) : OPEN;
    };

    const seen = new Set<ts.Node>();
    for (let type: Declared | undefined = own; type && !seen.has(classOf(type));) {
      const node = classOf(type);
      const bindings = bind(type.declarations, type.args);
      seen.add(node);
      const constructors = [...node.members].filter(is.isConstructorDeclaration);
      const overloads = constructors.length > 1 ? constructors.filter(({ body }) => !body) : constructors;
      if (overloads.length > 0 && !this.#onlyForwards(node, overloads))
        return this.#read(overloads, bindings, instantiated);
      if (heritageOf(node, is.SyntaxKind.ExtendsKeyword).length === 0) return [];
      type = this.shapes.baseClassOf(node, bindings);
    }

    // The base is a mixin or a variable. Only the checker knows which constructor that leads to.
    const overloads = signatures().flatMap((signature) => this.compiler.declarationOf(signature) ?? []);
    if (overloads.length === 0) return [];
    const owner = this.shapes
      .ancestorsOf(own)
      .find((each): each is Declared => each.kind === 'declared' && each.declarations.includes(overloads[0]!.parent));
    if (owner) return this.#read(overloads, bind(owner.declarations, owner.args), instantiated);
    return this.#read(overloads, new Map(), instantiated);
  }

  /** `constructor(...args: ConstructorParameters<typeof Base>)` takes what its base does, marker types and all. */
  #onlyForwards(node: ts.ClassLikeDeclaration, [constructor]: readonly ts.ConstructorDeclaration[]): boolean {
    const is = this.compiler.syntax;
    const { type, dotDotDotToken } = constructor!.parameters[0] ?? {};
    if (!dotDotDotToken || !type || !is.isTypeReferenceNode(type)) return false;
    const [query] = type.typeArguments ?? [];
    const [base] = heritageOf(node, is.SyntaxKind.ExtendsKeyword);
    if (lastName(is, type.typeName)?.text !== 'ConstructorParameters' || !query || !is.isTypeQueryNode(query))
      return false;
    const named = base && lastName(is, base.expression)?.text === lastName(is, query.exprName)?.text;
    return named === true && this.shapes.baseClassOf(node, new Map()) !== undefined;
  }

  /** Of overloads the longest counts, and what the shortest leaves out is optional. */
  #read(
    overloads: readonly ts.SignatureDeclaration[],
    bindings: Bindings,
    instantiated: (index: number) => Model,
  ): Parameter[] {
    const lists = overloads.map(parametersOf);
    const isOptional = (node?: ts.ParameterDeclaration): boolean => !node || !!(node.questionToken ?? node.initializer);
    return longest(lists, (list) => list.length).flatMap((node, index): Parameter | Parameter[] => {
      let type = node.type ? this.types.read(node.type, bindings) : this.#unannotated(node, bindings);
      if (isOpen(type)) type = instantiated(index);
      const name = nameOf(node) ?? `#${index}`;
      if (!node.dotDotDotToken) {
        return { node, name, type, optional: lists.some((list) => isOptional(list[index])), rest: false };
      }
      const [tuple, ...others] = alternativesOf(type);
      if (tuple?.kind !== 'tuple' || others.length > 0) return { node, name, type, optional: true, rest: true };
      return tuple.parts.map((part, at) => ({
        node,
        name: `${name}[${at}]`,
        type: part,
        optional: false,
        rest: false,
      }));
    });
  }

  #unannotated(node: ts.ParameterDeclaration, bindings: Bindings): Model {
    const is = this.compiler.syntax;
    const { initializer: value } = node;
    if (value && is.isStringLiteral(value)) return keyword('string');
    if (value && is.isNumericLiteral(value)) return keyword('number');
    if (value && is.isAsExpression(value) && !/\bconst$/.test(value.type.getText()))
      return this.types.read(value.type, bindings);
    return this.types.inferred.at(node, bindings);
  }
}
