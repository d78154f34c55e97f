import type ts from 'typescript';
import { isInstalled } from '../../src/base/module-paths.js';
import type { Facts, FactTable, TypeParameter } from '../../src/types/facts.js';
import { isView } from '../../src/types/forms.js';
import { Form, headOf, type TypeKey } from '../../src/types/key.js';
import { takesNarrower } from '../../src/types/variance.js';
import { bind, mentions, ownParameters } from './bindings.js';
import { keyInFormat1 } from './format-1.js';
import { hasKey, keyOf, objectKey } from './keys.js';
import { compareText } from './memo.js';
import { type Alias, chainOf, childrenOf, type Declared, expanded, type Field, form, hasMarker } from './model.js';
import { hasParameter, isKeyword, isOpen, type Model, NO_BINDINGS, open } from './model.js';
import { isMapped } from './reconcile.js';
import { defaultOf, hasModifier, instanceMembersOf, typeParametersOf } from './syntax.js';
import type { Analysis } from './analysis.js';

/**
 * Limits on how far facts are collected from a record's own keys. Entering a class's fields or a library's alias costs
 * 1, since either can lead to thousands of types. Entering a type that is written out costs `SHORT_STEP`.
 */
const [DEEPEST_ALIAS, DEEPEST_FIELDS, SHORT_STEP] = [2.5, 1.2, 0.1];
/** With more fields than this, only their names are recorded, and an alias of the type gets no `is` fact. */
const MOST_FIELDS = 64;
/** The lower limit for a library's type, or for a type that is reached through a field. */
const MOST_FAR_FIELDS = 8;

const isFromLibrary = ({ declarations }: Declared | Alias): boolean =>
  isInstalled(declarations[0]!.getSourceFile().fileName);

/** Gathers, for one record, what matching needs to know about the types in its keys. */
export class FactCollector {
  readonly #table = new Map<TypeKey, Facts>();
  /** The smallest depth at which each type was visited, as a type argument and otherwise. */
  readonly #seen = new Map<string, number>();

  constructor(private readonly analysis: Analysis) {}

  /** Undefined where there is nothing to say, as for most classes. */
  table(): FactTable | undefined {
    const entries = [...this.#table].filter(([, facts]) => Object.values(facts).some((fact) => fact !== undefined));
    const sorted = <T>(pairs: [string, T][]): Record<string, T> =>
      Object.fromEntries(pairs.sort(([a], [b]) => compareText(a, b)));
    return entries.length > 0 ? sorted(entries.map(([key, facts]) => [key, sorted(Object.entries(facts))])) : undefined;
  }

  /** Adds the facts about a type that the record provides or asks for. */
  add(model: Model): void {
    if (model.kind !== 'declared' || model.args.length > 0 || model.same) this.#visit(model, 0, false);
  }

  #note(key: TypeKey, facts: Facts): void {
    const defined = Object.entries(facts).filter(([, fact]) => fact !== undefined);
    this.#table.set(key, { ...this.#table.get(key), ...Object.fromEntries(defined) });
  }

