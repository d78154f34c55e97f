import type ts from 'typescript';
import { isTypeQuery, isView } from '../../src/types/forms.js';
import { Form } from '../../src/types/key.js';
import { THIS } from './bindings.js';
import type { Compiler } from './compiler.js';
import { hasKey } from './keys.js';
import { once } from './memo.js';
import { anywhere, type Bindings, expanded, type Field, form, isForm, isKeyword, isNullish } from './model.js';
import { isTransparent, keyword, literal, type Model, open, partsOf, restParameters, unionOf } from './model.js';
import { hasParameter, withoutNullish } from './model.js';
import { isPending, reconcile } from './reconcile.js';
import {
  hasModifier,
  isClass,
  isMethod,
  isModule,
  isOptional,
  lastName,
  nameOf,
  parametersOf,
  textOf,
} from './syntax.js';
import type { TypeReader } from './type-reader.js';

const KEYWORDS = 'Any Unknown Never Void Undefined Null String Number Boolean BigInt Symbol Object'.split(' ');
const LONGEST_TEXT = 80;

const holdsShape = anywhere(({ kind }) => kind === 'object');
const isShape = ({ kind }: Model): boolean => kind === 'object' || kind === 'function' || kind === 'intersection';

/** Whether `typeof x` must keep `x` in its key: to the checker, two zod schemas of one shape are the same type. */
const needsName = (model: Model): boolean =>
  isShape(model) ||
  isForm(model, Form.overloads) ||
  ((model.kind === 'declared' || model.kind === 'alias') && holdsShape(model));

const isListOfShapes = (model: Model): boolean => model.kind === 'array' && model.element.kind === 'object';

/** `typeof schemas`, or a member of it. */
const isOfValue = (model: Model): boolean =>
  isForm(model, Form.indexed) ? isOfValue(model.args[0]!) : model.kind === 'alias' && isTypeQuery(model.name);

/** The part of `TypeReader` that takes names and markers from syntax. What it cannot read, it leaves to the checker. */
export class WrittenTypes {
  readonly #keywords: Map<ts.SyntaxKind, Model>;

