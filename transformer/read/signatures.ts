import type ts from 'typescript';
import { Form } from '../../src/types/key.js';
import { bind } from './bindings.js';
import type { Compiler } from './compiler.js';
import type { Heritage } from './heritage.js';
import { hasKey } from './keys.js';
import { once } from './memo.js';
import { alternativesOf, type Bindings, type Declared, isForm, isKeyword, keyword, type Model } from './model.js';
import { expanded, type Field, withoutNullish } from './model.js';
import { isPending, reconcile } from './reconcile.js';
import { heritageOf, isClass, lastName, nameOf, parametersOf, textOf, typeParametersOf } from './syntax.js';
import type { TypeReader } from './type-reader.js';

export interface Parameter {
  readonly node: ts.ParameterDeclaration;
  readonly name: string;
  readonly type: Model;
  readonly optional: boolean;
  readonly rest: boolean;
}

export interface Constructor {
  readonly parameters: Parameter[];
  /** It takes any arguments and passes them to a base class that the types do not show, as a mixin does. */
  readonly forwards: boolean;
}

/** The checker's type of the parameter at a position, once the class's bases have their arguments. */
type Instantiated = (index: number) => Model | undefined;

const longest = <T>(all: readonly T[], length: (each: T) => number): T =>
  all.reduce((best, each) => (length(each) > length(best) ? each : best));

const takesAnything = ([first, ...others]: readonly Parameter[]): boolean =>
  first?.rest === true &&
  others.length === 0 &&
  [first.type.kind === 'array' ? first.type.element : first.type].every((it) =>
    isKeyword(it, 'any', 'unknown', 'never'),
  );

/** The parameters of constructors and methods, with their types as the recorded class sees them. */
export class Signatures {
  readonly #reading = new Set<ts.Node>();

  constructor(
    private readonly compiler: Compiler,
    private readonly reader: TypeReader,
    private readonly heritage: Heritage,
  ) {}

  ofMethod(node: ts.SignatureDeclaration, bindings: Bindings): Parameter[] {
    // The container passes no type arguments to a method, so each type parameter is read as its constraint.
    const widest = new Map(bindings);
    for (const each of typeParametersOf(node))
      widest.set(each, each.constraint ? this.#bound(each.constraint, widest) : keyword('unknown'));
    return this.#read([node], widest, () => undefined);
  }

  #bound(constraint: ts.TypeNode, bindings: Bindings): Model {
    const { compiler, reader } = this;
    const model = reader.read(constraint, bindings);
    const shape = expanded(model);
    // A class is met by its subclasses alone.
    const isShape =
      shape.kind === 'object' ||
      (shape.kind === 'declared' && shape.declarations.every(compiler.syntax.isInterfaceDeclaration));
    const context = { bindings, generic: reader.isGeneric(constraint) };
    const bound = (): Field[] =>
      isShape ? reader.checked.fieldsOf(compiler.checker.getTypeAtLocation(constraint), context) : [];
    return { ...model, bound };
  }

  /** The type of a property, or of what a setter takes. */
  ofProperty(node: ts.PropertyDeclaration | ts.ParameterDeclaration, bindings: Bindings): Model {
    return node.type ? this.reader.read(node.type, bindings) : this.#unannotated(node, bindings);
  }

  /** A class's own constructor, or the one that it inherits. */
  ofConstructor(own: Declared): Constructor {
    const node = this.#classOf(own);
    if (this.#reading.has(node)) return { parameters: [], forwards: false };
    this.#reading.add(node);
    try {
      return this.#constructorOf(own, node);
    } finally {
      this.#reading.delete(node);
    }
  }

  #classOf({ declarations }: Declared): ts.ClassLikeDeclaration {
    return declarations.find((each) => isClass(this.compiler.syntax, each))!;
  }

  #constructorOf(own: Declared, ownNode: ts.ClassLikeDeclaration): Constructor {
    const { compiler, heritage } = this;
    const { checker, syntax: is } = compiler;
    const signatures = once(() =>
      checker.getSignaturesOfType(compiler.staticTypeOf(ownNode), is.SignatureKind.Construct),
    );
    const instantiated: Instantiated = (index) => {
      const chosen = signatures().length > 0 ? longest(signatures(), (each) => each.getParameters().length) : undefined;
      const symbol = chosen?.getParameters()[index];
      return symbol && this.reader.of(checker.getTypeOfSymbol(symbol), ownNode, bind(own.declarations, own.args));
    };

