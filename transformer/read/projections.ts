import type ts from 'typescript';
import { isInstalled } from '../../src/base/module-paths.js';
import { Form } from '../../src/types/key.js';
import { bind, ownParameters } from './bindings.js';
import type { Compiler } from './compiler.js';
import { Expressions } from './expressions.js';
import { Heritage } from './heritage.js';
import { describe, keyOf } from './keys.js';
import { type Alias, chainOf, childrenOf, type Declared, expanded, type Field, form, isForm } from './model.js';
import { isNullish, isPromise, isTransparent, keyword, literal, type Model, NO_BINDINGS, open } from './model.js';
import { partsOf, unionOf, withoutMarker, withoutNullish } from './model.js';
import { type Parameter, Signatures } from './signatures.js';
import {
  hasModifier,
  hasSignature,
  instanceMembersOf,
  isClass,
  isMethod,
  isOptional,
  nameOf,
  typeParametersOf,
} from './syntax.js';
import type { TypeReader } from './type-reader.js';

const DEEPEST = 16;
/** How far into the fields of a type a hidden marker is looked for. */
const DEEPEST_MARKER = 3;

const asElement = ({ type, optional, rest, node }: Parameter): Model => {
  const list = expanded(type);
  if (rest) return form(Form.rest, list.kind === 'array' ? list.element : type);
  return { ...(optional ? form(Form.maybe, unionOf([type, keyword('undefined')])) : type), declaration: node };
};

/**
 * Follows a type into its parts by their declarations: a field, a parameter, a result. The checker would give the same
 * type, but without the marker or the alias that was written there.
 */
export class Projections {
  readonly heritage: Heritage;
  readonly signatures: Signatures;
  readonly expressions: Expressions;

  constructor(
    private readonly compiler: Compiler,
    private readonly reader: TypeReader,
  ) {
    this.heritage = new Heritage(compiler, reader);
    this.signatures = new Signatures(compiler, reader, this.heritage);
    this.expressions = new Expressions(compiler, reader);
  }

  /** Evaluates `Object[Index]` from declarations. Undefined where they are not enough. */
  indexed(object: Model, index: Model): Model | undefined {
    const [list, name] = [expanded(withoutMarker(object)), expanded(index)];
    const isNumber = name.kind === 'literal' ? typeof name.value === 'number' : keyOf(name) === 'number';
    if (list.kind === 'array' && isNumber) return list.element;
    if (name.kind !== 'literal') return undefined;
    if (list.kind !== 'tuple') return this.propertyOf(object, String(name.value));
    const element = list.parts.some((part) => isForm(part, Form.rest)) ? undefined : list.parts[Number(name.value)];
    return element && isForm(element, Form.maybe) ? element.args[0] : element;
  }

  propertyOf(object: Model, name: string, depth = 0): Model | undefined {
    const model = withoutMarker(object);
    const inner = (part: Model | undefined): Model | undefined =>
      part && depth < DEEPEST ? this.propertyOf(part, name, depth + 1) : undefined;
    const ofField = (field: Field | undefined): Model | undefined =>
      field && (field.optional ? unionOf([field.type(), keyword('undefined')]) : field.type());
    if (model.template) return model.template(literal(name));
    switch (model.kind) {
      case 'object':
        return ofField(model.fields().find((field) => field.name === name));
      case 'intersection': {
        // A mapped type answers for any name, so only the checker can tell which part has the field.
        const found = model.parts.flatMap((part) => inner(part) ?? []).filter((part) => !isForm(part, Form.indexed));
        return found.length === 1 ? found[0] : undefined;
      }
      case 'alias':
      case 'form': {
        const body = model.kind === 'alias' ? model.body : undefined;
        // What the checker made of a computed type has lost its markers.
        if (body?.kind === 'open' && !body.template && this.#markersIn(model, 0).length > 0) return undefined;
        return inner(body) ?? inner(model.same ?? model.meaning?.());
      }
      case 'declared':
        return this.#member(model, name, inner);
      default:
        return undefined;
    }
  }

  #member(model: Declared, name: string, inner: (base: Model) => Model | undefined): Model | undefined {
    const { compiler, reader } = this;
    const is = compiler.syntax;
    const bindings = bind(model.declarations, model.args);
    const [member, ...overloads] = model.declarations
      .flatMap((node) => instanceMembersOf(is, node))
      .filter((each) => nameOf(each) === name && !is.isSetAccessorDeclaration(each));
    if (!member) {
      const bases = model.declarations.flatMap((node) => this.heritage.extendedBy(node, bindings));
      return bases.map(inner).find(Boolean);
    }
    const callable = isMethod(is, member);
    const written = callable || overloads.length > 0 ? undefined : (member as ts.PropertySignature).type;
    const type = written
      ? reader.unlessCircular(written, () => reader.read(written, bindings))
      : reader.at(member, bindings);
    if (!type) return undefined;
    return isOptional(is, member) ? unionOf([type, keyword('undefined')]) : type;
  }

