import type { Types } from './facts.js';
import { isArray, isCallable, isKeyword, isNullish, isReadonlyList, isShape, isTuple, primitiveOf } from './forms.js';
import { apply, Form, isNamed, parameterIndex, parse, stringOf, type Type } from './key.js';
import { varianceAt } from './variance.js';

/** Undefined where the records do not tell. */
export type Verdict = boolean | undefined;

const DEEPEST = 12;
const BOOLEAN = apply(Form.union, [parse('true'), parse('false')]);
/** The prototypes that hold the members of primitives. */
const PROTOTYPES: Readonly<Record<string, object>> = {
  string: String.prototype,
  number: Number.prototype,
  boolean: Boolean.prototype,
  bigint: BigInt.prototype,
  symbol: Symbol.prototype,
};

function every<T>(items: readonly T[], test: (item: T, index: number) => Verdict): Verdict {
  let verdict: Verdict = true;
  for (const [index, item] of items.entries()) {
    const each = test(item, index);
    if (each === false) return false;
    verdict &&= each;
  }
  return verdict;
}

const not = (verdict: Verdict): Verdict => (verdict === undefined ? undefined : !verdict);
const some = <T>(items: readonly T[], test: (item: T) => Verdict): Verdict => not(every(items, (it) => not(test(it))));

/**
 * TypeScript's assignability, as far as the facts in records allow. Matching is nominal, so this never chooses a
 * provider. It only rules one out: when an argument breaks a constraint, or a reference has the wrong type.
 */
class Assignability {
  readonly #assumed = new Set<string>();

  constructor(private readonly types: Types) {}

  check(from: Type, to: Type): Verdict {
    const pair = `${from.key} ${to.key}`;
    if (this.#assumed.has(pair)) return true;
    if (this.#assumed.size >= DEEPEST) return undefined;
    this.#assumed.add(pair);
    const verdict = from.key === to.key && !this.#isUnknown(from) ? true : this.#expanded(from, to);
    this.#assumed.delete(pair);
    return verdict;
  }

  #isUnknown(type: Type): boolean {
    return type.head === Form.deep || parameterIndex(type) !== undefined || this.types.isUnsettled(type);
  }

  #expanded(source: Type, target: Type): Verdict {
    const [from, to] = [this.types.expand(source), this.types.expand(target)];
    if (to.key === 'any' || to.key === 'unknown' || from.key === 'never') return true;
    if (from.key === 'any') return to.key !== 'never';
    if (this.#isUnknown(from) || this.#isUnknown(to)) return undefined;
    if (from.key === to.key) return true;
    if (from.key === 'boolean' && to.head === Form.union) return this.check(BOOLEAN, to);
    if (from.head === Form.union || from.head === Form.oneOf) return every(from.args, (part) => this.check(part, to));
    if (to.head === Form.intersection) return every(to.args, (part) => this.check(from, part));
    if (to.head === Form.union) return some(to.args, (part) => this.check(from, part));
    if (from.head === Form.intersection) {
      const byOne = some(from.args, (part) => this.check(part, to));
      return byOne || (this.types.fieldsOf(to) && !this.types.of(to.head)?.nominal ? this.#fields(from, to) : byOne);
    }
    if (from.key === 'unknown' || to.key === 'never') return false;
    if (isNullish(from) || isNullish(to)) return from.key === 'undefined' && to.key === 'void';
    // An alias whose meaning no record gives could be anything.
    if ([from, to].some((type) => isNamed(type) && !this.types.fieldsOf(type) && !this.types.of(type.head)?.nominal))
      return this.#declared(from, to) || undefined;
    return this.#simple(from, to);
  }

  #primitiveOf(type: Type): string | undefined {
    if (Object.hasOwn(PROTOTYPES, type.key)) return type.key;
    return primitiveOf(type) ?? this.types.basesOf(type).find(isKeyword)?.key;
  }

  #simple(from: Type, to: Type): Verdict {
    const primitive = this.#primitiveOf(from);
    if (to.key === Form.object) return true;
    if (to.key === 'object') return primitive === undefined;
    if (isKeyword(to)) return primitive === to.key;
    if (to.head === Form.template) return primitive === 'string' && from.key !== 'string' ? undefined : false;
    if (primitiveOf(to)) return false;
    if (isArray(to) || isTuple(to)) return this.#list(from, to);
    if (isCallable(to)) return this.#callable(from, to);
    if (to.head === Form.overloads) return primitive ? false : undefined;
    const declared = this.#declared(from, to);
    if (declared !== undefined) return declared;
    if (this.types.of(to.head)?.nominal) return primitive === 'number' && this.#primitiveOf(to) ? undefined : false;
    return this.#fields(from, to);
  }

