/**
 * A type as text, which is how records store it and `idOf` gives it. A declared type is `origin#Name`, where the origin
 * starts with its package's name. Every compound type is `Head<Argument,Argument>`, a string literal is in JSON quotes,
 * and `$0` is a class's first type parameter. Elsewhere the characters `<>,"$` are percent-encoded.
 *
 * This file is the only one that reads or writes that syntax.
 */
export type TypeKey = string;

/** A key, taken apart. */
export interface Type {
  readonly key: TypeKey;
  /** The key without its arguments. */
  readonly head: string;
  readonly args: readonly Type[];
}

/** The heads of the compound types that no declaration names. */
export const Form = {
  array: 'Array',
  readonlyArray: 'ReadonlyArray',
  tuple: 'Tuple',
  readonlyTuple: 'ReadonlyTuple',
  /** An element of a tuple that may be left out. */
  maybe: 'Maybe',
  /** A rest parameter or a rest element. */
  rest: 'Rest',
  union: 'Union',
  intersection: 'Intersection',
  /** `Handler<OneOf<A,B>>` is `Handler<A> | Handler<B>`. Only a wildcard or a common base matches the argument. */
  oneOf: 'OneOf',
  /** Its arguments are fields. */
  object: 'Object',
  /** `Field<"name",Type>`. The name is `[]` for a string index, `()` for a call and `new()` for a constructor. */
  field: 'Field',
  optionalField: 'Optional',
  /** The parameters, then the result. */
  function: 'Function',
  constructor: 'Constructor',
  abstractConstructor: 'AbstractConstructor',
  overloads: 'Overloads',
  /** The result `x is T`. */
  guard: 'Guard',
  template: 'Template',
  /** The hash of an object or function type that is too long to write out. */
  digest: 'Shape',
  /** What is nested too deep to follow. */
  deep: 'Deep',
  indexed: 'Indexed',
  keyof: 'Keyof',
  /** `NonNullable<T>` or `T & {}`, where `T` is not known yet. */
  present: 'Present',
  /** A type argument of a listener's event that is the method's own type parameter. It holds the constraint, then its fields. */
  within: 'Within',
  /** Among a type's sources: the name of a function, and a variable that holds what it has made. */
  made: 'Made',
  /** A default type argument that cannot be worked out before the other arguments are known. */
  default: 'Default',
  /** Its argument is the source text of a type that the transformer could not work out. */
  unreadable: 'Unreadable',
} as const;

const TOKEN = /"(?:[^"\\]|\\.)*"|[<>,]|[^<>,"]+|"/gs;
const STRING = /"(?:[^"\\]|\\.)*"/gs;
const NO_ARGUMENTS: readonly Type[] = [];
/** A service's id may be any text. One that is nested deeper than this is taken for a plain name. */
const DEEPEST = 500;
const MOST_REMEMBERED = 500_000;

/** A cache of parsed types, so that a key built from another shares its parts. */
const known = new Map<TypeKey, Type>();

function remember(type: Type): Type {
  const earlier = known.get(type.key);
  if (earlier) return earlier;
  if (known.size >= MOST_REMEMBERED) known.clear();
  known.set(type.key, type);
  return type;
}

function parseCompound(key: TypeKey): Type | undefined {
  const tokens = key.match(TOKEN)!;
  let [at, offset] = [0, 0];
  const take = (): string | undefined => {
    offset += tokens[at]?.length ?? 0;
    return tokens[at++];
  };
  const read = (depth: number): Type | undefined => {
    const [start, head] = [offset, take()];
    if (head === undefined || '<>,'.includes(head) || depth > DEEPEST) return undefined;
    if (tokens[at] !== '<') return { key: head, head, args: NO_ARGUMENTS };
    const args: Type[] = [];
    do {
      take();
      if (args.length === 0 && tokens[at] === '>') break;
      const argument = read(depth + 1);
      if (!argument) return undefined;
      args.push(argument);
    } while (tokens[at] === ',');
    return take() === '>' ? remember({ key: key.slice(start, offset), head, args }) : undefined;
  };
  const type = read(0);
  return at === tokens.length ? type : undefined;
}

