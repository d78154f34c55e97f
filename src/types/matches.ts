import { areArgumentsAssignable, isAssignable } from './assignable.js';
import type { Types, Variance } from './facts.js';
import { alternativesOf, isArray, isKeyword, isReadonlyList, isTuple, isTypeQuery, isUnreadable } from './forms.js';
import { isNullish, mentionsDeclaration, primitiveOf } from './forms.js';
import { apply, fill, Form, isNamed, mentionsParameter, parameterIndex, parse } from './key.js';
import type { Type, TypeKey } from './key.js';
import { compose, takesNarrower, takesWider, varianceAt } from './variance.js';

/** How well a provided type fits a wanted one. The lower, the better. */
export const Fit = {
  exact: 0,
  /** The same type, written another way, as through a synonym. */
  identical: 1,
  /** The same but for `readonly` on a list, in the direction that TypeScript allows. */
  compatible: 2,
  /** Through a wildcard in the wanted type, or through a type parameter that is declared `in` or `out`. */
  narrower: 3,
  /** Through a wildcard in the provided type, as `Cache<any>` serves `Cache<User>`. */
  loose: 4,
  /** It depends on a type that the transformer could not read. */
  unknown: 5,
  none: 6,
} as const;
export type Fit = (typeof Fit)[keyof typeof Fit];

export interface Match {
  readonly fit: Fit;
  /** For a generic provided type: the arguments that make it match. An unmentioned parameter leaves a gap. */
  readonly typeArguments?: readonly TypeKey[];
  /** One of those arguments is a wildcard, so the wanted type does not pick a single instantiation. */
  readonly isWild?: boolean;
}

/** The position inside two types that is being compared. */
interface Position {
  readonly variance: Variance | undefined;
  /** Every type parameter on the way here is declared `in` or `out`. */
  readonly declared: boolean;
  readonly depth: number;
  /** The side whose alias was expanded. The other side's is then not, so that two aliases never match. */
  readonly unnamed?: 'provided' | 'wanted';
}

const TOP: Position = { variance: 'out', declared: true, depth: 0 };
const NESTED_EXACTLY: Position = { variance: 'fixed', declared: false, depth: 1 };
/** Aliases may be recursive. */
const MOST_STEPS = 64;
const PROMISE = 'globalThis#Promise';

const worse = (a: Fit, b: Fit): Fit => (a > b ? a : b);
const better = (a: Fit, b: Fit): Fit => (a < b ? a : b);
const ifIdentical = (fit: Fit): Fit => (fit <= Fit.compatible ? worse(fit, Fit.identical) : Fit.none);

/** `T[]` serves `readonly T[]`. In a contravariant position, such as a parameter, it is the other way round. */
function byReadonly(provided: Type, wanted: Type, { variance }: Position): Fit {
  const isAlike = (isArray(provided) && isArray(wanted)) || (isTuple(provided) && isTuple(wanted));
  const isAllowed = variance === undefined || (isReadonlyList(wanted) ? takesNarrower(variance) : takesWider(variance));
  return isAlike && isAllowed ? Fit.compatible : Fit.none;
}

/** Whether both are arrays or both promises, so that comparing their contents decides which is the subtype. */
const holdsAlike = (sub: Type, sup: Type): boolean =>
  isArray(sub)
    ? sub.head === sup.head || sup.head === Form.readonlyArray
    : sub.head === PROMISE && sup.head === PROMISE;

/** One comparison of a provided type with a wanted one. */
class Comparison {
  bound: Type[] = [];
  isWild = false;
  #steps = 0;

  /** With `inferred`, the compiler gave the provided type, and may have forgotten the aliases in it. */
  constructor(
    private readonly types: Types,
    private readonly inferred: boolean,
  ) {}