  #list(from: Type, to: Type): Verdict {
    if (!isArray(from) && !isTuple(from)) {
      const base = this.types.basesOf(from).find(isArray);
      return base ? this.check(base, to) : false;
    }
    if (isReadonlyList(from) && !isReadonlyList(to)) return false;
    const isFixed = ({ args }: Type): boolean => args.every(({ head }) => head !== Form.maybe && head !== Form.rest);
    if (!isFixed(from) || !isFixed(to)) return undefined;
    if (isArray(to)) return every(from.args, (element) => this.check(element, to.args[0]!));
    return (
      isTuple(from) && from.args.length === to.args.length && every(from.args, (it, i) => this.check(it, to.args[i]!))
    );
  }

  #callable(from: Type, to: Type): Verdict {
    if (!isCallable(from)) {
      const fields = this.types.fieldsOf(from);
      const isPlain = fields ? !fields.some(({ args }) => args[0]!.key.endsWith('()"')) : from.head !== Form.overloads;
      return isPlain ? false : undefined;
    }
    if (from.head !== to.head && (from.head !== Form.constructor || to.head !== Form.abstractConstructor)) return false;
    const [result, wanted] = [from.args.at(-1)!, to.args.at(-1)!];
    const offered = to.args.slice(0, -1);
    const takesAnything = offered.length === 1 && /^Rest<(Array<)?(any|never)>+$/.test(offered[0]!.key);
    const parameters = every(takesAnything ? [] : from.args.slice(0, -1), (parameter, index) => {
      const argument = offered[index];
      if (!argument || [parameter, argument].some(({ head }) => head === Form.rest)) return undefined;
      // A key does not tell methods, whose parameters are bivariant, from functions. So the reverse is "unknown".
      return this.check(argument, parameter) || (this.check(parameter, argument) === false ? false : undefined);
    });
    return every([parameters, wanted.key === 'void' || this.check(result, wanted)], (verdict) => verdict);
  }

  /** Compares by `extends` and `implements`. Undefined where `from` has no declared relation to `to`. */
  #declared(from: Type, to: Type): Verdict {
    const related = [from, ...this.types.basesOf(from)].filter(({ head }) => head === to.head && isNamed(to));
    return related.length === 0 ? undefined : some(related, (type) => this.sameHead(type, to));
  }

  sameHead(from: Type, to: Type): Verdict {
    return every(to.args, (theirs, index) => {
      const mine = from.args[index] ?? theirs;
      const variance = varianceAt(this.types, to, index);
      if (variance === 'unused' || mine.key === theirs.key) return true;
      const [up, down] = [this.check(mine, theirs), this.check(theirs, mine)];
      if (variance === 'out' || variance === 'in') return variance === 'out' ? up : down;
      if (variance !== undefined) return (variance === 'either' ? some : every)([up, down], (verdict) => verdict);
      return up === down ? up : undefined;
    });
  }

  #fields(from: Type, to: Type): Verdict {
    const { types } = this;
    const wanted = types.fieldsOf(to);
    if (!wanted) return undefined;
    const isList = isArray(from) || isTuple(from);
    const builtIn = isList ? Array.prototype : isCallable(from) ? Function : PROTOTYPES[this.#primitiveOf(from) ?? ''];
    const offered = builtIn || from.key === 'object' ? [] : types.fieldsOf(from);
    if (!offered) return undefined;
    const nameOf = (field: Type): string => stringOf(field.args[0]!)!;
    // TypeScript's weak type rule: a type with only optional fields needs a value that has at least one of them.
    const isWeak = wanted.length > 0 && wanted.every(({ head }) => head === Form.optionalField);
    const has = (name: string): boolean => !!types.fieldNamed(offered, name) || (!!builtIn && name in builtIn);
    if (isWeak && (offered.length > 0 || builtIn) && !wanted.map(nameOf).some(has)) return false;

    return every(wanted, (field) => {
      const [name, type] = [nameOf(field), field.args[1]!];
      const own = types.fieldNamed(offered, name);
      if (own) return (own.head === Form.field || field.head !== Form.field) && this.check(own.args[1]!, type);
      if (name === '[]') return this.#index(from, offered, type);
      if (/^[[(]|\)$/.test(name) || has(name) || name in Object.prototype) return undefined;
      return field.head === Form.optionalField;
    });
  }

  /** An object type has an index signature implicitly. A class or an interface does not. */
  #index(from: Type, fields: readonly Type[], element: Type): Verdict {
    if (this.#primitiveOf(from)) return false;
    if (element.key === 'any') return true;
    if (from.head === Form.intersection) return undefined;
    return isShape(from) && every(fields, ({ args }) => this.check(args[1]!, element));
  }
}

export const isAssignable = (types: Types, from: Type, to: Type): Verdict => new Assignability(types).check(from, to);

/** Compares the type arguments of two instantiations of one generic type. */
export const areArgumentsAssignable = (types: Types, from: Type, to: Type): Verdict =>
  new Assignability(types).sameHead(from, to);
