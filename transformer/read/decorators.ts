import type ts from 'typescript';
import type { AnnotationRecord } from '../../src/annotations/record-format.js';
import type { Compiler, Syntax } from './compiler.js';
import type { Names } from './names.js';
import { faults, type Problem } from './problems.js';
import { isClass, lastName, modifiersOf, textOf, walk, withoutParentheses } from './syntax.js';

/** One use of a Tenon decorator. */
export interface DecoratorUse {
  readonly kind: AnnotationRecord['kind'] | 'inject';
  /** For messages. */
  readonly name: string;
  readonly node: ts.Decorator;
  readonly call: ts.CallExpression;
}

export const KINDS = new Map<string | undefined, DecoratorUse['kind']>([
  ['Service', 'service'],
  ['Tag', 'tag'],
  ['Factory', 'factory'],
  ['Init', 'init'],
  ['Stop', 'stop'],
  ['Inject', 'inject'],
  ['TagDecorator', 'custom'],
]);

/** `Column` in `@Column()` and in `@Column`. */
export function calleeOf(is: Syntax, decorator: ts.Decorator): ts.Expression {
  const expression = withoutParentheses(is, decorator.expression);
  return is.isCallExpression(expression) ? expression.expression : expression;
}

/** Recognises Tenon's functions by their declarations, so that renamed imports and re-exports work. */
export class Decorators {
  readonly #byDeclaration = new Map<ts.Node, string | undefined>();

  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
  ) {}

  /** The name of the Tenon function that an expression refers to, or `TagDecorator` for one from `defineTag`. */
  identify(callee: ts.Expression): string | undefined {
    const is = this.compiler.syntax;
    const name = lastName(is, callee);
    const declarations = name ? this.compiler.declarationsAt(name) : [];
    const [first] = declarations;
    if (!first) return name ? undefined : this.#byType(callee);
    if (!this.#byDeclaration.has(first)) {
      const isFunction = declarations.some(is.isFunctionDeclaration);
      this.#byDeclaration.set(first, isFunction ? this.#ownName(declarations) : this.#byType(callee));
    }
    return this.#byDeclaration.get(first);
  }

  #byType(callee: ts.Expression): string | undefined {
    const { compiler } = this;
    return this.#ownName(compiler.declarationsOf(compiler.checker.getTypeAtLocation(callee).getSymbol()));
  }

  #ownName(declarations: readonly ts.Node[]): string | undefined {
    return declarations.map(this.names.ownName).find(Boolean);
  }

  /** The decorators on a node that are not Tenon's own. */
  othersOn(node: ts.Node): ts.Decorator[] {
    const is = this.compiler.syntax;
    return [...modifiersOf(node)].filter(is.isDecorator).filter((it) => !KINDS.has(this.identify(calleeOf(is, it))));
  }

  /** Tenon's decorators on a node. Those of other libraries are ignored. */
  on(node: ts.Node, problems: Problem[]): DecoratorUse[] {
    const is = this.compiler.syntax;
    return [...modifiersOf(node)].filter(is.isDecorator).flatMap((decorator): DecoratorUse | [] => {
      const expression = withoutParentheses(is, decorator.expression);
      const call = is.isCallExpression(expression) ? expression : undefined;
      const callee = calleeOf(is, decorator);
      const own = this.identify(callee);
      const kind = KINDS.get(own);
      if (!kind) return [];
      const name = kind === 'custom' ? textOf(callee) : own!;
      if (!call) {
        problems.push({ node: decorator, ...faults.notCalled(name) });
        return [];
      }
      this.#checkContext(call, problems);
      return { kind, name, node: decorator, call };
    });
  }

  readonly #annotations = new Map<ts.Node, boolean>();

  /** Whether the expression's type says that it is one of our decorators. */
  isAnnotation(expression: ts.Expression): boolean {
    const { compiler } = this;
    const is = compiler.syntax;
    const compute = (): boolean => {
      const type = compiler.checker.getTypeAtLocation(expression);
      const alias = this.#ownName(compiler.declarationsOf(compiler.aliasOf(type)?.symbol));
      return alias === 'Annotation' || alias === 'PropertyAnnotation';
    };
    // Cached by declaration, since a framework's decorator may be used a thousand times.
    const name = is.isCallExpression(expression) ? lastName(is, expression.expression) : undefined;
    const declaration = name && compiler.declarationsAt(name)[0];
    if (!declaration) return compute();
    if (!this.#annotations.has(declaration)) this.#annotations.set(declaration, compute());
    return this.#annotations.get(declaration)!;
  }

  /** Reports `this`, `await` and the like: the arguments move into the record method, where their meaning changes. */
  #checkContext(call: ts.CallExpression, problems: Problem[]): void {
    if (!/\b(this|super|await|yield|arguments|new)\b/.test(textOf(call))) return;
    const is = this.compiler.syntax;
    const kinds = is.SyntaxKind;
    const ownContext = [kinds.FunctionExpression, kinds.FunctionDeclaration, kinds.MethodDeclaration];
    ownContext.push(kinds.GetAccessor, kinds.SetAccessor);
    const inArrow = (node: ts.Node): boolean => node !== call && (is.isArrowFunction(node) || inArrow(node.parent));
    const wordOf = (node: ts.Node): string | undefined => {
      if (node.kind === kinds.ThisKeyword) return 'this';
      if (node.kind === kinds.SuperKeyword) return 'super';
      if (is.isYieldExpression(node)) return 'yield';
      if (is.isAwaitExpression(node)) return inArrow(node) ? undefined : 'await';
      if (is.isMetaProperty(node)) return node.keywordToken === kinds.NewKeyword ? 'new.target' : undefined;
      const isVariable = is.isIdentifier(node) && (node.parent as { name?: ts.Node }).name !== node;
      return isVariable && node.text === 'arguments' ? 'arguments' : undefined;
    };
    walk(call, (node) => {
      const word = wordOf(node);
      if (word) problems.push({ node, ...faults.contextual(word) });
      return !ownContext.includes(node.kind) && !isClass(is, node);
    });
  }
}
