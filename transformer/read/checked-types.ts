import type ts from 'typescript';
import { Form } from '../../src/types/key.js';
import { withOwnParameters } from './bindings.js';
import type { Compiler } from './compiler.js';
import { keyOf } from './keys.js';
import { compareText, once } from './memo.js';
import { type Bindings, type Field, form, isKeyword, keyword, literal, type Model, open } from './model.js';
import { restParameters, unionOf } from './model.js';
import { hasModifier, isClass, nameNodeOf, nameOf, parametersOf, textOf, typeParametersOf } from './syntax.js';
import type { TypeReader } from './type-reader.js';

const KEYWORDS = [
  'Any',
  'Unknown',
  'Never',
  'Void',
  'Undefined',
  'Null',
  'String',
  'Number',
  'Boolean',
  'BigInt',
] as const;
/**
 * An inferred type can be endless, so reading stops at this depth, and types that differ only below it share a key. A
 * function counts as several levels, since types whose methods return more such types grow very fast.
 */
const DEEPEST = 20;
const COST_OF_FUNCTION = 4;
/** The values of `ElementFlags`, which are the same in every compiler. */
const [OPTIONAL, REST, VARIADIC] = [2, 4, 8];

export interface Context {
  readonly bindings: Bindings;
  /** The type may mention type parameters. A mapped type over one looks empty, so mapped types are not read. */
  readonly generic: boolean;
  readonly depth?: number;
}

/** The part of `TypeReader` that takes the checker's types apart. */
export class CheckedTypes {
  /** A cache by type and depth, for types that mention no type parameter. */
  readonly #known = new Map<ts.Type, Model[]>();

  constructor(
    private readonly compiler: Compiler,
    private readonly reader: TypeReader,
  ) {}