  /** Evaluates `Parameters`, `ConstructorParameters`, `ReturnType` and `Awaited` from declarations. */
  throughUtility({ name, args: [subject] }: Alias): Model | undefined {
    if (!subject || !name.startsWith('globalThis#')) return undefined;
    const is = this.compiler.syntax;
    const chain = chainOf(subject);
    const values = chain.flatMap((each) => (each.kind === 'alias' && each.computed ? each.declarations : []));
    const signature = chain.at(-1)!;
    const parts = signature.kind === 'function' && values.length === 0 ? signature.parts() : undefined;
    const callable = values.map((value) => this.#functionIn(value)).find(Boolean);
    switch (name.slice('globalThis#'.length)) {
      case 'ConstructorParameters': {
        const node = values.find((value) => isClass(is, value));
        if (!node) return undefined;
        const unfilled = ownParameters(node).map(() => open('a type parameter'));
        const { parameters } = this.signatures.ofConstructor({ ...this.reader.ownType(node), args: unfilled });
        return { kind: 'tuple', parts: parameters.map(asElement) };
      }
      case 'Parameters':
        if (callable) return { kind: 'tuple', parts: this.signatures.ofMethod(callable, NO_BINDINGS).map(asElement) };
        return parts?.some((part) => isTransparent(withoutNullish(part)))
          ? { kind: 'tuple', parts: parts.slice(0, -1) }
          : undefined;
      case 'ReturnType':
        return callable ? this.expressions.writtenResultOf(callable, NO_BINDINGS) : parts?.at(-1);
      case 'Awaited':
        if (signature.kind === 'declared' && !this.propertyOf(signature, 'then')) return subject;
        return isPromise(signature) && !isPromise(expanded(signature.args[0]!)) ? signature.args[0] : undefined;
      default:
        return undefined;
    }
  }

  /** The signature of a function, or of a variable that holds one, unless it is generic or overloaded. */
  #functionIn(value: ts.Node): ts.SignatureDeclaration | undefined {
    const { compiler } = this;
    const is = compiler.syntax;
    const node = is.isVariableDeclaration(value) ? (value.type ?? value.initializer) : value;
    if (!node || typeParametersOf(node).length > 0) return undefined;
    if (is.isFunctionDeclaration(node)) {
      const overloads = node.name ? compiler.declarationsAt(node.name).filter(is.isFunctionDeclaration) : [];
      return overloads.length > 1 ? undefined : node;
    }
    return is.isArrowFunction(node) || is.isFunctionExpression(node) || is.isFunctionTypeNode(node) ? node : undefined;
  }

  /** The markers in a type's arguments, and in their fields. */
  #markersIn(model: Model, depth: number): Model[] {
    if (isTransparent(model)) return [model];
    if (depth > DEEPEST_MARKER) return [];
    const is = this.compiler.syntax;
    const within: Model[] = model.kind === 'function' ? [] : [...childrenOf(model)];
    if (model.kind === 'alias' && !model.computed && model.body) within.push(model.body);
    if (model.kind === 'declared' && !isInstalled(model.declarations[0]!.getSourceFile().fileName)) {
      const bindings = bind(model.declarations, model.args);
      for (const node of model.declarations) {
        const fields = instanceMembersOf(is, node).filter((each) => !hasModifier(each, is.SyntaxKind.PrivateKeyword));
        const types = fields.flatMap((each) => (hasSignature(each) ? [] : ((each as ts.PropertySignature).type ?? [])));
        within.push(...types.map((type) => this.reader.written.read(type, bindings)));
        within.push(...this.heritage.extendedBy(node, bindings));
      }
    }
    return within.flatMap((each) => this.#markersIn(each, each.kind === 'union' ? depth : depth + 1));
  }

  /**
   * The checker drops markers when it computes `result` from `source`. A marker that was a direct argument is put back.
   * One that was nested deeper may or may not be meant for the result, so the type becomes unreadable.
   */
  keepMarker(source: Model, result: Model): Model {
    const present = withoutNullish(result);
    const fits = (marker: Model): boolean => keyOf(withoutNullish(withoutMarker(marker))) === keyOf(present);
    if (present.kind === 'object' || present.kind === 'function' || !this.#markersIn(source, 0).some(fits))
      return result;
    const direct = [...new Set(childrenOf(source).flatMap(partsOf).filter(fits))];
    const [marker] = direct;
    if (direct.length !== 1 || !isTransparent(marker!))
      return { kind: 'open', text: describe(source), hidesMarker: true };
    return unionOf([{ ...marker, args: [marker.args[0]!, present] }, ...partsOf(result).filter(isNullish)]);
  }
}
