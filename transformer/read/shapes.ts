import type ts from 'typescript';
import type { Shape } from '../../src/annotations/record-format.js';
import { isJavaScript } from '../../src/base/module-paths.js';
import type { Compiler } from './compiler.js';
import type { Heritage } from './heritage.js';
import { hasKey, keyOf } from './keys.js';
import { compareText, sortedSet } from './memo.js';
import { expanded, type Model, NO_BINDINGS } from './model.js';
import { hasModifier, heritageOf, instanceMembersOf, isClass, isOptional, lastName } from './syntax.js';
import { nameNodeOf, nameOf, textOf } from './syntax.js';

interface Members {
  /** Each member's name, and whether every value of the type must have it. */
  readonly names: ReadonlyMap<string, boolean>;
  readonly complete: boolean;
}

const UNKNOWN: Members = { names: new Map(), complete: false };
const NONE: Members = { names: new Map(), complete: true };
const DISPOSERS = ['[Symbol.dispose]', '[Symbol.asyncDispose]'];

function merge(all: readonly Members[]): Members {
  return { names: new Map(all.flatMap(({ names }) => [...names])), complete: all.every(({ complete }) => complete) };
}

/** A computed name such as `[key]` could be any member, so it makes the list incomplete. `[Symbol.x]` does not. */
function member(name: string, required: boolean): Members {
  if (DISPOSERS.includes(name)) return { names: new Map([[name, false]]), complete: true };
  if (/^(\[Symbol\.|#|(new)?\(\)$)/.test(name)) return NONE;
  if (name.startsWith('[')) return UNKNOWN;
  return { names: new Map([[name, required && !(name in Object.prototype)]]), complete: true };
}

/** What a named type extends and implements, and the members that it has. */
export class Shapes {
  readonly #members = new Map<ts.Node, Members>();
  readonly #required = new WeakMap<Members, string[] | undefined>();

  constructor(
    private readonly compiler: Compiler,
    private readonly heritage: Heritage,
  ) {}

  shapeOf(model: Model, ancestors = this.ancestorsOf(model)): Shape {
    const own = keyOf(model);
    const provides = sortedSet(ancestors.map(keyOf).filter((key) => key !== own));
    const { names, complete } = this.#membersOf(model);
    return { provides, members: complete ? [...names.keys()].sort(compareText) : undefined };
  }

  hasMember(model: Model, name: string): boolean {
    return this.#membersOf(model).names.has(name);
  }

  requiredOf(model: Model): string[] | undefined {
    const members = this.#membersOf(model);
    if (!this.#required.has(members)) {
      const required = [...members.names].filter(([, isRequired]) => isRequired).map(([name]) => name);
      this.#required.set(members, sortedSet(required));
    }
    return this.#required.get(members);
  }

  /** Every named type that it extends or implements, transitively, with arguments filled in. */
  ancestorsOf(model: Model): Model[] {
    const found = new Map<string, Model>();
    const visit = (each: Model, below: readonly string[]): void => {
      if (each.kind === 'intersection') return each.parts.forEach((part) => visit(part, below));
      // A name that is already in `below` means a circular declaration.
      if ((each.kind !== 'declared' && each.kind !== 'alias') || below.includes(each.name)) return;
      const key = keyOf(each);
      if (found.has(key)) return;
      found.set(key, each);
      const meaning =
        each.kind === 'alias'
          ? [expanded(each)].filter(({ kind }) => kind === 'intersection' || kind === 'declared')
          : [];
      for (const base of each.kind === 'declared' ? this.heritage.basesOf(each) : meaning)
        visit(base, [...below, each.name]);
    };
    visit(model, []);
    return [...found.values()].filter((each) => each !== model && hasKey(each));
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
      case 'form':
        return expanded(model).kind === 'alias' || expanded(model) === model
          ? UNKNOWN
          : this.#membersOf(expanded(model));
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
    const inherited = this.heritage.extendedBy(node, NO_BINDINGS).map((base) => this.#membersOf(base));
    // The list is incomplete for a mixin, whose base is an argument, and for JavaScript, which assigns members.
    const [clause] = heritageOf(node, kinds.ExtendsKeyword);
    const base = clause && isClass(is, node) ? lastName(is, clause.expression) : undefined;
    const isMixin = base && this.compiler.declarationsAt(base).some(({ kind }) => kind === kinds.Parameter);
    if (isMixin || isJavaScript(node.getSourceFile().fileName)) inherited.push(UNKNOWN);

    const members = instanceMembersOf(is, node).map((each) => {
      if (is.isIndexSignatureDeclaration(each)) return UNKNOWN;
      const name = nameNodeOf(each);
      const isHidden = hasModifier(each, kinds.PrivateKeyword) || hasModifier(each, kinds.ProtectedKeyword);
      return name ? member(nameOf(each) ?? textOf(name), !isHidden && !isOptional(is, each)) : NONE;
    });
    return merge([...inherited, ...members]);
  }
}
