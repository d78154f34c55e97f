import type ts from 'typescript';
import type { Product } from '../../src/annotations/record-format.js';
import { isTypeQuery } from '../../src/types/forms.js';
import { Form } from '../../src/types/key.js';
import { hasKey, keyOf } from './keys.js';
import { compareText, sortedSet } from './memo.js';
import { alternativesOf, type Bindings, chainOf, type Declared, expanded, form, isKeyword } from './model.js';
import { isNullish, isOpen, isPromise, type Model, NO_BINDINGS, partsOf, unionOf, withoutMarker } from './model.js';
import { withoutNullish, withoutPresent } from './model.js';
import type { Analysis } from './analysis.js';

const DEEPEST = 8;
const PROMISE_MEMBERS = ['then', 'catch', 'finally'];

/** What a method gives once it is awaited. */
export interface Result {
  /** Without `undefined` and `null`. */
  readonly type: Model;
  readonly async: boolean;
  readonly optional: boolean;
  /** For a method with no annotation: the checker's view of `type`. */
  readonly checked?: { readonly model: Model; readonly type: ts.Type; readonly method: ts.SignatureDeclaration };
}

/** Unwraps promises. An alias is expanded only if it stands for a promise. */
function awaited(model: Model, depth = 0): Model {
  const parts = partsOf(withoutMarker(model)).map((part) => {
    if (depth > DEEPEST) return part;
    if (isPromise(part)) return awaited(part.args[0]!, depth + 1);
    return part.kind === 'alias' && alternativesOf(part).some(isPromise) ? awaited(expanded(part), depth + 1) : part;
  });
  if (parts.length === 1) return parts[0]!;
  return unionOf([...new Map(parts.flatMap(partsOf).map((part) => [keyOf(part), part])).values()]);
}

/** The types that all lists share. `Handler<A>` in one and `Handler<B>` in another give `Handler<OneOf<A, B>>`. */
function sharedBy([first = [], ...others]: readonly (readonly Model[])[]): Model[] {
  return first.flatMap((type): Model | [] => {
    if (others.every((list) => list.some((it) => keyOf(it) === keyOf(type)))) return type;
    const isSameGeneric = (it: Model): it is Declared => it.kind === 'declared' && it.name === (type as Declared).name;
    const instances = [type, ...others.map((list) => list.find(isSameGeneric))];
    if (!instances.every((it) => it !== undefined && isSameGeneric(it))) return [];
    const args = instances[0]!.args.map((_, index) => {
      const byKey = new Map(instances.map(({ args }) => [keyOf(args[index]!), args[index]!]));
      const each = [...byKey.keys()].sort(compareText).map((key) => byKey.get(key)!);
      return each.length === 1 ? each[0]! : form(Form.oneOf, ...each);
    });
    return { ...instances[0]!, args, given: undefined, writtenAt: undefined };
  });
}

/** Reads what methods return, and which types a factory's result provides. */
export class Products {
  constructor(private readonly analysis: Analysis) {}

  resultOf(method: ts.SignatureDeclaration, bindings: Bindings): Result {
    const { types, compiler } = this.analysis;
    const { checker } = compiler;
    const written = method.type && types.read(method.type, bindings);
    if (written && isKeyword(written, 'void')) return { type: withoutNullish(written), async: false, optional: true };
    const returnType = checker.getReturnTypeOfSignature(checker.getSignatureFromDeclaration(method)!);
    const returned = written ?? types.of(returnType, method, bindings);
    const isThenable = (part: Model): boolean => this.analysis.shapes.hasMember(part, 'then');

    let [type, whole] = [awaited(returned), checker.getAwaitedType(returnType) ?? returnType];
    let async = alternativesOf(returned).some(isPromise);
    if (whole !== returnType && partsOf(type).some(isThenable)) {
      const settled = types.of(whole, method, bindings);
      // A thenable that resolves to nothing, such as one that only signals readiness, is itself the product.
      if (async || !isKeyword(withoutNullish(settled), 'never', 'unknown')) [type, async] = [settled, true];
      else whole = returnType;
    }
    const optional = alternativesOf(type).some(isNullish);
    const present = withoutPresent(withoutNullish(withoutMarker(withoutNullish(type))));
    if (written) return { type: present, async, optional };
    const named = types.projections.expressions.returnedBy(method, whole, bindings);
    const isBetter = named && (hasKey(named) || named.kind === present.kind) && named.kind !== 'keyword';
    const checked = { model: present, type: checker.getNonNullableType(whole), method };
    return { type: isBetter ? named : present, async, optional, checked };
  }

