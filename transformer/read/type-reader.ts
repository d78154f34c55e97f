import type ts from 'typescript';
import { isTypeQuery, isView } from '../../src/types/forms.js';
import { markerNamed } from '../../src/annotations/marker-kinds.js';
import { Form } from '../../src/types/key.js';
import { bind, mentions, ownParameters, typeParametersAround } from './bindings.js';
import { CheckedTypes } from './checked-types.js';
import type { Compiler } from './compiler.js';
import { hasKey, keyOf } from './keys.js';
import { once } from './memo.js';
import { type Alias, type Bindings, type Declared, form, isOpen, isTransparent, keyword } from './model.js';
import { isForm, type Model, NO_BINDINGS, open, withoutNullish } from './model.js';
import type { Names } from './names.js';
import { Projections } from './projections.js';
import { isPending, reconcile } from './reconcile.js';
import { defaultOf, heritageOf, isClass, nameOf, typeParametersOf } from './syntax.js';
import { WrittenTypes } from './written-types.js';

/** Asks the checker to compute one use of an alias. */
export type Evaluate = () => Model;

const isInTypings = (node: ts.Node): boolean => node.getSourceFile().fileName.includes('/node_modules/@types/');
const isComputedFromValue = ({ args, given = Infinity }: AliasUse, body: Model): boolean =>
  args.indexOf(body) >= given &&
  (isPending(body) || body.kind === 'object' || body.kind === 'form') &&
  args[0]!.kind === 'alias' &&
  isTypeQuery(args[0]!.name);
const isExpression = (model: Model): boolean => model.kind === 'alias' && model.args.length > 0;

/**
 * Turns a type into its model, from which its key is made. The checker knows the type but forgets most aliases and all
 * markers. Syntax has those, but cannot compute. So both are read: `named` builds the same model from either one's
 * declarations, and `reconcile` merges the two.
 */
