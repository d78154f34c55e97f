import type ts from 'typescript';
import { isTypeQuery } from '../../src/types/forms.js';
import { bind } from './bindings.js';
import type { Compiler } from './compiler.js';
import { keyOf } from './keys.js';
import { once } from './memo.js';
import { type Bindings, expanded, isNullish, isOpen, isPromise, type Model, partsOf, unionOf } from './model.js';
import { withoutMarker, withoutNullish } from './model.js';
import { isPending, reconcile } from './reconcile.js';
import { hasModifier, hasSignature, isModule, lastName, parametersOf, returnedExpressions, textOf } from './syntax.js';
import { typeParametersOf } from './syntax.js';
import type { TypeReader } from './type-reader.js';

const DEEPEST = 8;

/**
 * Finds the type names that were written for a value, which the checker forgets: `new Index<UserId>()` is an
 * `Index<UserId>`, and `load()` has the return annotation of `load`. A written name is used only if the checker has the
 * same type at the declaration and at the use, so that narrowing and widening are respected.
 */
export class Expressions {
  constructor(
    private readonly compiler: Compiler,
    private readonly reader: TypeReader,
  ) {}

  #typeAt(node: ts.Node): ts.Type {
    const { checker } = this.compiler;
    return checker.getNonNullableType(checker.getTypeAtLocation(node));
  }

  /** A function's return annotation, or else the written type that all of its returned values share. */
  writtenResultOf(node: ts.SignatureDeclaration, bindings: Bindings, depth = 0): Model | undefined {
    if (node.type) return this.reader.unlessCircular(node.type, () => this.reader.read(node.type, bindings));
    const signature = this.compiler.checker.getSignatureFromDeclaration(node);
    const type = signature && this.compiler.checker.getReturnTypeOfSignature(signature);
    const awaited = type && (this.compiler.checker.getAwaitedType(type) ?? type);
    const isAsync = hasModifier(node, this.compiler.syntax.SyntaxKind.AsyncKeyword);
    const model = type && this.returnedBy(node, isAsync ? awaited! : type, bindings, depth);
    const whole = model && this.reader.of(type, node, bindings);
    if (isAsync) return whole?.kind === 'declared' ? { ...whole, args: [model!] } : undefined;
    return whole && unionOf([model!, ...partsOf(whole).filter(isNullish)]);
  }

  /** The written type that all returned values share, provided that the checker gives each the type `expected`. */
  returnedBy(node: ts.SignatureDeclaration, expected: ts.Type, bindings: Bindings, depth = 0): Model | undefined {
    const { checker, syntax: is } = this.compiler;
    const wanted = checker.getNonNullableType(expected);
    const models = returnedExpressions(is, node).flatMap((expression) => {
      const type = this.#typeAt(expression);
      if (type.flags & is.TypeFlags.Never) return [];
      const model = this.of(expression, bindings, depth + 1);
      if (type === wanted) return [model];
      const isAwaited = checker.getNonNullableType(checker.getAwaitedType(type) ?? type) === wanted;
      return [isAwaited ? awaitedModel(model) : undefined];
    });
    const [first] = models;
    return first && models.every((each) => each && keyOf(each) === keyOf(first)) ? first : undefined;
  }

  /** The written type of an expression, without `undefined` and `null`. Undefined where none was written. */
  of(node: ts.Expression, bindings: Bindings, depth = 0): Model | undefined {
    const model = depth > DEEPEST ? undefined : this.#written(node, bindings, depth + 1);
    return model && !isOpen(model) ? withoutNullish(withoutMarker(withoutNullish(model))) : undefined;
  }

  #written(node: ts.Expression, bindings: Bindings, depth: number): Model | undefined {
    const is = this.compiler.syntax;
    if (is.isParenthesizedExpression(node) || is.isNonNullExpression(node) || is.isSatisfiesExpression(node))
      return this.of(node.expression, bindings, depth);
    if (is.isAsExpression(node) || node.kind === is.SyntaxKind.TypeAssertionExpression) {
      const { type } = node as ts.AsExpression;
      return textOf(type) === 'const' ? undefined : this.reader.read(type, bindings);
    }
    if (is.isAwaitExpression(node)) {
      const model = this.of(node.expression, bindings, depth);
      return this.#typeAt(node.expression) === this.#typeAt(node) ? model : awaitedModel(model);
    }
    if (is.isNewExpression(node)) return this.#constructed(node, bindings);
    if (is.isCallExpression(node)) return this.#called(node, bindings, depth);
    return (
      lastName(is, node) && (this.declaredTypeOf(node, node, bindings, depth) ?? this.#typeOfVariable(node, bindings))
    );
  }

  /** The declared type of the variable, parameter or field `name`, unless it is narrowed to another type at `use`. */
  declaredTypeOf(name: ts.Node, use: ts.Node, bindings: Bindings, depth = 0): Model | undefined {
    const { compiler } = this;
    const is = compiler.syntax;
    const [declaration, ...others] = compiler
      .declarationsAt(lastName(is, name)!)
      .filter((each) => !is.isTypeAliasDeclaration(each) && !is.isInterfaceDeclaration(each));
    if (!declaration || hasSignature(declaration) || others.some((each) => each !== declaration)) return undefined;
    const { type, initializer } = declaration as Partial<ts.VariableDeclaration>;
    const source = type ?? initializer;
    if (!source || this.#typeAt(source) !== this.#typeAt(use)) return undefined;
    const isAbsent = compiler.checker.getTypeAtLocation(use) !== this.#typeAt(use);
    if (!type) return isAbsent && name !== use ? undefined : this.of(initializer!, bindings, depth);
    // A variable's annotation may mention the variable.
    const model = this.reader.unlessCircular(type, () => this.reader.read(type, bindings));
    return isAbsent ? model : model && withoutNullish(model);
  }

  /** `typeof x`, for a module, or a variable at the top of a file, whose type has no other name. */
  #typeOfVariable(node: ts.Expression, bindings: Bindings): Model | undefined {
    const { compiler, reader } = this;
    const is = compiler.syntax;
    const declarations = compiler.declarationsAt(lastName(is, node)!);
    const variable = declarations.find(is.isVariableDeclaration);
    if (declarations.length > 0 && declarations.every((each) => isModule(is, each)))
      return reader.typeOfValue(declarations[0], () => reader.at(node, bindings));
    if (!variable || !is.isSourceFile(variable.parent.parent.parent ?? variable)) return undefined;
    if (this.#typeAt(variable.name) !== this.#typeAt(node)) return undefined;
    const checked = reader.of(this.#typeAt(node), variable, bindings);
    return checked.kind === 'object' || checked.kind === 'function'
      ? reader.typeOfValue(variable, () => checked)
      : undefined;
  }

  #constructed(node: ts.NewExpression, bindings: Bindings): Model | undefined {
    const { compiler, reader } = this;
    const checked = reader.at(node, bindings);
    const name = lastName(compiler.syntax, node.expression);
    if (checked.kind !== 'declared' || !name) return undefined;
    const isItsClass = compiler.declarationsAt(name).some((each) => checked.declarations.includes(each));
    if (!isItsClass || !node.typeArguments) return undefined;
    const args = [...node.typeArguments].map((argument) => reader.read(argument, bindings));
    const model = reader.named(checked.declarations, args, bindings);
    return model && reconcile(model, checked);
  }

  #called(node: ts.CallExpression, bindings: Bindings, depth: number): Model | undefined {
    const { compiler, reader } = this;
    const { checker, syntax: is } = compiler;
    const signature = checker.getResolvedSignature(node);
    const callee = signature && compiler.declarationOf(signature);
    const args = callee && this.#typeArgumentsOf(node, signature, callee, bindings, depth);
    if (!args) return undefined;
    const target = is.isPropertyAccessExpression(node.expression) ? node.expression.expression : undefined;
    const receiver = once(() => target && this.of(target, bindings, depth));
    const isChained = callee.type ? callee.type.kind === is.SyntaxKind.ThisType : args.length === 0;
    if (target && isChained && this.#typeAt(target) === this.#typeAt(node) && receiver()) return receiver();

    const owner =
      typeParametersOf(callee.parent).length > 0 && receiver()
        ? reader.projections.heritage.declaring(receiver()!, callee.parent)
        : undefined;
    const known = new Map([...(owner ? bind(owner.declarations, owner.args) : []), ...bind([callee], args)]);
    const model = this.writtenResultOf(callee, known, depth);
    // Only the checker can fill in `this`, or a type parameter that has no written argument here.
    const isForTheChecker = callee.type && /\bthis\b/.test(textOf(callee.type));
    if (!model || isForTheChecker || (isOpen(model) && !node.typeArguments)) return undefined;
    // What only the checker can compute from inferred arguments has no written name.
    if (!node.typeArguments && known.size > 0 && isPending(model)) return undefined;
    return reconcile(model, reader.at(node, bindings));
  }

  /** A call's written type arguments. Without any, `traced(x)` for `traced<T>(it: T)` takes `T` from `x`. */
  #typeArgumentsOf(
    node: ts.CallExpression,
    signature: ts.Signature,
    callee: ts.SignatureDeclaration,
    bindings: Bindings,
    depth: number,
  ): Model[] | undefined {
    if (node.typeArguments) return [...node.typeArguments].map((argument) => this.reader.read(argument, bindings));
    const args = typeParametersOf(callee).map(({ name }, index) => {
      const position = parametersOf(callee).findIndex(({ type }) => type && textOf(type) === name.text);
      const argument = position < 0 ? undefined : node.arguments[position];
      const inferred = argument && this.compiler.checker.getTypeArgumentsForResolvedSignature(signature)?.[index];
      const model = inferred && inferred === this.#typeAt(argument) ? this.of(argument, bindings, depth) : undefined;
      return model && !isTypeQuery('name' in model ? model.name : '') ? model : undefined;
    });
    return args.every((each) => each !== undefined) ? args : undefined;
  }
}

function awaitedModel(model: Model | undefined): Model | undefined {
  const promise = model && expanded(model);
  return promise && isPromise(promise) ? withoutNullish(promise.args[0]!) : undefined;
}