    const seen = new Set<ts.Node>();
    let [node, bindings]: [ts.ClassLikeDeclaration, Bindings] = [ownNode, new Map()];
    for (let type: Declared | undefined = own; type && !seen.has(this.#classOf(type));) {
      [node, bindings] = [this.#classOf(type), bind(type.declarations, type.args)];
      seen.add(node);
      const hasBase = heritageOf(node, is.SyntaxKind.ExtendsKeyword).length > 0;
      const constructors = [...node.members].filter(is.isConstructorDeclaration);
      const overloads = constructors.length > 1 ? constructors.filter(({ body }) => !body) : constructors;
      if (overloads.length > 0 && !this.#onlyForwards(node, overloads)) {
        const parameters = this.#read(overloads, bindings, instantiated);
        return { parameters, forwards: takesAnything(parameters) && this.#passesArgumentsToSuper(overloads[0]!) };
      }
      if (!hasBase) return { parameters: [], forwards: false };
      type = heritage.baseClassOf(node, bindings);
    }

    // The base is a mixin or a variable. Only the checker knows which constructor that leads to.
    const overloads = signatures().flatMap((signature) => compiler.declarationOf(signature) ?? []);
    if (overloads.length === 0) return { parameters: [], forwards: false };
    const owner = heritage.declaring(own, overloads[0]!.parent);
    const known = new Map([
      ...heritage.factoryBindings(node, bindings),
      ...(owner ? bind(owner.declarations, owner.args) : []),
    ]);
    const parameters = this.#read(overloads, known, instantiated);
    return { parameters, forwards: takesAnything(parameters) };
  }

  /** `constructor(...args: any[]) { super(...args); }` */
  #passesArgumentsToSuper(constructor: ts.ConstructorDeclaration): boolean {
    const passed = constructor.body && /\bsuper\(\s*\.\.\.\(?([\w$]+)/.exec(textOf(constructor.body))?.[1];
    return passed !== undefined && passed === nameOf(constructor.parameters[0]!);
  }

  /** `constructor(...args: ConstructorParameters<typeof Base>)` takes what its base does, type arguments and all. */
  #onlyForwards(node: ts.ClassLikeDeclaration, [constructor]: readonly ts.ConstructorDeclaration[]): boolean {
    const is = this.compiler.syntax;
    const { type, dotDotDotToken } = constructor!.parameters[0] ?? {};
    if (!dotDotDotToken || !type || !is.isTypeReferenceNode(type)) return false;
    const [query] = type.typeArguments ?? [];
    const [base] = heritageOf(node, is.SyntaxKind.ExtendsKeyword);
    if (lastName(is, type.typeName)?.text !== 'ConstructorParameters' || !query || !is.isTypeQueryNode(query))
      return false;
    const named = base && lastName(is, base.expression)?.text === lastName(is, query.exprName)?.text;
    return named === true && this.heritage.baseClassOf(node, new Map()) !== undefined;
  }

  /** Reads the longest overload. A parameter that any other overload lacks is optional. */
  #read(overloads: readonly ts.SignatureDeclaration[], bindings: Bindings, instantiated: Instantiated): Parameter[] {
    const lists = overloads.map(parametersOf);
    const isOptional = (node?: ts.ParameterDeclaration): boolean => !node || !!(node.questionToken ?? node.initializer);
    return longest(lists, (list) => list.length).flatMap((node, index): Parameter | Parameter[] => {
      let type = this.ofProperty(node, bindings);
      const checked = type.kind !== 'object' && type.kind !== 'function' && isPending(type) && instantiated(index);
      if (checked)
        type = reconcile(type, node.questionToken && type.kind !== 'union' ? withoutNullish(checked) : checked);
      const name = nameOf(node) ?? `#${index}`;
      if (!node.dotDotDotToken) {
        return { node, name, type, optional: lists.some((list) => isOptional(list[index])), rest: false };
      }
      const [tuple, ...others] = alternativesOf(type);
      if (tuple?.kind !== 'tuple' || others.length > 0) return { node, name, type, optional: true, rest: true };
      return tuple.parts.map((part, at) => {
        const [optional, rest] = [isForm(part, Form.maybe), isForm(part, Form.rest)];
        const inner = (optional || rest) && part.kind === 'form' ? part.args[0]! : part;
        const type: Model = rest ? { kind: 'array', element: inner } : inner;
        return { node: part.declaration ?? node, name: `${name}[${at}]`, type, optional: optional || rest, rest };
      });
    });
  }

  #unannotated(node: ts.ParameterDeclaration | ts.PropertyDeclaration, bindings: Bindings): Model {
    const is = this.compiler.syntax;
    const { initializer: value } = node;
    if (value && is.isStringLiteral(value)) return keyword('string');
    if (value && is.isNumericLiteral(value)) return keyword('number');
    if (value && is.isAsExpression(value) && !/\bconst$/.test(value.type.getText()))
      return this.reader.read(value.type, bindings);
    const checked = this.reader.at(node, bindings);
    // In `options = DEFAULTS`, the type must not become `typeof DEFAULTS`, which would be looked up as a service.
    const written = value && checked.kind === 'declared' && this.reader.projections.expressions.of(value, bindings);
    if (written && hasKey(written)) return written;
    return checked.kind === 'alias' && checked.name.includes('#typeof ') ? checked.meaning!()! : checked;
  }
}
