import type ts from 'typescript';
import { isInstalled } from '../../src/base/module-paths.js';
import type { Analysis } from './analysis.js';
import { calleeOf, KINDS, type DecoratorUse } from './decorators.js';
import { dependsOnTenon } from './packages.js';
import { hasSignature, isClass, lastName, nameOf, textOf, walk, withoutParentheses } from './syntax.js';

/** A decorator of the user's that calls some of Tenon's. It stays in the code, and says what it stands for when it runs. */
export interface OwnDecorator {
  readonly node: ts.Decorator;
  readonly name: string;
  /** Those that its source mentions. A declaration file shows none. */
  readonly kinds: ReadonlySet<DecoratorUse['kind']>;
  /** False where only its package, which uses Tenon, suggests it. */
  readonly isSure: boolean;
}

type Reached = Set<DecoratorUse['kind'] | 'unknown'>;

/** How many helpers deep a decorator's source is followed. */
const DEEPEST = 6;

/** The names under which other containers ask for a service: `inject`, `multiInject`, `InjectRepository`. */
const ASKS_FOR_SERVICE = /inject(?!able)|^(named|tagged)$/i;

/** Those under which they call a method. Others with `inject` in their name, such as a logger's, wrap it themselves. */
const CALLS_METHOD = /^(postConstruct|preDestroy)$/i;

/** Tells what the decorators that are not Tenon's have to do with the wiring. */
export class OwnDecorators {
  readonly #reached = new Map<ts.Node, Reached>();

  constructor(private readonly analysis: Analysis) {}

  on(node: ts.Node): OwnDecorator[] {
    const { compiler, decorators } = this.analysis;
    return decorators.othersOn(node).flatMap((decorator) => {
      const expression = withoutParentheses(compiler.syntax, decorator.expression);
      const kinds = this.#reachedFrom(expression, 0);
      const isUnknown = kinds.delete('unknown');
      const isSure = kinds.size > 0 || decorators.isAnnotation(expression);
      const name = textOf(calleeOf(compiler.syntax, decorator));
      return isSure || isUnknown ? { node: decorator, name, kinds: kinds as OwnDecorator['kinds'], isSure } : [];
    });
  }

  /** The name of another container's decorator on a parameter or a member. */
  foreignOn(node: ts.Node): string | undefined {
    const { compiler, decorators } = this.analysis;
    const others = decorators.othersOn(node);
    const ours = others.length > 0 ? this.on(node).filter(({ isSure }) => isSure) : [];
    const names = others
      .filter((decorator) => !ours.some((own) => own.node === decorator))
      .flatMap((decorator) => lastName(compiler.syntax, calleeOf(compiler.syntax, decorator)) ?? []);
    const pattern = compiler.syntax.isMethodDeclaration(node) ? CALLS_METHOD : ASKS_FOR_SERVICE;
    const asks = (name: ts.Identifier): boolean =>
      [name.text, ...compiler.declarationsAt(name).map(nameOf)].some((it) => pattern.test(it ?? ''));
    return names.find(asks)?.text;
  }

  /** In the decorator's own expression, a function that is only an argument, such as a guard, is not followed. */
  #reachedFrom(root: ts.Node, depth: number): Reached {
    const { compiler, decorators } = this.analysis;
    const is = compiler.syntax;
    const reached: Reached = new Set();
    walk(root, (node) => {
      if (is.isTypeNode(node) || isClass(is, node) || (depth === 0 && hasSignature(node))) return false;
      const name = lastName(is, node);
      if (!name || (node.parent as { name?: ts.Node }).name === node) return true;
      const isCalled = is.isCallExpression(node.parent) && node.parent.expression === node;
      const kind = isCalled ? KINDS.get(decorators.identify(node as ts.Expression)) : undefined;
      if (kind) reached.add(kind);
      for (const declaration of kind ? [] : compiler.declarationsAt(name)) {
        const isFollowed = isCalled || depth > 0 || node === root || is.isVariableDeclaration(declaration);
        for (const each of isFollowed ? this.#behind(declaration, depth + 1) : []) reached.add(each);
      }
      return !is.isIdentifier(node);
    });
    return reached;
  }

  #behind(declaration: ts.Node, depth: number): Reached {
    const { compiler, packages, names } = this.analysis;
    const is = compiler.syntax;
    const known = this.#reached.get(declaration);
    if (known || depth > DEEPEST) return known ?? new Set();
    // Empty while it is being read, for a helper that calls itself.
    this.#reached.set(declaration, new Set());
    const { isDeclarationFile, fileName } = declaration.getSourceFile();
    const {
      initializer,
      body = initializer,
      expression,
    } = declaration as { initializer?: ts.Node; body?: ts.Node; expression?: ts.Node };
    const source = is.isExportAssignment(declaration) ? expression : body;
    let reached: Reached = new Set();
    if (source) packages.inputs.readWhole.add(fileName);
    if (!isDeclarationFile && source && !is.isModuleDeclaration(declaration))
      reached = this.#reachedFrom(source, depth);
    else if (isDeclarationFile && (is.isFunctionDeclaration(declaration) || is.isVariableDeclaration(declaration))) {
      const own = KINDS.get(names.ownName(declaration));
      const owner = packages.of(fileName);
      if (own) reached.add(own);
      else if (owner.name !== 'tenon-di' && (dependsOnTenon(owner) || !isInstalled(fileName))) reached.add('unknown');
    }
    this.#reached.set(declaration, reached);
    return reached;
  }
}
