import type ts from 'typescript';
import type { Shape } from '../../src/annotations/record-format.js';
import { bind } from './bindings.js';
import type { Compiler } from './compiler.js';
import { compareText } from './memo.js';
import { type Bindings, type Declared, hasKey, isOpen, keyOf, type Model } from './model.js';
import { hasModifier, heritageOf, isClass, isOptional, lastName, modifiersOf } from './syntax.js';
import { nameNodeOf, nameOf, textOf } from './syntax.js';
import type { WrittenTypes } from './written-types.js';

interface Members {
  /** Whether each is one that every value of the type must have. */
  readonly names: ReadonlyMap<string, boolean>;
  readonly complete: boolean;
}

const MOST_REQUIRED = 8;
const UNKNOWN: Members = { names: new Map(), complete: false };
const NONE: Members = { names: new Map(), complete: true };
const DISPOSERS = ['[Symbol.dispose]', '[Symbol.asyncDispose]'];

function merge(all: readonly Members[]): Members {
  return { names: new Map(all.flatMap(({ names }) => [...names])), complete: all.every(({ complete }) => complete) };
}

/** A member by its name as written. One in brackets is computed, so it could be any, unless it is a known symbol. */
function member(name: string, required: boolean): Members {
  if (DISPOSERS.includes(name)) return { names: new Map([[name, false]]), complete: true };
  if (/^(\[Symbol\.|#|\(\)$)/.test(name)) return NONE;
  if (name.startsWith('[')) return UNKNOWN;
  return { names: new Map([[name, required && !(name in Object.prototype)]]), complete: true };
}

/** What a named type extends and implements, and the members that it has. */
export class Shapes {
  readonly #members = new Map<ts.Node, Members>();

  constructor(
    private readonly compiler: Compiler,
    private readonly types: WrittenTypes,
  ) {}

  shapeOf(model: Model): Shape {
    const own = keyOf(model);
    const provides = [...new Set(this.ancestorsOf(model).map((each) => keyOf(each)))].filter((key) => key !== own);
    const { names, complete } = this.#membersOf(model);
    return {
      provides: provides.length > 0 ? provides.sort(compareText) : undefined,
      members: complete ? [...names.keys()].sort(compareText) : undefined,
    };
  }

  requiredOf(model: Model): string[] | undefined {
    const required = [...this.#membersOf(model).names].filter(([, isRequired]) => isRequired).map(([name]) => name);
    return required.length > 0 ? required.sort(compareText).slice(0, MOST_REQUIRED) : undefined;
  }

  /** Every named type above it, with arguments filled in. */
  ancestorsOf(model: Model): Model[] {
    const found = new Map<string, Model>();
    const visit = (each: Model, below: readonly string[]): void => {
      if (each.kind === 'intersection') return each.parts.forEach((part) => visit(part, below));
      // Meeting a name again on the way up takes a circular declaration.
      if ((each.kind !== 'declared' && each.kind !== 'alias') || below.includes(each.name)) return;
      const key = keyOf(each);
      if (found.has(key)) return;
      found.set(key, each);
      const target = each.kind === 'alias' ? [each.target()].filter(({ kind }) => kind === 'intersection') : [];
      for (const base of each.kind === 'declared' ? this.#basesOf(each) : target) visit(base, [...below, each.name]);
    };
    visit(model, []);
    return [...found.values()].filter((each) => each !== model && hasKey(each) && !isOpen(each));
  }

  #basesOf({ declarations, args }: Declared): Model[] {
    const { ImplementsKeyword } = this.compiler.syntax.SyntaxKind;
    const bindings = bind(declarations, args);
    return declarations.flatMap((node) => [
      ...this.#extended(node, bindings),
      ...heritageOf(node, ImplementsKeyword).map((type) => this.types.read(type, bindings)),
    ]);
  }

  #extended(node: ts.Node, bindings: Bindings): Model[] {
    const is = this.compiler.syntax;
    const clauses = [...heritageOf(node, is.SyntaxKind.ExtendsKeyword)];
    if (!isClass(is, node)) return clauses.map((type) => this.types.read(type, bindings));
    return clauses.map((type) => this.baseClassOf(node, bindings) ?? this.types.inferred.at(type, bindings));
  }

  /** The base of a class that names one outright, as opposed to a mixin or a variable. */
  baseClassOf(node: ts.ClassLikeDeclaration, bindings: Bindings): Declared | undefined {
    const is = this.compiler.syntax;
    const [clause] = heritageOf(node, is.SyntaxKind.ExtendsKeyword);
    const name = clause && lastName(is, clause.expression);
    if (!name || !this.compiler.declarationsAt(name).some(is.isClassDeclaration)) return undefined;
    const base = this.types.read(clause, bindings);
    return base.kind === 'declared' ? base : undefined;
  }

  #membersOf(model: Model): Members {
    switch (model.kind) {
      case 'declared': {
        const first = model.declarations[0]!;
        if (!this.#members.has(first)) {
          this.#members.set(first, UNKNOWN);
          this.#members.set(first, merge(model.declarations.map((node) => this.#declaredMembers(node))));
        }
        return this.#members.get(first)!;
      }
      case 'alias':
        // What a mapped type makes of `?` depends on arguments that may be open here.
        return model.computed ? UNKNOWN : this.#membersOf(model.target());
      case 'intersection':
        return merge(model.parts.map((part) => this.#membersOf(part)));
      case 'object':
        return merge(model.fields().map(({ name, optional }) => member(name, !optional)));
      default:
        return UNKNOWN;
    }
  }

  #declaredMembers(node: ts.Node): Members {
    const is = this.compiler.syntax;
    const kinds = is.SyntaxKind;
    if (!isClass(is, node) && !is.isInterfaceDeclaration(node)) return UNKNOWN;
    const inherited = this.#extended(node, new Map()).map((base) => this.#membersOf(base));
    // A mixin's base is whatever it is called with, and JavaScript declares members by assigning to them.
    const [clause] = heritageOf(node, kinds.ExtendsKeyword);
    const base = clause && isClass(is, node) ? lastName(is, clause.expression) : undefined;
    const isMixin = base && this.compiler.declarationsAt(base).some(({ kind }) => kind === kinds.Parameter);
    if (isMixin || /\.[cm]?jsx?$/.test(node.getSourceFile().fileName)) inherited.push(UNKNOWN);

    const own = [...node.members].flatMap((each): readonly ts.Node[] =>
      is.isConstructorDeclaration(each)
        ? [...each.parameters].filter((parameter) => modifiersOf(parameter).some((one) => !is.isDecorator(one)))
        : [each],
    );
    const members = own.map((each) => {
      if (hasModifier(each, kinds.StaticKeyword)) return NONE;
      if (is.isIndexSignatureDeclaration(each)) return UNKNOWN;
      const name = nameNodeOf(each);
      const isHidden = hasModifier(each, kinds.PrivateKeyword) || hasModifier(each, kinds.ProtectedKeyword);
      return name ? member(nameOf(each) ?? textOf(name), !isHidden && !isOptional(is, each)) : NONE;
    });
    return merge([...inherited, ...members]);
  }
}
