import type ts from 'typescript';
import { withOwnParameters } from './bindings.js';
import type { Compiler } from './compiler.js';
import { compareText, once } from './memo.js';
import { type Bindings, type Field, keyOf, keyword, type Model, OPEN, unionOf } from './model.js';
import { isClass, nameNodeOf, textOf, typeParametersOf } from './syntax.js';
import type { WrittenTypes } from './written-types.js';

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
/** Type arguments can nest without end. */
const DEEPEST_ARGUMENT = 8;

/** Turns the checker's types into models, for what is not written down or has to be computed. */
export class InferredTypes {
  constructor(
    private readonly compiler: Compiler,
    private readonly written: WrittenTypes,
  ) {}

  /** With `structure`, the alias that the checker remembers for the whole type is passed over. */
  at(node: ts.Node, bindings: Bindings, view: 'name' | 'structure' = 'name'): Model {
    const type = this.compiler.checker.getTypeAtLocation(node);
    return view === 'name' ? this.read(type, bindings) : this.#structure(type, bindings, 0);
  }

  returnOf(method: ts.SignatureDeclaration, bindings: Bindings): Model {
    const { checker } = this.compiler;
    const signature = checker.getSignatureFromDeclaration(method);
    return signature ? this.read(checker.getReturnTypeOfSignature(signature), bindings) : keyword('any');
  }

  read(type: ts.Type, bindings: Bindings, depth = 0): Model {
    if (depth > DEEPEST_ARGUMENT) return keyword('unknown');
    const structure = once(() => this.#structure(type, bindings, depth));
    const alias = this.compiler.aliasOf(type);
    if (!alias) return structure();
    const args = alias.args.map((argument) => this.read(argument, bindings, depth + 1));
    return this.written.named(this.compiler.declarationsOf(alias.symbol), args, bindings, structure) ?? structure();
  }

  #structure(type: ts.Type, bindings: Bindings, depth: number): Model {
    const { compiler } = this;
    const { checker, syntax: is } = compiler;
    const flags = is.TypeFlags;
    const has = (flag: ts.TypeFlags): boolean => (type.flags & flag) !== 0;
    const read = (each: ts.Type): Model => this.read(each, bindings, depth + 1);
    const declarations = (): readonly ts.Node[] => compiler.declarationsOf(type.getSymbol());
    const named = (nodes: readonly ts.Node[], args: readonly Model[] = []): Model =>
      this.written.named(nodes, args, bindings, () => OPEN) ?? keyword('unknown');

    if (has(flags.EnumLike)) return named(declarations());
    const name = KEYWORDS.find((each) => has(flags[each]));
    if (name) return keyword(name.toLowerCase());
    if (has(flags.StringLiteral | flags.NumberLiteral))
      return { kind: 'literal', value: (type as ts.StringLiteralType).value };
    if (has(flags.BooleanLiteral)) {
      const { value, intrinsicName } = type as { value?: boolean; intrinsicName?: string };
      return { kind: 'literal', value: value ?? intrinsicName === 'true' };
    }
    if (has(flags.BigIntLiteral)) return keyword('bigint');
    if (has(flags.ESSymbolLike)) return keyword('symbol');
    if (has(flags.NonPrimitive)) return keyword('object');
    if (has(flags.TemplateLiteral | flags.StringMapping)) {
      return {
        kind: 'intersection',
        parts: [
          keyword('string'),
          { kind: 'literal', value: (type as ts.TemplateLiteralType).texts?.join('*') ?? '*' },
        ],
      };
    }
    if (has(flags.TypeParameter)) {
      // The type `this` is a parameter whose symbol is the class.
      const nodes = declarations();
      return named(
        nodes,
        typeParametersOf(nodes[0] ?? ({} as ts.Node)).map((each) => bindings.get(each) ?? OPEN),
      );
    }
    if (has(flags.Intersection)) return { kind: 'intersection', parts: compiler.partsOf(type).map(read) };
    if (has(flags.Union)) return this.#union(compiler.partsOf(type).map(read));
    if (!has(flags.Object)) return OPEN;

    if (checker.isTupleType(type))
      return { kind: 'tuple', parts: checker.getTypeArguments(type as ts.TypeReference).map(read) };
    const instance = compiler.instanceKind(type);
    if (instance) {
      const nodes = declarations();
      const own = nodes.find((node) => isClass(is, node) || is.isInterfaceDeclaration(node));
      const count = own ? typeParametersOf(own).length : 0;
      if (count === 0 || instance === 'plain') return named(nodes);
      // Before its own arguments come those of the functions around it.
      const outer = outerParameterCount(own!);
      return named(
        nodes,
        checker
          .getTypeArguments(type as ts.TypeReference)
          .slice(outer, outer + count)
          .map(read),
      );
    }
    const [call, ...overloads] = checker.getSignaturesOfType(type, is.SignatureKind.Call);
    if (call && overloads.length === 0) return this.#signature(call, bindings);
    return { kind: 'object', fields: once(() => this.#fields(type, bindings)) };
  }

  /** Compilers order a union differently, and spell out an enum that has company. */
  #union(parts: readonly Model[]): Model {
    const is = this.compiler.syntax;
    const enumOf = (part: Model): ts.EnumDeclaration | undefined =>
      part.kind === 'declared' ? part.declarations.find(is.isEnumMember)?.parent : undefined;
    const whole = parts.map((part) => {
      const owner = enumOf(part);
      if (!owner || parts.filter((each) => enumOf(each) === owner).length < owner.members.length) return part;
      return this.written.named([owner], [], new Map(), () => OPEN)!;
    });
    const byKey = new Map(whole.map((part) => [keyOf(part, 3), part]));
    return unionOf([...byKey].sort(([a], [b]) => compareText(a, b)).map(([, part]) => part));
  }

  #signature(signature: ts.Signature, outer: Bindings): Model {
    const { checker } = this.compiler;
    const parts = once(() => {
      const declaration = this.compiler.declarationOf(signature);
      const bindings = declaration ? withOwnParameters(declaration, outer) : outer;
      const parameters = signature.getParameters().map((parameter) => checker.getTypeOfSymbol(parameter));
      return [...parameters, checker.getReturnTypeOfSignature(signature)].map((type) => this.read(type, bindings));
    });
    return { kind: 'function', parts };
  }

  #fields(type: ts.Type, bindings: Bindings): Field[] {
    const { checker, syntax: is } = this.compiler;
    const properties = checker.getPropertiesOfType(type).map((property): Field => {
      // The compiler's own name for a symbol or a #name holds a number that changes from run to run.
      const node = /^(__[@#]|#)/.test(property.name) ? this.compiler.declarationsOf(property)[0] : undefined;
      return {
        name: node && nameNodeOf(node) ? textOf(nameNodeOf(node)!) : property.name.replace(/^(__@.*)@\d+$/, '$1'),
        optional: (property.flags & is.SymbolFlags.Optional) !== 0,
        type: () => this.read(checker.getTypeOfSymbol(property), bindings),
      };
    });
    const indexes = checker.getIndexInfosOfType(type).map((info): Field => {
      const { type: value, valueType = value } = info as ts.IndexInfo & { valueType?: ts.Type };
      return { name: '[]', optional: false, type: () => this.read(valueType, bindings) };
    });
    return [...properties, ...indexes];
  }
}

function outerParameterCount(declaration: ts.Node): number {
  let count = 0;
  for (let node = declaration.parent; node; node = node.parent) count += typeParametersOf(node).length;
  return count;
}
