import { evaluate, mayBeComputed } from './evaluate.js';
import { isArray, isNullish, isView } from './forms.js';
import { apply, fill, Form, isNamed, parse, print, stringOf, type Type, type TypeKey } from './key.js';

/**
 * `out`: `X<Sub>` is assignable to `X<Super>`. `in`: the reverse. `either`: both, as when the type parameter appears
 * only in the parameters of methods. `fixed`: neither. `unused`: any two instantiations are assignable.
 */
export type Variance = 'out' | 'in' | 'either' | 'fixed' | 'unused';

export interface TypeParameter {
  /** Left out where the transformer could not tell. */
  readonly variance?: Variance;
  /** The variance is written, with `in` or `out`. */
  readonly declared?: true;
  readonly constraint?: TypeKey;
  readonly default?: TypeKey;
  /** Its default is computed from an earlier parameter, as in `K = keyof T`. */
  readonly derived?: true;
}

/**
 * What a record says about a type that it mentions. A library is built without the application, so all that matching
 * needs travels with the keys. Facts stand under a whole key, or under a head with `$0` for the first argument.
 */
export interface Facts {
  /** Another name for the very same thing, as in `type AppConfig = Config`. */
  readonly same?: TypeKey;
  /** The type behind an alias. Two aliases of one type do not match each other, but each matches that type. */
  readonly is?: TypeKey;
  /** The type as the compiler has it, without the aliases that it forgets. Used only to match inferred types. */
  readonly erased?: TypeKey;
  /** The declarations that its fields come from, such as a schema. They tell two types of one shape apart. */
  readonly sources?: readonly TypeKey[];
  /** How record format 1 wrote it, where that differs. */
  readonly formerly?: TypeKey;
  /** How many of its arguments were written. The others are defaults. */
  readonly given?: number;
  /** TypeScript says that every instantiation of its head is assignable to it. */
  readonly takesAll?: true;
  /** An alias that only the compiler can work out for given arguments, such as a conditional type. */
  readonly opaque?: true;
  readonly parameters?: readonly TypeParameter[];
  /** All that it extends and implements, transitively. */
  readonly bases?: readonly TypeKey[];
  /** Its members, as an `Object<...>`. */
  readonly fields?: TypeKey;
  /** For `Keyof<X>`: the compiler's answer. Without it, only the keys of a type with recorded fields are known. */
  readonly keys?: TypeKey;
  /** Having the same members does not make a type assignable to it: it is an enum, or has a private member. */
  readonly nominal?: true;
}

export type FactTable = Readonly<Record<TypeKey, Facts>>;

/** How a type is built from others: a `view` such as `Readonly<A>`, `all` for `A & B`, or `any` for `A | B`. */
export interface Composition {
  readonly kind: 'view' | 'all' | 'any';
  readonly parts: readonly Type[];
}

/** Stops a cycle of aliases, which records from different builds can form. Real chains are far shorter. */
const LONGEST_CHAIN = 32;

/** All that the records of one container say about types. */
export class Types {
  /** Goes up with each new `same` or `is` fact, so that caches built on those can tell that they are stale. */
  version = 0;
  readonly #facts = new Map<TypeKey, Facts>();
  readonly #synonyms: TypeKey[] = [];
  readonly #fromFormat1 = new Set<TypeKey>();

  learn(table: FactTable): void {
    for (const [key, facts] of Object.entries(table)) {
      const known = this.#facts.get(key);
      if (facts.same && !known?.same) this.#synonyms.push(key);
      if ((facts.same && !known?.same) || (facts.is && !known?.is)) this.version++;
      this.#facts.set(key, known ? { ...facts, ...known } : facts);
    }
  }

  /** Notes a key from a record of format 1, which wrote some types with less detail. */
  learnFormat1(key: TypeKey): void {
    const note = (type: Type): void => {
      this.#fromFormat1.add(type.key);
      type.args.forEach(note);
    };
    parse(key).args.forEach(note);
  }

  /** Whether the first is how a record of format 1 wrote the second. */
  isFormerly(old: Type, current: Type): boolean {
    return this.#fromFormat1.has(old.key) && this.of(current.key)?.formerly === old.key;
  }

  of(key: TypeKey): Facts | undefined {
    return this.#facts.get(key);
  }

  /** The keys that are names for another type. */
  names(): TypeKey[] {
    return [...this.#facts].flatMap(([key, { same, is, parameters }]) => ((same ?? is) && !parameters ? key : []));
  }

  /** The other keys that `same` facts tie to this one. */
  synonymsOf(key: TypeKey): TypeKey[] {
    if (this.version === 0) return [];
    const target = this.resolve(parse(key)).key;
    const others = this.#synonyms.filter((name) => this.resolve(parse(name)).key === target);
    return [target, ...others].filter((name) => name !== key);
  }

  #lookUp(type: Type, fact: 'same' | 'is' | 'fields'): Type | undefined {
    const own = this.of(type.key)?.[fact];
    if (own !== undefined) return parse(own);
    const generic = type.args.length > 0 ? this.of(type.head)?.[fact] : undefined;
    return generic === undefined ? undefined : fill(parse(generic), type.args);
  }

  /** What a name stands for. `AorB | null` stands for `A | B | null`, and likewise for `&`. */
  meaningOf(type: Type): Type | undefined {
    if (type.head !== Form.union && type.head !== Form.intersection) return this.#lookUp(type, 'is');
    const parts = type.args.map((part) => [this.expand(part)].find(({ head }) => head === type.head) ?? part);
    return parts.some((part, index) => part !== type.args[index]) ? apply(type.head, parts) : undefined;
  }

