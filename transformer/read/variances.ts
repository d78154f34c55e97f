import type ts from 'typescript';
import type { Variance } from '../../src/types/facts.js';
import { Form } from '../../src/types/key.js';
import { combine, compose } from '../../src/types/variance.js';
import { bind, mentions, ownParameters } from './bindings.js';
import type { Compiler } from './compiler.js';
import { type Alias, childrenOf, type Declared, expanded, hasParameter, isOpen, type Model } from './model.js';
import { withoutNullish } from './model.js';
import { hasModifier, heritageOf, instanceMembersOf, isMethod, parametersOf, typeParametersOf } from './syntax.js';
import type { TypeReader } from './type-reader.js';

type Generic = Declared | Alias;

/** Standard types whose variance is listed, since measuring it would be slow or would fail on a mapped type. */
const KNOWN: Readonly<Record<string, readonly Variance[]>> = {
  Promise: ['out'],
  PromiseLike: ['out'],
  Map: ['out', 'out'],
  ReadonlyMap: ['out', 'out'],
  Set: ['out'],
  ReadonlySet: ['out'],
  Partial: ['out'],
  Required: ['out'],
  Readonly: ['out'],
  Awaited: ['out'],
  Pick: ['out', 'in'],
  Record: ['in', 'out'],
};
/** A limit for one measurement, since a library's type can lead to all of its others. */
const MOST_TYPES = 60;

/** Measures the variance of a type parameter as TypeScript does. No compiler API exposes its own result. */
export class Variances {
  readonly #known = new Map<ts.Node, Variance | undefined>();
  /** The results within one measurement. A parameter still being measured is `unused`, which ends recursion. */
  #assumed = new Map<ts.Node, Variance | undefined>();

  constructor(
    private readonly compiler: Compiler,
    private readonly reader: TypeReader,
  ) {}

  #parameterOf({ declarations }: Generic, index: number): ts.TypeParameterDeclaration[] {
    return declarations.flatMap((node) => typeParametersOf(node)[index] ?? []);
  }

  /** The variance that is written with `in` and `out`. */
  declared(type: Generic, index: number): Variance | undefined {
    const { InKeyword, OutKeyword } = this.compiler.syntax.SyntaxKind;
    const [isIn, isOut] = [InKeyword, OutKeyword].map((kind) =>
      this.#parameterOf(type, index).some((each) => hasModifier(each, kind)),
    );
    return isIn && isOut ? 'fixed' : isIn ? 'in' : isOut ? 'out' : undefined;
  }

  of(type: Generic, index: number): Variance | undefined {
    const [parameter] = this.#parameterOf(type, index);
    if (parameter && !this.#known.has(parameter)) {
      this.#assumed = new Map();
      this.#known.set(parameter, this.#measure(type, index));
    }
    return this.#known.get(parameter!);
  }

  #measure(type: Generic, index: number): Variance | undefined {
    const [parameter] = this.#parameterOf(type, index);
    const known = type.name.startsWith('globalThis#') ? KNOWN[type.name.slice('globalThis#'.length)] : undefined;
    const stated = this.declared(type, index) ?? known?.[index];
    if (stated || !parameter || this.#assumed.has(parameter)) return stated ?? this.#assumed.get(parameter!);
    if (this.#assumed.size >= MOST_TYPES) return undefined;
    this.#assumed.set(parameter, 'unused');
    let variance: Variance | undefined = 'unused';
    for (const node of type.declarations) {
      for (const use of variance === undefined ? [] : this.#usesIn(node, index)) {
        if ((variance = combine(variance, use)) === undefined) break;
      }
    }
    this.#assumed.set(parameter, variance);
    return variance;
  }

  *#usesIn(node: ts.Node, index: number): Generator<Variance | undefined> {
    const { compiler, reader } = this;
    const is = compiler.syntax;
    const bindings = bind([node], ownParameters(node));
    const names = [typeParametersOf(node)[index]?.name.text ?? ''];
    const written = is.isTypeAliasDeclaration(node) ? [node.type] : heritageOf(node, is.SyntaxKind.ExtendsKeyword);
    for (const type of written)
      if (mentions(is, type, names)) yield this.#in(reader.written.read(type, bindings), index);

    for (const member of instanceMembersOf(is, node)) {
      const { type } = member as Partial<ts.PropertySignature>;
      const isInferred = !type && !node.getSourceFile().isDeclarationFile;
      if (!isInferred && !mentions(is, member, names)) continue;
      if (isMethod(is, member)) yield this.#in(reader.at(member, bindings), index, true);
      else if (is.isCallSignatureDeclaration(member) || is.isConstructSignatureDeclaration(member)) {
        if (typeParametersOf(member).length > 0) yield undefined;
        const parts = [...parametersOf(member).map((each) => each.type), type].map((each) =>
          reader.read(each, bindings),
        );
        yield this.#in({ kind: 'function', head: Form.function, parts: () => parts }, index);
      } else yield this.#in(type ? reader.written.read(type, bindings) : reader.at(member, bindings), index);
    }
  }

  #all<Part>(parts: readonly Part[], variance: (part: Part, at: number) => Variance | undefined): Variance | undefined {
    return parts.reduce<Variance | undefined>((all, part, at) => all && combine(all, variance(part, at)), 'unused');
  }

  #in(model: Model, index: number, inMethod = false): Variance | undefined {
    if (!hasParameter(model) && !isOpen(model)) return 'unused';
    const inner = (part: Model): Variance | undefined => this.#in(part, index, inMethod && model.kind !== 'array');
    switch (model.kind) {
      case 'parameter':
        return model.index === index ? 'out' : 'unused';
      case 'open':
        return undefined;
      case 'declared':
      case 'alias':
        return this.#all(model.args, (argument, at) => {
          const use = this.#in(argument, index);
          return use === 'unused' ? use : compose(this.#measure(model, at), use);
        });
      case 'object':
        return this.#all(model.fields(), (field) => this.#in(field.type(), index, field.isMethod));
      case 'function':
        return this.#all(model.parts(), (part, at) =>
          at === model.parts().length - 1 ? this.#in(part, index) : this.#inParameter(part, index, inMethod),
        );
      case 'form':
        if (model.head === Form.default) return undefined;
        return compose(model.head === Form.keyof ? 'in' : 'out', this.#all(model.args, inner));
      default:
        return this.#all(childrenOf(model), inner);
    }
  }

  /** A method's parameters are bivariant, but the parameters of a callback that it takes are not. */
  #inParameter(parameter: Model, index: number, inMethod: boolean): Variance | undefined {
    const eitherWay = (use: Variance | undefined): Variance | undefined =>
      use === 'in' || use === 'out' ? 'either' : use;
    if (!inMethod) return compose('in', this.#in(parameter, index));
    const callback = expanded(withoutNullish(parameter));
    if (callback.kind !== 'function' || callback.head !== Form.function) return eitherWay(this.#in(parameter, index));
    const parts = callback.parts();
    return this.#all(parts, (part, at) =>
      at < parts.length - 1 ? this.#in(part, index) : eitherWay(this.#in(part, index)),
    );
  }
}