  compare(provided: Type, wanted: Type, at: Position): Fit {
    const index = parameterIndex(provided);
    if (index !== undefined) return this.#bind(index, wanted);
    // A `Codec<NonNullable<T>>` serves `Codec<Dog>` with `Dog` for `T`.
    if (provided.head === Form.present && mentionsParameter(provided.key) && wanted.head !== Form.present) {
      const mayBeAbsent = alternativesOf(this.types.expand(wanted)).some(isNullish);
      return mayBeAbsent ? Fit.none : this.compare(provided.args[0]!, wanted, at);
    }
    if (provided.key === wanted.key && !mentionsParameter(provided.key))
      return isUnreadable(provided) ? Fit.unknown : Fit.exact;
    if (++this.#steps > MOST_STEPS) return this.#leave(Fit.none);

    const before = this.bound;
    let boundInDoubt: Type[] | undefined;
    for (const way of [this.#byParts, this.#bySynonym, this.#byMeaning, this.#byHeritage]) {
      const fit = way.call(this, provided, wanted, at);
      if (fit < Fit.unknown) return this.#leave(fit);
      if (fit === Fit.unknown) boundInDoubt ??= this.bound;
      this.bound = before;
    }
    const { types } = this;
    if (types.isFormerly(provided, wanted) || types.isFormerly(wanted, provided)) return this.#leave(Fit.identical);
    // The arguments that did match are kept, since a constraint on one of them may still rule the service out.
    this.bound = boundInDoubt ?? before;
    const isUnsettled = (type: Type): boolean => types.isUnsettled(types.resolve(type));
    const isInDoubt = boundInDoubt || (at.depth > 0 && (isUnsettled(provided) || isUnsettled(wanted)));
    return this.#leave(isInDoubt ? Fit.unknown : Fit.none);
  }

  #leave(fit: Fit): Fit {
    this.#steps--;
    return fit;
  }

  #bind(index: number, wanted: Type): Fit {
    const earlier = this.bound[index];
    if (!earlier) this.bound = Object.assign([...this.bound], { [index]: wanted });
    if (!earlier || earlier.key === wanted.key) return Fit.exact;
    if (earlier.key === 'any' || wanted.key === 'any') {
      if (earlier.key === 'any') this.bound = Object.assign([...this.bound], { [index]: wanted });
      return Fit.narrower;
    }
    return ifIdentical(new Comparison(this.types, false).compare(earlier, wanted, NESTED_EXACTLY));
  }

  #byParts(provided: Type, wanted: Type, at: Position): Fit {
    if (provided.head === Form.union || provided.head === Form.intersection) return this.#asSets(provided, wanted, at);
    const { length } = provided.args;
    let fit: Fit = provided.head === wanted.head ? Fit.exact : byReadonly(provided, wanted, at);
    if (length !== wanted.args.length || length === 0) return Fit.none;
    if (provided.head === Form.unreadable) return worse(fit, Fit.unknown);
    for (let index = 0; index < length && fit !== Fit.none; index++) {
      // Two defaults need no comparing once the earlier arguments match, since they are computed from those.
      const follows = fit <= Fit.identical && this.#isDefault(provided, index) && this.#isDefault(wanted, index);
      const isAlike = provided.args[index]!.key === wanted.args[index]!.key || this.bound.length > 0;
      fit = worse(fit, !follows ? this.#argument(provided, wanted, index, at) : isAlike ? Fit.exact : Fit.identical);
    }
    return fit;
  }