  /** Follows synonyms to their end, and evaluates types such as `T['name']` where the facts allow. */
  resolve(type: Type): Type {
    for (let steps = 0; steps < LONGEST_CHAIN; steps++) {
      const next = this.#lookUp(type, 'same') ?? evaluate(this, type);
      if (!next) break;
      type = next;
    }
    return type;
  }

  /** The compiler's answer for `keyof` the type, if a record has it. */
  recordedKeysOf(type: Type): Type | undefined {
    const keys = this.chainOf(type).flatMap(({ key }) => this.of(print(Form.keyof, [key]))?.keys ?? []);
    return keys.length > 0 ? parse(keys[0]!) : undefined;
  }

  /** Whether only the compiler could tell what the type comes to. */
  isUnsettled(type: Type): boolean {
    const { head } = type;
    if (head === Form.unreadable || head === Form.default || head === Form.present) return true;
    return (head === Form.indexed || head === Form.keyof || this.of(head)?.opaque === true) && !this.meaningOf(type);
  }

  /** The type, then each that it stands for in turn. */
  chainOf(type: Type): Type[] {
    const chain = [type];
    for (let next: Type | undefined = type; next && chain.length < LONGEST_CHAIN; next = this.meaningOf(next)) {
      if (next !== type) chain.push(next);
      next = this.resolve(next);
      if (next !== chain.at(-1)) chain.push(next);
    }
    return chain;
  }

  /** The type with no alias left at the top. */
  expand(type: Type): Type {
    return this.chainOf(type).at(-1)!;
  }

  /** Resolves synonyms at every level, so that types that differ only by synonyms get the same key. */
  canonical(type: Type): Type {
    if (this.#synonyms.length === 0 && !mayBeComputed(type)) return type;
    const resolved = this.resolve(type);
    // A key with an `is` fact stays as it is, or that fact would no longer be found.
    if (resolved.args.length === 0 || this.of(resolved.key)?.is) return resolved;
    const args = resolved.args.map((each) => this.canonical(each));
    return apply(resolved.head, args);
  }

  parametersOf(head: string): readonly TypeParameter[] {
    return this.of(head)?.parameters ?? [];
  }

  /** The constraint on one of a type's arguments, with the others filled in. */
  constraintAt({ head, args }: Type, index: number): Type | undefined {
    const constraint = this.parametersOf(head)[index]?.constraint;
    return constraint === undefined ? undefined : fill(parse(constraint), args);
  }

  basesOf(type: Type): Type[] {
    return (this.of(type.head)?.bases ?? []).map((base) => fill(parse(base), type.args));
  }

  /** Its `Field` and `Optional` types, where they are known. */
  fieldsOf(type: Type): readonly Type[] | undefined {
    if (type.head === Form.object) return type.args;
    if (type.head !== Form.intersection) return this.#lookUp(type, 'fields')?.args;
    const parts = type.args.map((part) => this.fieldsOf(this.expand(part)));
    return parts.every((fields) => fields !== undefined) ? parts.flat() : undefined;
  }

  fieldNamed(fields: readonly Type[], name: string): Type | undefined {
    return fields.find(({ args }) => stringOf(args[0]!) === name);
  }

  compositionOf(type: Type): Composition | undefined {
    for (const { head, args } of this.chainOf(type)) {
      if (isView(head) && args.length > 0) return { kind: 'view', parts: [args[0]!] };
      if (head === Form.intersection) return { kind: 'all', parts: args.filter(({ key }) => key !== Form.object) };
      if (head !== Form.union) continue;
      const parts = args.filter((part) => !isNullish(part));
      return { kind: parts.length === 1 ? 'view' : 'any', parts };
    }
    return undefined;
  }

  /** The keys that can serve this type, with views, unions and synonyms resolved: `A` and `B` for `Readonly<A> | B`. */
  alternativesOf(key: TypeKey, depth = 0): TypeKey[] {
    const { kind, parts = [] } = (depth < LONGEST_CHAIN && this.compositionOf(parse(key))) || {};
    const type = this.resolve(parse(key));
    if (kind === undefined) return [type.key];
    const below = parts.map((part) => this.alternativesOf(part.key, depth + 1));
    // A class may well implement the alias itself.
    const own = isNamed(type) ? [type.key] : [];
    if (kind !== 'all') return [...own, ...below.flat()];
    const unions = below.map((keys) => apply(Form.union, keys.map(parse)));
    return [...own, apply(Form.intersection, unions).key];
  }

  /** Whether the argument at that position is `unknown`, or its parameter's constraint. */
  isWidest(type: Type, index: number): boolean {
    const argument = this.resolve(type.args[index]!);
    if (argument.key === 'unknown') return true;
    const constraint = this.constraintAt(type, index);
    if (!constraint) return false;
    // `Entity<any>` is as wide as `Entity<unknown>`.
    const widened = ({ head, args }: Type): TypeKey =>
      print(
        head,
        args.map((each) => (each.key === 'any' ? 'unknown' : widened(each))),
      );
    const given = this.canonical(argument);
    // The argument may spell out what the constraint has a name for. Its own name stays, as a `Url` is no `string`.
    return this.chainOf(constraint)
      .map((each) => this.canonical(each))
      .some((bound) => bound.key === given.key || (bound.head === given.head && widened(bound) === widened(given)));
  }

  /** Whether an argument is, or holds, `any`, `unknown`, `never` or its parameter's constraint. */
  isWildcard(type: Type, index: number): boolean {
    const argument = type.args[index]!;
    return (
      argument.key === 'any' || argument.key === 'never' || this.isWidest(type, index) || this.hasWildcard(argument)
    );
  }

  hasWildcard(type: Type): boolean {
    return (isNamed(type) || isArray(type)) && type.args.some((_, index) => this.isWildcard(type, index));
  }
}