  /** Reads a type, under its alias if the checker remembers one. */
  read(type: ts.Type, context: Context): Model {
    const { depth = 0 } = context;
    if (depth > DEEPEST) return form(Form.deep);
    if (context.generic) return this.#named(type, context);
    if (!this.#known.has(type)) this.#known.set(type, []);
    return (this.#known.get(type)![depth] ??= this.#named(type, context));
  }

  #named(type: ts.Type, context: Context): Model {
    const alias = this.compiler.aliasOf(type);
    const structure = once(() => this.structure(type, context));
    if (!alias) return structure();
    const args = alias.args.map((argument) => this.#below(argument, context));
    const declarations = this.compiler.declarationsOf(alias.symbol);
    return this.reader.named(declarations, args, context.bindings, structure) ?? structure();
  }

  #below(type: ts.Type, context: Context, cost = 1): Model {
    return this.read(type, { ...context, depth: (context.depth ?? 0) + cost });
  }

  /** Reads what a type is made of, ignoring its own alias. Its parts keep theirs. */
  structure(type: ts.Type, context: Context): Model {
    const { compiler } = this;
    const flags = compiler.syntax.TypeFlags;
    const has = (flag: ts.TypeFlags): boolean => (type.flags & flag) !== 0;
    const parts = (): Model[] => compiler.partsOf(type).map((part) => this.#below(part, context));

    if (has(flags.EnumLike)) return this.#declared(type, context);
    const primitive = this.#primitive(type);
    if (primitive) return primitive;
    if (has(flags.UniqueESSymbol)) return this.reader.typeOfValue(this.#declarations(type)[0], () => keyword('symbol'));
    if (has(flags.TemplateLiteral)) {
      const holes = parts();
      const { texts } = type as ts.TemplateLiteralType;
      return form(Form.template, ...texts.flatMap((text, index) => [literal(text), ...holes.slice(index, index + 1)]));
    }
    if (has(flags.StringMapping)) return form(Form.template, literal('*'), literal(type.getSymbol()?.name ?? ''));
    if (has(flags.TypeParameter)) {
      // The type `this` is a parameter whose symbol is the class.
      const own = typeParametersOf(this.#declarations(type)[0] ?? ({} as ts.Node));
      const args = own.map((each) => context.bindings.get(each) ?? open(each.name.text));
      return this.#declared(type, context, args);
    }
    if (has(flags.Intersection)) return { kind: 'intersection', parts: parts() };
    if (has(flags.Union)) return this.#union(parts());
    return has(flags.Object) ? this.#object(type, context) : open('a computed type');
  }

  #declarations(type: ts.Type): readonly ts.Node[] {
    return this.compiler.declarationsOf(type.getSymbol());
  }

  #declared(type: ts.Type, { bindings }: Context, args: readonly Model[] = []): Model {
    return this.reader.named(this.#declarations(type), args, bindings) ?? open(type.getSymbol()?.name ?? 'a type');
  }

  #primitive(type: ts.Type): Model | undefined {
    const flags = this.compiler.syntax.TypeFlags;
    const has = (flag: ts.TypeFlags): boolean => (type.flags & flag) !== 0;
    const { value, intrinsicName } = type as { value?: unknown; intrinsicName?: string };
    if (intrinsicName === 'error' || intrinsicName === 'unresolved') return open('a type that is not found');
    const name = KEYWORDS.find((each) => has(flags[each]));
    if (name) return keyword(name.toLowerCase());
    if (has(flags.StringLiteral | flags.NumberLiteral)) return literal(value as string | number);
    if (has(flags.BooleanLiteral)) return literal((value as boolean | undefined) ?? intrinsicName === 'true');
    if (has(flags.BigIntLiteral)) {
      const { negative, base10Value = value } = value as Partial<ts.PseudoBigInt>;
      return keyword(`${negative ? '-' : ''}${String(base10Value)}n`);
    }
    if (has(flags.ESSymbol)) return keyword('symbol');
    return has(flags.NonPrimitive) ? keyword('object') : undefined;
  }

  #object(type: ts.Type, context: Context): Model {
    const { compiler } = this;
    const { checker, syntax: is } = compiler;
    if (compiler.instanceKind(type)) {
      return checker.isTupleType(type) ? this.#tuple(type, context) : this.#instance(type, context);
    }
    if (context.generic && compiler.isMapped(type)) return open('a mapped type');
    const owner = this.#declarations(type).find((node) => isClass(is, node));
    const members = (): Model => this.#members(type, context);
    return owner ? this.reader.typeOfValue(owner, members) : members();
  }

  #tuple(type: ts.Type, context: Context): Model {
    const { elementFlags, readonly } = this.compiler.tupleOf(type);
    const elements = this.compiler.checker.getTypeArguments(type as ts.TypeReference);
    const parts = elementFlags.map((flags, index) => {
      const element = this.#below(elements[index]!, context);
      if (flags & VARIADIC) return open('a spread type parameter');
      return flags & REST ? form(Form.rest, element) : flags & OPTIONAL ? form(Form.maybe, element) : element;
    });
    return { kind: 'tuple', parts, readonly };
  }

  #instance(type: ts.Type, context: Context): Model {
    const { compiler } = this;
    const is = compiler.syntax;
    const own = this.#declarations(type).find((node) => isClass(is, node) || is.isInterfaceDeclaration(node));
    const count = own ? typeParametersOf(own).length : 0;
    if (count === 0 || compiler.instanceKind(type) === 'plain') return this.#declared(type, context);
    // The checker lists the type arguments of enclosing generic declarations first.
    let outer = 0;
    for (let node = own!.parent; node; node = node.parent) outer += typeParametersOf(node).length;
    const args = compiler.checker.getTypeArguments(type as ts.TypeReference).slice(outer, outer + count);
    const models = args.map((argument) => this.#below(argument, context));
    return this.#declared(type, context, models);
  }