  /** Compares unions or intersections in any order: parts are sorted by key, so a synonym can change their order. */
  #asSets(provided: Type, wanted: Type, at: Position): Fit {
    const left = new Set(wanted.head === provided.head ? wanted.args : [wanted]);
    const parameters = provided.args.filter((part) => parameterIndex(part) !== undefined);
    const inner = { ...NESTED_EXACTLY, depth: at.depth + 1 };
    let fit: Fit = Fit.exact;
    for (const part of provided.args.filter((each) => !parameters.includes(each))) {
      const before = this.bound;
      const fits = (other: Type): boolean => {
        this.bound = before;
        return this.compare(part, other, inner) <= Fit.identical;
      };
      const twin = [...left].find(({ key }) => key === part.key) ?? [...left].find(fits);
      if (!twin) return Fit.none;
      if (twin.key !== part.key && !mentionsParameter(part.key)) fit = Fit.identical;
      left.delete(twin);
    }
    if (parameters.length === 1) {
      return left.size === 0
        ? Fit.none
        : worse(fit, this.compare(parameters[0]!, apply(provided.head, [...left]), inner));
    }
    if (parameters.length !== left.size) return Fit.none;
    return [...left].reduce<Fit>((all, part, i) => worse(all, this.compare(parameters[i]!, part, inner)), fit);
  }

  #argument(provided: Type, wanted: Type, index: number, outer: Position): Fit {
    const { types } = this;
    const at: Position = {
      variance: compose(outer.variance, varianceAt(types, wanted, index)),
      declared: outer.declared && (isArray(wanted) || types.parametersOf(wanted.head)[index]?.declared === true),
      depth: outer.depth + 1,
    };
    if (at.variance !== 'either') return this.#argumentAt(provided, wanted, index, at);

    // The whole argument is narrower or the whole is wider. It does not fit if its parts go different ways.
    const before = this.bound;
    const asNarrower = this.#argumentAt(provided, wanted, index, { ...at, variance: 'out' });
    if (asNarrower <= Fit.narrower) return asNarrower;
    const boundAsNarrower = this.bound;
    this.bound = before;
    const asWider = this.#argumentAt(provided, wanted, index, { ...at, variance: 'in' });
    if (asNarrower <= asWider) this.bound = boundAsNarrower;
    return better(asNarrower, asWider);
  }

  #argumentAt(provided: Type, wanted: Type, index: number, at: Position): Fit {
    const { types } = this;
    const [written, theirs] = [provided.args[index]!, wanted.args[index]!];
    // `T` cannot be inferred from `keyof T`, but that can be evaluated once an earlier argument has bound `T`.
    const mine = types.isUnsettled(written) ? fill(written, this.bound) : written;
    if (mentionsParameter(mine.key) && types.isWildcard(wanted, index)) this.isWild = true;
    const before = this.bound;
    const fit = this.compare(mine, theirs, at);
    if (fit <= Fit.narrower) return fit;
    const wild = [this.#byWildcard, this.#byDerivedDefault, this.#byOmission]
      .map((way) => way.call(this, provided, wanted, index, at))
      .reduce(better);
    if (wild < fit) this.bound = before;
    return better(fit, wild);
  }

  #isDefault({ key, args }: Type, index: number): boolean {
    return args[index]!.head === Form.default || index >= (this.types.of(key)?.given ?? Infinity);
  }

  /** `Table<any>` leaves `K = keyof T` open too, so there it takes whatever TypeScript allows. */
  #byDerivedDefault(provided: Type, wanted: Type, index: number, { variance }: Position): Fit {
    const { types } = this;
    if (!types.parametersOf(wanted.head)[index]?.derived || !this.#isDefault(wanted, index)) return Fit.none;
    const isWidened = ({ key }: Type, at: number): boolean =>
      at < index && key !== provided.args[at]!.key && types.isWildcard(wanted, at);
    if (!wanted.args.some(isWidened)) return Fit.none;
    const [mine, theirs] = [fill(provided.args[index]!, this.bound), wanted.args[index]!];
    const [up, down] = [isAssignable(types, mine, theirs), isAssignable(types, theirs, mine)];
    const verdicts = variance === 'out' ? [up] : variance === 'in' ? [down] : [up, down];
    if (variance === 'unused' || verdicts.every(Boolean)) return Fit.narrower;
    const isRuledOut = variance === undefined ? up === false && down === false : verdicts.includes(false);
    return isRuledOut ? Fit.none : Fit.unknown;
  }

  /**
   * A library often infers other arguments than its defaults: mongoose's `model()` gives a `Model<Cat, ...>` that
   * differs from `Model<Cat>`. Only the compiler knows whether that matters, so the fit is `unknown`, not `none`.
   */
  #byOmission(provided: Type, wanted: Type, index: number, { depth }: Position): Fit {
    const isOmitted = this.inferred && depth === 1 && index > 0 && this.#isDefault(wanted, index);
    return isOmitted && areArgumentsAssignable(this.types, provided, wanted) === undefined ? Fit.unknown : Fit.none;
  }

  #byWildcard(provided: Type, wanted: Type, index: number, { variance, depth }: Position): Fit {
    const { types } = this;
    const [mine, theirs] = [types.resolve(provided.args[index]!), types.resolve(wanted.args[index]!)];
    // A generic class as a key stands for all of its instantiations.
    if (parameterIndex(theirs) !== undefined) return Fit.narrower;
    // `any` is assignable to and from everything, except to `never`.
    if (theirs.key === 'any') return mine.key !== 'never' || takesNarrower(variance) ? Fit.narrower : Fit.none;
    if (mine.key === 'any') return theirs.key !== 'never' || takesWider(variance) ? Fit.loose : Fit.none;

    const [isTop, isBottom] = [types.isWidest(wanted, index), theirs.key === 'never'];
    if ((isTop && takesNarrower(variance)) || (isBottom && takesWider(variance))) return Fit.narrower;
    if ((isTop || isBottom) && depth === 1 && types.of(wanted.key)?.takesAll) return Fit.narrower;
    if (types.isWidest(provided, index) && takesWider(variance)) return Fit.loose;
    if (mine.key === 'never' && takesNarrower(variance)) return Fit.loose;
    return isTop && variance === undefined && depth === 1 ? Fit.unknown : Fit.none;
  }

  #bySynonym(provided: Type, wanted: Type, at: Position): Fit {
    const [mine, theirs] = [this.types.resolve(provided), this.types.resolve(wanted)];
    if (mine === provided && theirs === wanted) return Fit.none;
    return worse(Fit.identical, this.compare(mine, theirs, at));
  }

  /** An alias matches the type that it stands for, but not another alias of that type. */
  #byMeaning(provided: Type, wanted: Type, at: Position): Fit {
    const { types } = this;
    const erased = this.inferred ? types.of(wanted.key)?.erased : undefined;
    if (erased !== undefined && this.compare(provided, parse(erased), at) <= Fit.identical) return Fit.identical;
    const theirs = at.unnamed === 'provided' ? undefined : types.meaningOf(wanted);
    // A plain `string` does not serve `type Url = string`, unless it was inferred and may have lost that alias.
    if (theirs && (this.inferred || !isKeyword(theirs))) {
      const before = this.bound;
      const fit = ifIdentical(this.compare(provided, theirs, { ...at, unnamed: 'wanted' }));
      if (fit !== Fit.none) return fit;
      this.bound = before;
    }
    const mine = types.meaningOf(provided);
    if (!mine || isKeyword(mine)) return Fit.none;
    // An inferred type may carry a helper alias that nobody wrote, such as `Prettify<...>`, so that is expanded.
    const isHelper = this.inferred && provided.args.length > 0 && !provided.head.startsWith('globalThis#');
    if (isHelper) return ifIdentical(this.compare(mine, wanted, at));
    if (at.unnamed === 'wanted' || (at.depth === 0 && !mentionsDeclaration(wanted))) return Fit.none;
    return ifIdentical(this.compare(mine, wanted, { ...at, unnamed: 'provided' }));
  }

  #byHeritage(provided: Type, wanted: Type, { variance, declared, depth }: Position): Fit {
    if (depth === 0 || !declared || mentionsParameter(provided.key)) return Fit.none;
    const holds =
      (variance === 'out' && this.#isSubtype(provided, wanted)) ||
      (variance === 'in' && this.#isSubtype(wanted, provided));
    return holds ? Fit.narrower : Fit.none;
  }

  /** Goes by `extends` and `implements`. Having the same members is not enough. */
  #isSubtype(sub: Type, sup: Type): boolean {
    const { types } = this;
    if (++this.#steps > MOST_STEPS) return !this.#leave(Fit.none);
    const [narrow, wide] = [types.expand(sub), types.expand(sup)];
    const isOrExtends = (a: Type, b: Type): boolean =>
      this.compare(a, b, { ...TOP, depth: 0 }) <= Fit.narrower || this.#isSubtype(a, b);
    let holds: boolean;
    if (narrow.head === Form.union || narrow.head === Form.oneOf)
      holds = narrow.args.every((part) => isOrExtends(part, sup));
    else if (wide.head === Form.union) holds = alternativesOf(wide).some((part) => isOrExtends(sub, part));
    else if (wide.head === Form.intersection) holds = wide.args.every((part) => isOrExtends(sub, part));
    else if (narrow.head === Form.intersection) holds = narrow.args.some((part) => isOrExtends(part, sup));
    else if (holdsAlike(narrow, wide)) holds = this.#isSubtype(narrow.args[0]!, wide.args[0]!);
    else {
      const isNamedValue = isTypeQuery(sub.head) && isNamed(narrow);
      const bases = [...(isNamedValue ? [narrow] : []), ...types.basesOf(narrow)];
      holds = primitiveOf(narrow) === sup.key || bases.some((base) => this.compare(base, sup, TOP) <= Fit.narrower);
    }
    this.#steps--;
    return holds;
  }
}