  constructor(
    private readonly compiler: Compiler,
    private readonly reader: TypeReader,
  ) {
    const kinds = compiler.syntax.SyntaxKind;
    this.#keywords = new Map(
      KEYWORDS.map((name) => [kinds[`${name}Keyword` as 'AnyKeyword'], keyword(name.toLowerCase())]),
    );
  }

  read(node: ts.TypeNode, bindings: Bindings): Model {
    const is = this.compiler.syntax;
    if (is.isTypeReferenceNode(node)) return this.#reference(node, node.typeName, bindings);
    const known = this.#keywords.get(node.kind);
    if (known) return known;
    if (is.isExpressionWithTypeArguments(node)) return this.#reference(node, node.expression, bindings);
    if (is.isImportTypeNode(node) && node.qualifier && !node.isTypeOf) {
      return this.#reference(node, node.qualifier, bindings);
    }
    if (is.isImportTypeNode(node) && node.isTypeOf)
      return node.qualifier ? this.#typeOf(node, node.qualifier, bindings) : this.#typeOfModule(node, bindings);
    if (node.kind === is.SyntaxKind.ThisType && bindings.has(THIS)) return bindings.get(THIS)!;
    if (is.isParenthesizedTypeNode(node)) return this.read(node.type, bindings);
    if (is.isArrayTypeNode(node)) return { kind: 'array', element: this.read(node.elementType, bindings) };
    if (is.isLiteralTypeNode(node) && is.isStringLiteral(node.literal)) return literal(node.literal.text);
    if (is.isLiteralTypeNode(node) && node.literal.kind === is.SyntaxKind.NullKeyword) return keyword('null');
    if (is.isTypeOperatorNode(node) && node.operator === is.SyntaxKind.ReadonlyKeyword) {
      const list = this.read(node.type, bindings);
      return list.kind === 'array' || list.kind === 'tuple' ? { ...list, readonly: true } : list;
    }
    if (is.isTypeQueryNode(node)) return this.#typeOf(node, node.exprName, bindings);
    if (is.isIndexedAccessTypeNode(node)) return this.#indexed(node, bindings);
    if (this.isComputed(node)) return this.#computed(node, bindings);

    const compound = this.#compound(node, bindings);
    if (!compound) return this.reader.evaluate(node, bindings);
    const isWhole = partsOf(withoutNullish(compound)).length === 1 && hasKey(withoutNullish(compound));
    if (isWhole || compound.kind === 'marker' || this.reader.isGeneric(node)) return compound;
    // The checker reduces `'a' | string` to `string`. Inferred types have that form, so it is kept as `erased`.
    return { ...compound, erased: once(() => this.#structureAt(node, bindings)) };
  }

  /** Whether only the checker can evaluate it, as for a mapped or conditional type. */
  isComputed(node: ts.TypeNode): boolean {
    const is = this.compiler.syntax;
    if (is.isParenthesizedTypeNode(node)) return this.isComputed(node.type);
    if (is.isTypeOperatorNode(node)) return node.operator !== is.SyntaxKind.ReadonlyKeyword;
    const { MappedType, ConditionalType, IndexedAccessType, TemplateLiteralType, IntrinsicKeyword } = is.SyntaxKind;
    return [MappedType, ConditionalType, IndexedAccessType, TemplateLiteralType, IntrinsicKeyword].includes(node.kind);
  }

  #structureAt(node: ts.Node, bindings: Bindings): Model {
    return this.reader.checked.structure(this.compiler.checker.getTypeAtLocation(node), { bindings, generic: false });
  }

  #unread(node: ts.Node): Model {
    return open(textOf(node).slice(0, LONGEST_TEXT));
  }

  #reference(node: ts.NodeWithTypeArguments, name: ts.Node, bindings: Bindings): Model {
    const { compiler, reader } = this;
    const identifier = lastName(compiler.syntax, name);
    const declarations = identifier ? compiler.declarationsAt(identifier) : [];
    const args = [...(node.typeArguments ?? [])].map((argument) => this.read(argument, bindings));
    const evaluate = (): Model => (reader.isGeneric(node) ? this.#unread(node) : reader.evaluate(node, bindings));
    const model = reader.named(declarations, args, bindings, evaluate) ?? this.#unread(node);
    const isInstance = (model.kind === 'declared' || model.kind === 'alias') && model.args.length > 0;
    if (!isInstance || reader.isGeneric(node)) return model;
    const checked = { ...model, writtenAt: node };
    return isPending(checked) ? reconcile(checked, reader.evaluate(node, bindings)) : checked;
  }

  #compound(node: ts.TypeNode, bindings: Bindings): Model | undefined {
    const is = this.compiler.syntax;
    const read = (each: ts.TypeNode): Model => this.read(each, bindings);
    if (is.isUnionTypeNode(node)) return unionOf([...node.types].map(read));
    if (is.isIntersectionTypeNode(node)) return intersectionOf([...node.types].map(read));
    if (is.isFunctionTypeNode(node) || is.isConstructorTypeNode(node))
      return this.#isPlain(node) ? this.#signature(node, bindings) : undefined;
    if (is.isTypeLiteralNode(node)) {
      const members = [...node.members];
      const isPlain = (each: ts.TypeElement): boolean =>
        nameOf(each) !== undefined &&
        (each.kind === is.SyntaxKind.PropertySignature || (isMethod(is, each) && this.#isPlain(each)));
      const isStringIndex = (each: ts.TypeElement): boolean =>
        is.isIndexSignatureDeclaration(each) && each.parameters[0]?.type?.kind === is.SyntaxKind.StringKeyword;
      if (!members.every((each) => isPlain(each) || isStringIndex(each))) return undefined;
      if (new Set(members.map(nameOf)).size < members.length) return undefined;
      return { kind: 'object', fields: once(() => members.map((member) => this.#field(member, bindings))) };
    }
    return is.isTupleTypeNode(node) ? this.#tuple(node, bindings) : undefined;
  }

  #tuple(node: ts.TupleTypeNode, bindings: Bindings): Model | undefined {
    const is = this.compiler.syntax;
    const parts = [...node.elements].flatMap((element): readonly (Model | undefined)[] => {
      const labelled = is.isNamedTupleMember(element) ? element : undefined;
      const isWrapped = labelled || is.isRestTypeNode(element) || is.isOptionalTypeNode(element);
      const model = this.read(isWrapped ? (element as ts.RestTypeNode).type : element, bindings);
      if (labelled?.questionToken || is.isOptionalTypeNode(element))
        return [form(Form.maybe, unionOf([model, keyword('undefined')]))];
      if (!labelled?.dotDotDotToken && !is.isRestTypeNode(element)) return [model];
      const spread = expanded(model);
      return spread.kind === 'tuple'
        ? spread.parts
        : [spread.kind === 'array' ? form(Form.rest, spread.element) : undefined];
    });
    return parts.every((part) => part !== undefined) ? { kind: 'tuple', parts } : undefined;
  }

  /** A generic signature, or one that asserts, is left to the checker. */
  #isPlain({ type, typeParameters }: ts.SignatureDeclaration): boolean {
    return !typeParameters && !(type && this.compiler.syntax.isTypePredicateNode(type) && type.assertsModifier);
  }

  #signature(node: ts.SignatureDeclaration, bindings: Bindings): Model {
    const { reader } = this;
    const is = this.compiler.syntax;
    const parts = once(() => {
      const parameters = parametersOf(node).flatMap(({ type, questionToken, dotDotDotToken }) => {
        const model = reader.read(type, bindings);
        if (dotDotDotToken) return restParameters(model);
        return questionToken && !isKeyword(model, 'any', 'unknown') ? unionOf([model, keyword('undefined')]) : model;
      });
      const guarded = node.type && is.isTypePredicateNode(node.type) ? node.type.type : undefined;
      const result = guarded ? form(Form.guard, reader.read(guarded, bindings)) : reader.read(node.type, bindings);
      return [...parameters, result];
    });
    const constructs = hasModifier(node, is.SyntaxKind.AbstractKeyword) ? Form.abstractConstructor : Form.constructor;
    return { kind: 'function', head: is.isConstructorTypeNode(node) ? constructs : Form.function, parts };
  }

  #field(member: ts.TypeElement, bindings: Bindings): Field {
    const is = this.compiler.syntax;
    const callable = isMethod(is, member);
    const type = once(() =>
      callable ? this.#signature(member, bindings) : this.reader.read((member as ts.PropertySignature).type, bindings),
    );
    return { name: nameOf(member) ?? '[]', optional: isOptional(is, member), isMethod: callable, type };
  }

  #computed(node: ts.TypeNode, bindings: Bindings): Model {
    const { reader } = this;
    const is = this.compiler.syntax;
    const isGeneric = reader.isGeneric(node) || node.kind === is.SyntaxKind.IntrinsicKeyword;
    if (isGeneric && is.isTypeOperatorNode(node)) return form(Form.keyof, this.read(node.type, bindings));
    const model = isGeneric ? this.#unread(node) : reader.evaluate(node, bindings);
    if (is.isTypeOperatorNode(node) && node.operator === is.SyntaxKind.KeyOfKeyword)
      return { ...model, keysOf: this.read(node.type, bindings) };
    if (!isGeneric && is.isConditionalTypeNode(node)) {
      const parts = [node.checkType, node.trueType, node.falseType].map((part) => this.read(part, bindings));
      return reader.projections.keepMarker({ kind: 'union', parts }, model);
    }
    if (!is.isMappedTypeNode(node) || node.nameType) return model;
    const template = (name: Model): Model | undefined => {
      const field = reader.read(node.type, new Map([...bindings, [node.typeParameter, name]]));
      // `Required<T>` and `Partial<T>` change whether it may be undefined, which only the container can work out.
      return node.questionToken && isForm(field, Form.indexed) && hasParameter(field) ? undefined : field;
    };
    return { ...model, template };
  }

  /** `Deps['db']` is the type that the field was given, with its alias or marker. */
  #indexed(node: ts.IndexedAccessTypeNode, bindings: Bindings): Model {
    const { reader } = this;
    const [object, index] = [this.read(node.objectType, bindings), this.read(node.indexType, bindings)];
    const checked = reader.isGeneric(node) ? undefined : reader.evaluate(node, bindings);
    const { projections } = reader;
    const access = form(Form.indexed, object, index);
    let field = projections.indexed(object, index);
    if (field && checked) {
      // Whether it is optional may have changed on the way, as through `Required<T>`.
      const inner = isTransparent(withoutNullish(field))
        ? partsOf((withoutNullish(field) as { args: Model[] } & Model).args[1]!)
        : [];
      const absent = checked.kind === 'alias' || inner.some(isNullish) ? [] : partsOf(checked).filter(isNullish);
      field = unionOf([reconcile(withoutNullish(field), withoutNullish(checked)), ...absent]);
    }
    const model = field ?? (checked && projections.keepMarker(access, checked));
    if (!model) return access;
    const present = withoutNullish(model);
    const isHelper =
      present.kind === 'alias' &&
      present.args.length > 0 &&
      (!field || (isView(present.name) && isShape(present.args[0]!)));
    const isKept = isShape(present) || isHelper || isListOfShapes(present) || (isOfValue(object) && needsName(present));
    if (!isKept || !(hasKey(object) && expanded(index).kind === 'literal')) return model;
    return unionOf([
      { ...access, meaning: () => present, writtenAt: checked && node },
      ...partsOf(model).filter(isNullish),
    ]);
  }

  #typeOfModule(node: ts.ImportTypeNode, bindings: Bindings): Model {
    const { compiler, reader } = this;
    const checked = reader.evaluate(node, bindings);
    const declarations = compiler.declarationsOf(compiler.checker.getTypeAtLocation(node).getSymbol());
    const module = declarations.find((it) => isModule(compiler.syntax, it));
    return needsName(checked) ? reader.typeOfValue(module, () => checked) : checked;
  }

  /** `typeof x` is the type of `x` where that has a name, and else a name of its own. */
  #typeOf(query: ts.TypeQueryNode | ts.ImportTypeNode, name: ts.EntityName, bindings: Bindings): Model {
    const checked = this.reader.evaluate(query, bindings);
    return query.typeArguments ? checked : this.#typeOfName(name, query, checked, bindings);
  }

  /** `use` is the node that has the type `checked`. */
  #typeOfName(name: ts.EntityName, use: ts.Node, checked: Model, bindings: Bindings): Model {
    const { compiler, reader } = this;
    const is = compiler.syntax;
    const declarations = compiler.declarationsAt(lastName(is, name)!);
    const value =
      declarations.find((it) => isClass(is, it) || is.isVariableDeclaration(it) || is.isFunctionDeclaration(it)) ??
      declarations.find((it) => isModule(is, it));
    const written = reader.projections.expressions.declaredTypeOf(name, use, bindings);
    const isNamed = written && (hasKey(withoutNullish(written)) || withoutNullish(written).kind === 'marker');
    if (isNamed && (!value || !needsName(checked) || written.kind !== 'alias' || !written.computed)) return written;
    if (!value && is.isQualifiedName(name) && (needsName(checked) || isListOfShapes(checked)))
      return this.#member(name, use, checked, bindings);
    if (!value || !needsName(checked) || isClass(is, value)) return checked;
    const own = reader.typeOfValue(value, () => written ?? checked);
    return isNamed ? { ...own, same: written } : own;
  }

  /** `typeof config.db` is `(typeof config)['db']`. */
  #member({ left, right }: ts.QualifiedName, use: ts.Node, checked: Model, bindings: Bindings): Model {
    const object = this.#typeOfName(left, left, this.reader.at(left, bindings), bindings);
    if (!hasKey(object)) return checked;
    return { ...form(Form.indexed, object, literal(right.text)), meaning: () => checked, writtenAt: use };
  }
}