  /** `add` is called with every type that the product's keys are made from. */
  productOf({ type, optional, checked }: Result, add: (model: Model) => void): Product {
    const { shapes, sources } = this.analysis;
    const isInferred = checked?.model === type;
    const isValue = checked !== undefined && type.kind === 'alias' && isTypeQuery(type.name);
    // `{}` or a written keyword is too general to match an alias by. An inferred `string` may have been an alias.
    const isDistinctive =
      type.kind === 'keyword' ? isInferred && isKeyword(type, 'string', 'number') : keyOf(type) !== Form.object;
    const unnamed = isValue ? expanded(type) : !hasKey(type) && isDistinctive ? type : undefined;
    const declared = hasKey(type) ? [type, ...shapes.ancestorsOf(type)] : [];
    const implied = this.#typesOf(type, 0).filter(
      (each) => ![...declared, type].some((it) => keyOf(it) === keyOf(each)),
    );
    const elements =
      hasKey(type) && !(isInferred && type.kind === 'alias' && type.args.length > 0) ? [] : this.#elementsOf(type);
    [...declared, ...implied, ...elements, ...(unnamed ? [unnamed] : [])].forEach(add);

    const erased =
      checked?.model.kind === 'declared' && keyOf(checked.model) !== keyOf(type) ? checked.model : undefined;
    const shape = shapes.shapeOf(type);
    return {
      key: hasKey(type) ? keyOf(type) : undefined,
      provides: hasKey(type) ? shape.provides : undefined,
      members: shape.members,
      unnamed: unnamed && keyOf(unnamed),
      implied: sortedSet(implied.map(keyOf)),
      erased: erased && keyOf(erased),
      inferred: isInferred || undefined,
      ...(checked &&
        (isInferred || unnamed) &&
        sources.ofResult(checked.method, checked.type, !isInferred && !isValue)),
      elements: sortedSet(elements.map(keyOf)),
      optional: optional || undefined,
      witness: shapes.requiredOf(type)?.find((name) => !PROMISE_MEMBERS.includes(name)),
    };
  }

  /** All types that such a value has: its own, its bases, both sides of `&`, and what both sides of `|` share. */
  #typesOf(model: Model, depth: number): Model[] {
    if (depth > DEEPEST || model.kind === 'keyword' || model.kind === 'literal') return [];
    const below = (each: Model): Model[] => this.#typesOf(withoutMarker(each), depth + 1);
    const found = [model, ...this.analysis.shapes.ancestorsOf(model)];
    for (const each of chainOf(model)) {
      if (each.kind === 'alias' && each.name === 'globalThis#Readonly') return [...found, ...below(each.args[0]!)];
      if (each.kind === 'intersection') found.push(...each.parts.flatMap(below));
      else if (each.kind === 'declared' && each !== model) found.push(...below(each));
      else if (each.kind === 'union') {
        found.push(...sharedBy(each.parts.filter((part) => !isNullish(part)).map(below)));
      }
    }
    return found.filter((each) => keyOf(each) !== Form.object && (hasKey(each) || !isOpen(each)));
  }

  #elementsOf(type: Model): Model[] {
    const list = expanded(type);
    if (list.kind !== 'array' && list.kind !== 'tuple') return [];
    const parts =
      list.kind === 'array'
        ? [list.element]
        : list.parts.map((it) => (it.kind === 'form' && !hasKey(it) ? it.args[0]! : it));
    return this.#typesOf(withoutNullish(withoutMarker(unionOf(parts))), 0);
  }

  /**
   * The aliases of a product that the file declares or imports. `get(idOf<Config>())` works only for names that some
   * record mentions, and such an alias is most likely found beside the factory.
   */
  namesFor(type: Model, source: ts.SourceFile): Model[] {
    const { compiler, types } = this.analysis;
    const is = compiler.syntax;
    if (type.kind === 'declared') return [];
    const files = new Set([source, ...(type.kind === 'alias' ? [type.declarations[0]!.getSourceFile()] : [])]);
    for (const file of files) if (file !== source) this.analysis.packages.inputs.readWhole.add(file.fileName);
    const aliases = [...files].flatMap((file) =>
      (file.isDeclarationFile ? [] : [...file.statements]).flatMap((node): readonly ts.Node[] => {
        const named = is.isImportDeclaration(node) ? node.importClause?.namedBindings : undefined;
        return named && is.isNamedImports(named)
          ? named.elements.flatMap(({ name }) => compiler.declarationsAt(name))
          : [node];
      }),
    );
    const own = new Set(chainOf(type).map(keyOf));
    return aliases
      .filter(
        (node) => is.isTypeAliasDeclaration(node) && !node.typeParameters && !node.getSourceFile().isDeclarationFile,
      )
      .flatMap((node) => types.named([node], [], NO_BINDINGS) ?? [])
      .filter((alias) => alias.kind === 'alias' && chainOf(alias).some((each) => own.has(keyOf(each))));
  }
}