/**
 * Whether a service that provides one type serves someone who asks for another. This is the one rule of matching:
 * autowiring, collections, decoration, `autoconfigure`, `bind`, `get` and events all come here.
 */
export function matches(types: Types, provided: TypeKey, wanted: TypeKey, inferred = false): Match | undefined {
  const comparison = new Comparison(types, inferred);
  const fit = comparison.compare(parse(provided), parse(wanted), TOP);
  if (fit === Fit.none) return undefined;
  if (!mentionsParameter(provided)) return { fit };
  const typeArguments = comparison.bound.map((type) => types.canonical(type).key);
  return { fit, typeArguments, isWild: comparison.isWild };
}

/** Whether a service that provides all of these types is of the wanted one, which may be made of several. */
export function satisfies(types: Types, provided: readonly TypeKey[], wanted: TypeKey, inferred = false): boolean {
  if (provided.includes(wanted)) return true;
  const fits = (key: TypeKey): boolean =>
    parameterIndex(parse(key)) === undefined && (matches(types, key, wanted, inferred)?.fit ?? Fit.none) < Fit.unknown;
  if (provided.some(fits)) return true;
  const { kind, parts = [] } = types.compositionOf(parse(wanted)) ?? {};
  const has = ({ key }: Type): boolean => satisfies(types, provided, key, inferred);
  return parts.length > 0 && (kind === 'all' ? parts.every(has) : parts.some(has));
}