  /** A type argument also gets its bases and fields recorded, which constraints and `in` or `out` need. */
  #visit(model: Model, depth: number, isArgument: boolean): void {
    if (model.keysOf && isArgument && !isOpen(model.keysOf) && !isOpen(model))
      this.#note(keyOf(form(Form.keyof, model.keysOf)), { keys: keyOf(model) });
    if (depth > DEEPEST_ALIAS || model.kind === 'keyword' || model.kind === 'literal') return;
    const key = keyOf(model);
    if (depth >= (this.#seen.get(`${isArgument} ${key}`) ?? Infinity)) return;
    this.#seen.set(`${isArgument} ${key}`, depth);

    if (!hasParameter(model) && !isOpen(model)) this.#names(model, key, depth, isArgument);
    else if (model.kind === 'alias') this.#genericAlias(model, depth, isArgument);
    if (model.kind === 'alias' && model.pending && !isMapped(model)) this.#note(model.name, { opaque: true });
    const isNamed = model.kind === 'declared' || model.kind === 'alias';
    if (isNamed && model.args.length > 0 && depth <= DEEPEST_FIELDS) this.#generic(model, key, depth);
    if (isArgument && depth <= DEEPEST_FIELDS) this.#describe(model, key, depth);

    if (headOf(key) === Form.digest || (model.kind === 'function' && depth >= 1)) return;
    const below = model.kind === 'object' || model.kind === 'function' ? depth + SHORT_STEP : depth;
    // The arguments of a view such as `Readonly<T>`, or of a nested computed alias, need no bases or fields.
    const describes = isArgument ? model.kind !== 'alias' || !model.computed : isNamed && !isView(model.name);
    for (const child of childrenOf(model)) this.#visit(child, below, describes);
  }

  #names(model: Model, key: TypeKey, depth: number, isArgument: boolean): void {
    // Objects, functions and tuples are compared part by part, so they need no `erased` fact unless hashed.
    const isReducible = !['object', 'function', 'tuple'].includes(model.kind) || headOf(key) === Form.digest;
    const erased =
      isReducible && depth < 1 && !(model.kind === 'alias' && isView(model.name)) ? model.erased?.() : undefined;
    if (erased && !isOpen(erased) && !chainOf(model).some((each) => keyOf(each) === keyOf(erased)))
      this.#note(key, { erased: keyOf(erased) });
    if (model.same) {
      this.#note(key, { same: keyOf(model.same) });
      return this.#visit(model.same, depth, isArgument);
    }
    const isStructure = !['declared', 'alias', 'marker'].includes(model.kind);
    if (isArgument && isStructure && depth === 0 && keyInFormat1(model) !== key)
      this.#note(key, { formerly: keyInFormat1(model) });
    // `Pick<T, K>` is served by a `T`, not by any type with those fields, so its meaning is not recorded.
    if (model.kind === 'alias' && isView(model.name)) return;
    const meaning = model.meaning?.();
    if (!meaning || (meaning.kind === 'object' && meaning.fields().length > MOST_FIELDS)) return;
    if (isOpen(meaning) || keyOf(meaning) === key) return;
    const isFar = model.kind === 'alias' && (model.computed || isFromLibrary(model));
    const isExpression = model.kind === 'form' || (model.kind === 'alias' && (model.computed || this.#isQuery(model)));
    const sources = isExpression && depth === 0 && !isArgument ? this.analysis.sources.ofModel(model) : undefined;
    this.#note(key, { is: keyOf(meaning), sources });
    this.#visit(meaning, depth + (isFar && !hasKey(meaning) ? 1 : SHORT_STEP), isArgument);
    if (isArgument && depth <= DEEPEST_FIELDS) this.#describe(meaning, keyOf(meaning), depth);
  }

  /** `type Config = typeof schema.infer` */
  #isQuery({ declarations: [node] }: Alias): boolean {
    const is = this.analysis.compiler.syntax;
    return is.isTypeAliasDeclaration(node!) && is.isTypeQueryNode(node.type);
  }

  /** For an alias such as `List<$0>`: the container fills in the arguments, so the generic definition is recorded. */
  #genericAlias({ name, declarations, computed }: Alias, depth: number, isArgument: boolean): void {
    const self = this.analysis.types.named(declarations, ownParameters(declarations[0]!), NO_BINDINGS);
    if (self?.kind !== 'alias' || self.name !== name) return;
    const next = self.same ?? (computed ? undefined : self.meaning?.());
    if (!next || isOpen(next)) return;
    this.#note(name, { [self.same ? 'same' : 'is']: keyOf(next) });
    this.#visit(next, depth + 1, isArgument);
  }

  #generic(model: Declared | Alias, key: TypeKey, depth: number): void {
    const { types, variances, compiler } = this.analysis;
    const { declarations, name, args } = model;
    const read = (node: ts.TypeNode | undefined, given: readonly Model[]): Model | undefined =>
      node && types.read(node, bind(declarations, given));
    const own = ownParameters(declarations.find((node) => typeParametersOf(node).length === args.length)!);
    const nodes = own.map((_, index) => declarations.flatMap((node) => typeParametersOf(node)[index] ?? []));
    const constraintNodes = nodes.map((merged) => merged.find(({ constraint }) => constraint)?.constraint);
    const parameters = nodes.map((merged, index): TypeParameter => {
      const constraint = read(constraintNodes[index], own);
      // Only a generic service's own constraints are checked against arguments, so only those need facts.
      if (constraint && args[index]!.kind === 'parameter') this.#visit(constraint, depth, true);
      const written = merged.map(defaultOf).find(Boolean);
      const fallback = args[index]!.kind === 'parameter' ? read(written, own) : undefined;
      return {
        variance: variances.of(model, index),
        declared: variances.declared(model, index) && true,
        constraint: constraint && keyOf(constraint),
        default: fallback && !isOpen(fallback) ? keyOf(fallback) : undefined,
        derived: (written && mentions(compiler.syntax, written)) || undefined,
      };
    });
    if (!this.#table.get(name)?.parameters?.some((each) => each.default)) this.#note(name, { parameters });
    if (hasParameter(model)) return;

    const isWild = (argument: Model, index: number): boolean =>
      isKeyword(argument, 'any', 'unknown', 'never') ||
      keyOf(argument) === keyOf(read(constraintNodes[index], args) ?? open(''));
    const isInDoubt = (argument: Model, index: number): boolean =>
      !isKeyword(argument, 'any') && !takesNarrower(parameters[index]!.variance);
    const takesAll =
      model.writtenAt !== undefined &&
      args.some(isInDoubt) &&
      args.every(isWild) &&
      compiler.checker.isTypeAssignableTo(
        compiler.checker.getTypeAtLocation(declarations[0]!),
        compiler.checker.getTypeAtLocation(model.writtenAt),
      );
    this.#note(key, { given: model.given, takesAll: takesAll || undefined });
  }