  /** Sorts a union, since compilers order it differently, and turns `E.A | E.B | null` back into `E | null`. */
  #union(parts: readonly Model[]): Model {
    const is = this.compiler.syntax;
    const enumOf = (part: Model): ts.EnumDeclaration | undefined =>
      part.kind === 'declared' ? part.declarations.find(is.isEnumMember)?.parent : undefined;
    const whole = parts.map((part) => {
      const owner = enumOf(part);
      if (!owner || parts.filter((each) => enumOf(each) === owner).length < owner.members.length) return part;
      return this.reader.named([owner], [], new Map())!;
    });
    const byKey = new Map(whole.map((part) => [keyOf(part), part]));
    return unionOf([...byKey].sort(([a], [b]) => compareText(a, b)).map(([, part]) => part));
  }

  /** A function or a constructor where it has one signature and nothing else. Otherwise an object. */
  #members(type: ts.Type, context: Context): Model {
    const { checker, syntax: is } = this.compiler;
    const signatures = [is.SignatureKind.Call, is.SignatureKind.Construct].flatMap((kind): Field | [] => {
      const isCall = kind === is.SignatureKind.Call;
      const all = checker.getSignaturesOfType(type, kind).map((each) => this.#signature(each, isCall, context));
      const model = all.length > 1 ? form(Form.overloads, ...all) : all[0];
      return model ? { name: isCall ? '()' : 'new()', optional: false, type: () => model } : [];
    });
    const fields = once(() => [...signatures, ...this.fieldsOf(type, context)]);
    return signatures.length === 1 && fields().length === 1 ? signatures[0]!.type() : { kind: 'object', fields };
  }

  #signature(signature: ts.Signature, isCall: boolean, outer: Context): Model {
    const { checker, syntax: is } = this.compiler;
    const declaration = this.compiler.declarationOf(signature);
    const parts = once(() => {
      const bindings = declaration ? withOwnParameters(declaration, outer.bindings) : outer.bindings;
      const context = { ...outer, bindings, generic: outer.generic || bindings !== outer.bindings };
      // Nothing ever fills in a signature's own type parameters, so what depends on them is cut off, not an error.
      const read = (type: ts.Type): Model => {
        const model = this.#below(type, context, COST_OF_FUNCTION);
        return !outer.generic && context.generic && keyOf(model).includes(Form.unreadable) ? form(Form.deep) : model;
      };
      const parameters = signature.getParameters().map((parameter) => read(checker.getTypeOfSymbol(parameter)));
      const last = declaration && parametersOf(declaration).at(-1)?.dotDotDotToken ? parameters.pop() : undefined;
      const rest = last ? restParameters(last) : [];
      const returned = read(checker.getReturnTypeOfSignature(signature));
      const guarded = isKeyword(returned, 'boolean') && checker.getTypePredicateOfSignature(signature)?.type;
      return [...parameters, ...rest, guarded ? form(Form.guard, read(guarded)) : returned];
    });
    const owners = declaration ? [declaration, declaration.parent] : [];
    const isAbstract = !isCall && owners.some((node) => hasModifier(node, is.SyntaxKind.AbstractKeyword));
    const head = isCall ? Form.function : isAbstract ? Form.abstractConstructor : Form.constructor;
    return { kind: 'function', head, parts };
  }

  /** A type's properties and index signatures. */
  fieldsOf(type: ts.Type, context: Context): Field[] {
    const { checker, syntax: is } = this.compiler;
    const properties = checker.getPropertiesOfType(type).flatMap((property): Field | [] => {
      if (property.flags & is.SymbolFlags.Prototype) return [];
      // The compiler's own name for a symbol or a #name holds a number that changes from run to run.
      const node = /^(__[@#]|#|\uFFFD)/.test(property.name) ? this.compiler.declarationsOf(property)[0] : undefined;
      const written = node && nameNodeOf(node) && (nameOf(node) ?? textOf(nameNodeOf(node)!));
      return {
        name: written ?? property.name.replace(/^(__@.*)@\d+$/, '$1'),
        optional: (property.flags & is.SymbolFlags.Optional) !== 0,
        isMethod: (property.flags & is.SymbolFlags.Method) !== 0,
        type: once(() => this.#below(checker.getTypeOfSymbol(property), context)),
      };
    });
    const indexes = checker.getIndexInfosOfType(type).map((info): Field => {
      const { type: value, valueType = value, keyType } = info as ts.IndexInfo & { valueType?: ts.Type };
      const index = keyOf(this.#below(keyType, context));
      const name = index === 'string' ? '[]' : `[${index}]`;
      return { name, optional: false, type: once(() => this.#below(valueType, context)) };
    });
    return [...properties, ...indexes];
  }
}