/** Text that is not a well-formed key, such as an id that someone chose, comes back as a type with no arguments. */
export function parse(key: TypeKey): Type {
  if (!key.includes('<')) return { key, head: key, args: NO_ARGUMENTS };
  return known.get(key) ?? parseCompound(key) ?? { key, head: key, args: NO_ARGUMENTS };
}

export const print = (head: string, args: readonly TypeKey[]): TypeKey =>
  args.length > 0 ? `${head}<${args.join(',')}>` : head;

/** Builds a type. The parts of a union or an intersection are flattened and sorted, so that it has one key. */
export function apply(head: string, args: readonly Type[]): Type {
  if (head === Form.union || head === Form.intersection) {
    const parts = new Map(args.flatMap((each) => (each.head === head ? each.args : each)).map((it) => [it.key, it]));
    if (parts.size === 1) return [...parts.values()][0]!;
    args = [...parts.keys()].sort().map((key) => parts.get(key)!);
  }
  const keys = args.map(({ key }) => key);
  return remember({ key: print(head, keys), head, args });
}

export function headOf(key: TypeKey): string {
  const bracket = key.indexOf('<');
  return bracket < 0 || key[0] === '"' ? key : key.slice(0, bracket);
}

export const parameterKey = (index: number): TypeKey => `$${index}`;

/** The position of a type parameter. Undefined for any other type. */
export const parameterIndex = ({ key }: Type): number | undefined =>
  key[0] === '$' && /^\$\d+$/.test(key) ? Number(key.slice(1)) : undefined;

/** The text of a string literal. */
export const stringOf = ({ key }: Type): string | undefined => (key[0] === '"' ? JSON.parse(key) : undefined);

/** Whether an id is the key of a type, not a name that someone chose. */
export const isTypeKey = (id: string): boolean => id.includes('#');

/** Whether a declaration names the type itself, whatever its arguments are. */
export const isNamed = ({ head }: Type): boolean => head[0] !== '"' && head.includes('#');

export const packageOf = (key: TypeKey): string => /^(@[^/#]+\/)?[^/#]*/.exec(key)![0];

/** The part of a head before its name: the package, and the module in it. */
export const originOf = (head: string): string => head.slice(0, head.indexOf('#'));

export const mentionsParameter = (key: TypeKey): boolean =>
  key.includes('$') && /(^|[<,])\$\d+($|[,>])/.test(key.replace(STRING, ''));

/** Whether an id is a key that mentions a type parameter. */
export const isOpen = (id: string): boolean => id.includes('$') && isTypeKey(id) && mentionsParameter(id);

export const contains = (type: Type, test: (part: Type) => boolean): boolean =>
  test(type) || type.args.some((each) => contains(each, test));

export const nestingOf = ({ args }: Type): number => args.reduce((most, it) => Math.max(most, nestingOf(it) + 1), 0);

/** The id of a generic class's factory is a key with more after it: `shop#Store<$0>` and `.cursor`. */
export function splitId(id: string): readonly [type: Type, rest: string] {
  const end = id.lastIndexOf('>') + 1 || id.length;
  return [parse(id.slice(0, end)), id.slice(end)];
}

/** Fills in type parameters. One with no argument becomes `otherwise` if that is given, and else stays. */
export function fill(type: Type, args: readonly (Type | undefined)[], otherwise?: Type): Type {
  if (!type.key.includes('$')) return type;
  const index = parameterIndex(type);
  if (index !== undefined) return args[index] ?? otherwise ?? type;
  const filled = type.args.map((each) => fill(each, args, otherwise));
  return filled.length > 0 ? apply(type.head, filled) : type;
}

/** `fill` for a key or an id. */
export function substitute(id: string, args: readonly TypeKey[], otherwise?: TypeKey): string {
  if (!id.includes('$')) return id;
  const [type, rest] = splitId(id);
  return fill(type, args.map(parse), otherwise === undefined ? undefined : parse(otherwise)).key + rest;
}

/** The same generic type with other arguments: `Store<Post>` to `Store<any>`, or to `Store<$0>`. */
export function withArguments(key: TypeKey, argumentAt: (index: number) => TypeKey): TypeKey {
  const { head, args } = parse(key);
  const keys = args.map((_, index) => argumentAt(index));
  return print(head, keys);
}
