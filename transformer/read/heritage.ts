import type ts from 'typescript';
import { bind } from './bindings.js';
import type { Compiler } from './compiler.js';
import { once } from './memo.js';
import type { Bindings, Declared, Model } from './model.js';
import { heritageOf, isClass, lastName, typeParametersOf, withoutParentheses } from './syntax.js';
import type { TypeReader } from './type-reader.js';

/** What a class or an interface extends and implements directly. */
export class Heritage {
  constructor(
    private readonly compiler: Compiler,
    private readonly reader: TypeReader,
  ) {}

  basesOf({ declarations, args, outer }: Declared): Model[] {
    const { ImplementsKeyword } = this.compiler.syntax.SyntaxKind;
    const bindings = new Map([...(outer?.() ?? []), ...bind(declarations, args)]);
    return declarations.flatMap((node) => [
      ...this.extendedBy(node, bindings),
      ...heritageOf(node, ImplementsKeyword).map((type) => this.reader.read(type, bindings)),
    ]);
  }

  extendedBy(node: ts.Node, bindings: Bindings): Model[] {
    const is = this.compiler.syntax;
    const clauses = [...heritageOf(node, is.SyntaxKind.ExtendsKeyword)];
    if (!isClass(is, node)) return clauses.map((type) => this.reader.read(type, bindings));
    const outer = once(() => this.factoryBindings(node, bindings));
    const made = (base: Model): Model => {
      if (base.kind === 'intersection') return { ...base, parts: base.parts.map(made) };
      return base.kind === 'declared' ? { ...base, outer } : base;
    };
    return clauses.map((type) => this.baseClassOf(node, bindings) ?? made(this.reader.at(type, bindings)));
  }

  /** Finds `node` among a type and its ancestors, with the type arguments that it has there. */
  declaring(type: Model, node: ts.Node, seen = new Set<ts.Node>()): Declared | undefined {
    if (type.kind === 'declared' && type.declarations.includes(node)) return type;
    if (type.kind === 'declared' && seen.has(type.declarations[0]!)) return undefined;
    if (type.kind === 'declared') seen.add(type.declarations[0]!);
    const bases = type.kind === 'declared' ? this.basesOf(type) : type.kind === 'intersection' ? type.parts : [];
    return bases.map((base) => this.declaring(base, node, seen)).find(Boolean);
  }

  /** The base class where `extends` names a class directly. Undefined for a mixin call or a variable. */
  baseClassOf(node: ts.ClassLikeDeclaration, bindings: Bindings): Declared | undefined {
    const is = this.compiler.syntax;
    const [clause] = heritageOf(node, is.SyntaxKind.ExtendsKeyword);
    const name = clause && lastName(is, clause.expression);
    if (!name || !this.compiler.declarationsAt(name).some(is.isClassDeclaration)) return undefined;
    const base = this.reader.read(clause, bindings);
    return base.kind === 'declared' ? base : undefined;
  }

  /** For `extends Crud<User>('users')`: what the type parameters of the class factories stand for in those calls. */
  factoryBindings(node: ts.ClassLikeDeclaration, outer: Bindings): Bindings {
    const { compiler, reader } = this;
    const { checker, syntax: is } = compiler;
    const bindings = new Map(outer);
    const reached = new Set<ts.Expression>(heritageOf(node, is.SyntaxKind.ExtendsKeyword).map((it) => it.expression));
    for (const each of reached) {
      const expression = withoutParentheses(is, each);
      const name = lastName(is, expression);
      const variable = name && compiler.declarationsAt(name).find(is.isVariableDeclaration);
      if (variable?.initializer) reached.add(variable.initializer);
      if (!is.isCallExpression(expression)) continue;
      for (const argument of expression.arguments) reached.add(argument);
      const signature = checker.getResolvedSignature(expression);
      const factory = signature && compiler.declarationOf(signature);
      if (!factory || typeParametersOf(factory).length === 0) continue;
      const args = (checker.getTypeArgumentsForResolvedSignature(signature) ?? []).map((type, index) => {
        const written = expression.typeArguments?.[index];
        return written ? reader.read(written, outer) : reader.of(type, expression, outer);
      });
      for (const [parameter, argument] of bind([factory], args))
        if (!bindings.has(parameter)) bindings.set(parameter, argument);
    }
    return bindings;
  }
}