export class TypeReader {
  readonly checked: CheckedTypes;
  readonly written: WrittenTypes;
  readonly projections: Projections;
  readonly #expanding = new Set<ts.Node>();
  readonly #aliases = new Map<ts.Node, Model>();
  #cyclesCut = 0;

  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
  ) {
    this.checked = new CheckedTypes(compiler, this);
    this.projections = new Projections(compiler, this);
    this.written = new WrittenTypes(compiler, this);
  }

  /** Reads a type annotation. */
  read(node: ts.TypeNode | undefined, bindings: Bindings): Model {
    if (!node) return keyword('any');
    const written = this.written.read(node, bindings);
    // An object or a function reads each of its parts through here, when it is asked for them.
    if (written.kind === 'object' || written.kind === 'function' || !isPending(written)) return written;
    const isFinal = written.kind === 'open' || written.kind === 'form';
    return isFinal ? written : reconcile(written, this.at(node, bindings));
  }

  /** The checker's type at a node. */
  at(node: ts.Node, bindings: Bindings): Model {
    return this.of(this.compiler.checker.getTypeAtLocation(node), node, bindings);
  }

  /** A type that the checker gave for a node. */
  of(type: ts.Type, node: ts.Node, bindings: Bindings): Model {
    const generic = this.isGeneric(node);
    return this.checked.read(type, { bindings: generic ? bindings : NO_BINDINGS, generic });
  }

  /** Whether the checker's type for a node may be in terms of type parameters. */
  isGeneric(node: ts.Node): boolean {
    const is = this.compiler.syntax;
    const around = [...typeParametersAround(node), ...(isClass(is, node) ? ownParameters(node).map(() => '') : [])];
    if (around.length === 0) return false;
    const isWritten = is.isTypeNode(node) && !is.isTypeQueryNode(node) && node.kind !== is.SyntaxKind.ThisType;
    return !isWritten || mentions(is, node, around);
  }

  /** The checker's result for a written type. Inside an alias's declaration, that is never the alias itself. */
  evaluate(node: ts.Node, bindings: Bindings): Model {
    const { compiler } = this;
    const type = compiler.checker.getTypeAtLocation(node);
    const [alias] = compiler.declarationsOf(compiler.aliasOf(type)?.symbol);
    // For the body of `type A = ...` the checker answers `A`, so the structure is read instead.
    let isOwnName = false;
    for (let at = node.parent; at && alias; at = at.parent) isOwnName ||= at === alias;
    const generic = this.isGeneric(node);
    return isOwnName ? this.checked.structure(type, { bindings, generic }) : this.of(type, node, bindings);
  }

  /** The model of the type that these declarations declare. Undefined if they declare only values. */
  named(all: readonly ts.Node[], given: readonly Model[], bindings: Bindings, evaluate?: Evaluate): Model | undefined {
    const is = this.compiler.syntax;
    const parameters = all.filter((node) => node.kind === is.SyntaxKind.TypeParameter);
    if (parameters.length > 0)
      return parameters.map((node) => bindings.get(node)).find(Boolean) ?? open(nameOf(parameters[0]!)!);
    const declarations = all.filter((node) => this.#declaresType(node));
    if (declarations.length === 0) return undefined;

    const primary = this.names.primary(declarations);
    const args = this.#withDefaults(declarations, given);
    const marker = markerNamed(this.names.ownName(primary));
    // A transparent marker always has its type second.
    if (marker) return { kind: 'marker', marker, args: marker === 'given' ? [keyword('never'), ...args] : args };
    const common = { declarations, args, given: given.length < args.length ? given.length : undefined };
    if (is.isTypeAliasDeclaration(primary)) return this.#alias(primary, common, bindings, evaluate);
    const name = this.names.keyOf(primary);
    if (name === 'globalThis#Array' || name === 'globalThis#ReadonlyArray')
      return { kind: 'array', element: args[0]!, readonly: name !== 'globalThis#Array' };
    return { kind: 'declared', name, ...common, same: this.#restated(name, declarations, args) };
  }

  /** `typeof x`, for a value whose type has no name of its own. */
  typeOfValue(value: ts.Node | undefined, meaning: () => Model): Model {
    if (!value) return meaning();
    const name = this.names.keyOf(value).replace(/#(node:)?/, '#typeof ');
    return { kind: 'alias', name, declarations: [value], args: [], computed: true, meaning: once(meaning) };
  }

  /** A class as its own record sees it: `Store<$0>`. */
  ownType(node: ts.ClassLikeDeclaration): Declared {
    const is = this.compiler.syntax;
    const merged = node.name && is.isClassDeclaration(node) ? this.compiler.declarationsAt(node.name) : [];
    return {
      kind: 'declared',
      name: this.names.keyOf(node),
      declarations: [node, ...merged.filter(is.isInterfaceDeclaration)],
      args: ownParameters(node),
    };
  }

  /** A class's default type arguments. Undefined unless every type parameter has one. */
  defaultsOf(node: ts.Node): readonly Model[] | undefined {
    return typeParametersOf(node).every(defaultOf) ? this.#withDefaults([node], []) : undefined;
  }

  #declaresType(node: ts.Node): boolean {
    const is = this.compiler.syntax;
    if (isClass(is, node) || is.isInterfaceDeclaration(node) || is.isTypeAliasDeclaration(node)) return true;
    return is.isEnumDeclaration(node) || is.isEnumMember(node);
  }

  /** Typings re-export a type as `interface URL extends url.URL {}`. This finds the base, so the two are synonyms. */
  #restated(name: string, declarations: readonly ts.Node[], args: readonly Model[]): Model | undefined {
    const is = this.compiler.syntax;
    const isTypings = name.startsWith('globalThis#') || isInTypings(declarations[0]!);
    // A package may declare a global again with nothing in it, so that its own typings compile anywhere.
    const isEmpty = (each: ts.Node): boolean => is.isInterfaceDeclaration(each) && each.members.length === 0;
    if (!isTypings || !declarations.every(isEmpty)) return undefined;
    const [node, ...others] = declarations.filter((each) => heritageOf(each, is.SyntaxKind.ExtendsKeyword).length > 0);
    if (!node || others.length > 0 || !is.isInterfaceDeclaration(node)) return undefined;
    const [base, ...more] = heritageOf(node, is.SyntaxKind.ExtendsKeyword);
    if (!base || more.length > 0) return undefined;
    // Node's typings reach the base through a conditional type, which only the checker can follow.
    const { checker } = this.compiler;
    const bases = this.compiler.declarationsOf(checker.getTypeAtLocation(base).getSymbol());
    if (!bases.some((each) => each !== node && nameOf(each) === node.name.text)) return undefined;
    const bindings = bind([node], args);
    const written = this.read(base, bindings);
    const restated = written.kind === 'declared' ? written : this.at(base, bindings);
    const isPassedOn = restated.kind === 'declared' && args.every((each, index) => restated.args[index] === each);
    return isPassedOn ? restated : undefined;
  }

  #withDefaults(declarations: readonly ts.Node[], given: readonly Model[]): readonly Model[] {
    const lists = declarations.map(typeParametersOf);
    const count = Math.max(...lists.map((list) => list.length));
    const args = given.slice(0, count);
    while (args.length < count) {
      const node = lists.map((list) => list[args.length] && defaultOf(list[args.length]!)).find(Boolean);
      const model =
        (node && this.unlessCircular(node, () => this.written.read(node, bind(declarations, args)))) ?? keyword('any');
      if (isOpen(model)) args.push(form(Form.default));
      else args.push(model.kind === 'form' && isPending(model) ? form(Form.default, model) : model);
    }
    return args;
  }

  /** Calls `read`, or returns undefined if `node` is already being read, as in a recursive type. */
  unlessCircular(node: ts.Node, read: () => Model): Model | undefined {
    if (this.#expanding.has(node)) return void this.#cyclesCut++;
    this.#expanding.add(node);
    try {
      return read();
    } finally {
      this.#expanding.delete(node);
    }
  }

  #alias(node: ts.TypeAliasDeclaration, common: AliasUse, outer: Bindings, evaluate?: Evaluate): Model {
    if (common.args.length > 0 || typeParametersAround(node).length > 0)
      return this.#expand(node, common, outer, evaluate);
    const before = this.#cyclesCut;
    const model = this.#aliases.get(node) ?? this.#expand(node, common, outer, () => this.evaluate(node.type, outer));
    if (this.#cyclesCut === before) this.#aliases.set(node, model);
    return model;
  }

  /** An alias of a named type or of a marker becomes that type. Any other alias keeps its own name. */
  #expand(node: ts.TypeAliasDeclaration, common: AliasUse, outer: Bindings, evaluate?: Evaluate): Model {
    const bindings = new Map([...outer, ...bind([node], common.args)]);
    const own: Alias = { kind: 'alias', name: this.names.keyOf(node), ...common, computed: false };
    const result = once((): Model | undefined => {
      const model = evaluate?.();
      // The checker may give back this very alias, which then knows what it stands for.
      return model?.kind === 'alias' && model.name === own.name ? (model.same ?? model.meaning?.()) : model;
    });
    const reconciled = (body: Model): Model => (isPending(body) && result() ? reconcile(body, result()!) : body);

    const body = this.unlessCircular(node, () => this.written.read(node.type, bindings));
    if (!body) return { ...own, meaning: () => this.named([node], common.args, outer, evaluate)?.meaning?.() };
    const present = withoutNullish(body);
    // TypeBox's `Static<typeof schema>` is a default that it computes from the schema, whose name must stay in the key.
    if (isComputedFromValue(common, body) && result() && !isOpen(result()!) && result()!.kind !== 'declared') {
      const args = common.args.map((each) => (each === body || isPending(each) ? keyword('unknown') : each));
      return { ...own, args, computed: true, meaning: result };
    }
    if (common.args.includes(body) || common.args.includes(present) || isForm(body, Form.present)) return body;
    if (present.kind === 'marker') return reconciled(body);
    const isComputed =
      this.written.isComputed(node.type) || (present.kind === 'alias' && (present.computed || isOpen(present)));
    if (isComputed) return this.#computed({ ...own, computed: true, body, erased: evaluate }, result, reconciled);
    if (hasKey(present) && present.kind !== 'form') return reconciled(body);
    return { ...own, body, meaning: once(() => reconciled(body)) };
  }

  #computed(own: Alias, result: () => Model | undefined, reconciled: (body: Model) => Model): Model {
    const [first] = own.args;
    // `Readonly<Named<'id', T>>` is `Named<'id', Readonly<T>>`.
    if (first && isTransparent(first) && (isView(own.name) || own.body!.template)) {
      const view = this.#computed({ ...own, args: own.args.with(0, first.args[1]!) }, result, reconciled);
      return { ...first, args: [first.args[0]!, view] };
    }
    const projected = this.projections.throughUtility(own);
    const meaning = reconciled(projected ?? own.body!);
    const present = withoutNullish(meaning);
    if (present.kind === 'marker' || (projected && present.kind === 'tuple')) return meaning;
    if (present.kind === 'open' || (present.kind === 'alias' && (present.pending || isOpen(present))))
      return { ...own, pending: true };
    if (present.kind === 'form' && isPending(present)) return { ...own, same: meaning };

    const resolved = present.same?.kind === 'declared' ? present.same : meaning;
    const marked = own.body!.kind === 'open' && !projected ? this.projections.keepMarker(own, resolved) : resolved;
    if (marked !== resolved || withoutNullish(resolved).kind === 'declared') return marked;
    // `type AppConfig = Config` adds a name and nothing else. `type Flags = Record<string, boolean>` makes a type.
    const isSynonym = hasKey(meaning) && !isExpression(meaning) && keyOf(meaning) !== keyOf(own);
    return isSynonym ? { ...own, same: meaning } : { ...own, meaning: () => meaning };
  }
}

type AliasUse = Pick<Alias, 'declarations' | 'args' | 'given'>;