  #describe(model: Model, key: TypeKey, depth: number): void {
    if (model.kind === 'declared') return this.#declaration(model, depth);
    const isHidden = headOf(key) === Form.digest || (model.kind === 'alias' && isView(model.name));
    const object = isHidden && !hasParameter(model) ? expanded(model) : undefined;
    if (object?.kind === 'object')
      this.#note(key, { fields: this.#fields(this.#asWritten(model, object.fields()), depth >= 1, depth) });
  }

  /** The checker's fields, with the aliases that it forgets. */
  #asWritten(owner: Model, fields: readonly Field[]): Field[] {
    const { projections } = this.analysis.types;
    return fields.map((field) => ({
      ...field,
      type: () => (!field.isMethod && projections.propertyOf(owner, field.name)) || field.type(),
    }));
  }

  #declaration(model: Declared, depth: number): void {
    const { types, shapes, compiler } = this.analysis;
    const { checker, syntax: is } = compiler;
    const [node] = model.declarations as [ts.Node];
    if (is.isEnumDeclaration(node) || is.isEnumMember(node)) {
      const members = is.isEnumMember(node) ? [node] : [...node.members];
      const kinds = new Set(
        members.map((member) => (typeof checker.getConstantValue(member) === 'string' ? 'string' : 'number')),
      );
      const owner = is.isEnumMember(node) ? [this.analysis.names.keyOf(node.parent)] : [];
      return this.#note(model.name, { nominal: true, bases: [...owner, ...(kinds.size === 1 ? kinds : [])] });
    }
    const self: Declared = { ...model, args: model.args.map((_, index) => ({ kind: 'parameter', index })) };
    const bases = shapes.ancestorsOf(self).filter((base) => !isOpen(base));
    for (const base of bases) this.#visit(base, depth + 1, false);
    const { PrivateKeyword, ProtectedKeyword } = is.SyntaxKind;
    const isHidden = (member: ts.Node): boolean =>
      [PrivateKeyword, ProtectedKeyword].some((kind) => hasModifier(member, kind)) ||
      (member as ts.PropertyDeclaration).name?.kind === is.SyntaxKind.PrivateIdentifier;
    const hidden = model.declarations.flatMap((each) => instanceMembersOf(is, each)).filter(isHidden);
    const hiddenNames = hidden.map((member) => ((member as ts.PropertyDeclaration).name as ts.Identifier).text);

    const context = { bindings: bind(self.declarations, self.args), generic: self.args.length > 0 };
    const declared = is.isClassExpression(node) ? undefined : checker.getTypeAtLocation(node);
    const all = declared ? types.checked.fieldsOf(declared, context) : [];
    const fields = this.#asWritten(
      self,
      all.filter(({ name }) => !hiddenNames.includes(name) && !name.startsWith('#')),
    );
    const signatures = model.declarations.flatMap((each) => instanceMembersOf(is, each));
    if (signatures.some(is.isCallSignatureDeclaration))
      fields.push({ name: '()', optional: false, type: () => form(Form.deep) });
    if (signatures.some(is.isConstructSignatureDeclaration))
      fields.push({ name: 'new()', optional: false, type: () => form(Form.deep) });
    this.#note(model.name, {
      bases: bases.length > 0 ? bases.map(keyOf).sort(compareText) : undefined,
      nominal: hidden.length > 0 || undefined,
      fields:
        declared &&
        this.#fields(fields, (isFromLibrary(model) || depth >= 1) && fields.length > MOST_FAR_FIELDS, depth),
    });
  }

  #fields(fields: readonly Field[], namesOnly: boolean, depth: number): TypeKey {
    const unread = form(Form.deep);
    if (namesOnly || fields.length > MOST_FIELDS)
      return objectKey(fields.map((field) => ({ ...field, type: () => unread })));
    return objectKey(fields, (type) => {
      // The container works out `T['name']` from these, and a key cannot hold a marker.
      if (hasMarker(type) || isOpen(type)) return keyOf(unread);
      this.#visit(type, depth + 1, true);
      return keyOf(type);
    });
  }
}