/** Where the type depends on a type parameter, the container finishes this once that is filled in. */
function nonNullable(model: Model): Model {
  const present = withoutNullish(model);
  const isUnfilled = (part: Model): boolean =>
    part.kind === 'parameter' ||
    (hasParameter(part) && (part.kind === 'form' || (part.kind === 'alias' && !!part.pending)));
  if (partsOf(present).some(isUnfilled)) return isForm(present, Form.present) ? present : form(Form.present, present);
  const meaning = expanded(present);
  return withoutNullish(meaning) === meaning ? present : withoutNullish(meaning);
}

/** Drops `{}` and `unknown` from an intersection, since `T & {}` is how `NonNullable<T>` is defined. */
function intersectionOf(all: readonly Model[]): Model {
  const parts = all.filter(
    (part) => !isKeyword(part, 'unknown') && (part.kind !== 'object' || part.fields().length > 0),
  );
  if (all.some((part) => isKeyword(part, 'any')) && !all.some((part) => isKeyword(part, 'never')))
    return keyword('any');
  if (parts.length === 1 && !isKeyword(parts[0]!, 'string', 'number'))
    return all.some((part) => part.kind === 'object') ? nonNullable(parts[0]!) : withoutNullish(parts[0]!);
  // A marker on one part is a marker on the whole: `Named<'id', A> & B`.
  const marker = all.find(isTransparent);
  if (marker) {
    const whole = intersectionOf(all.map((it) => (it === marker ? marker.args[1]! : it)));
    return { ...marker, args: [marker.args[0]!, whole] };
  }
  return { kind: 'intersection', parts: all.flatMap((part) => (part.kind === 'intersection' ? part.parts : part)) };
}
