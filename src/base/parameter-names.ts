// Reads parameter names from a function's source text. Without a record, that is all a dump can check for changes.

/**
 * The name lacks what compilers add to avoid a clash, as in `_clock`, `clock2` and `clock$1`. The property is the one that
 * the function stores it in, whose name a minifier keeps.
 */
type WrittenParameter = readonly [name: string, property: string | undefined];

/** Comments, strings and regular expressions. */
const NO_CODE = /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|(?<=[=(,:] ?)\/(?:\\.|\[.*?\]|[^\n/\\])+\//g;
/** Up to a function's opening bracket. It allows `[name](`, which Bun writes for a decorated method. */
const FUNCTION_HEAD = /^[\w$\s]*(?:\[[^]*?\])?\(/;
const LIST_END = /[()[{.]/;
/** In a list of names: `?` is a parameter that is not compared, and `...` is any number of further ones. */
const ANY = '?';
const ANY_MORE = '...';
/** After the first place in the list: the parameters of a base class are not compared. */
const OWN_ONLY = '';

/** The text of a function, or of each of a class's own constructors, from just after its opening bracket. */
function signaturesOf(target: unknown): string[] {
  const text = Function.prototype.toString.call(target).replace(NO_CODE, '');
  const isClass = /^class\b/.test(text);
  const parts = text.split(isClass ? /(?<=[\s{};])constructor\s*\(/ : FUNCTION_HEAD);
  // Skip the constructors of nested classes.
  let depth = 0;
  return parts.filter((part, index) => {
    const isOwn = index > 0 && depth === Number(isClass);
    depth += part.split('{').length - part.split('}').length;
    return isOwn;
  });
}

/** The parameters up to the first pattern, rest or default that is more than a name or a literal. None in doubt. */
function parametersOf(target: unknown): WrittenParameter[] {
  const [code, another] = signaturesOf(target);
  if (!code || another) return [];
  const stored = [...code.split('}')[0]!.matchAll(/this\.(\w+) ?= ?([\w$]+)(?=[,;\n]|$)/g)];
  return [...code.split(LIST_END)[0]!.matchAll(/(?<!=[^,]*)[\w$]+/g)].map(([name]) => [
    name.replace(/^[_$]+|[\d_$]+$/g, ''),
    stored.find((match) => match[2] === name)?.[1],
  ]);
}

/** Whether `parametersOf` has them all. */
function isReadWhole(target: unknown): boolean {
  const own = signaturesOf(target);
  if (own.length > 0) return own.length === 1 && LIST_END.exec(own[0]!)?.[0] === ')';
  return /^class\b/.test(Function.prototype.toString.call(target));
}

/** The names for `takesOthers` to compare with later. */
export function parameterNames(target: unknown): string[] {
  const parameters = parametersOf(target);
  const names = parameters.map(([name]) => name || ANY);
  // Once minified, `this.label = name` would look as if `label` had moved.
  const isCrossed = ([name, property = name]: WrittenParameter): boolean =>
    property !== name && names.includes(property);
  const crossed = parameters.filter(isCrossed).map(([, property]) => property);
  return [...names.map((name) => (crossed.includes(name) ? ANY : name)), ...(isReadWhole(target) ? [] : [ANY_MORE])];
}

/** The same for a class, given with its bases. One with no parameters has those of the nearest base that has any. */
export function constructorNames<T>(lineage: readonly T[], isComparable: (target: T) => boolean): string[] {
  for (const target of lineage) {
    if (!isComparable(target)) return ['', OWN_ONLY];
    const names = parameterNames(target);
    // A pattern hides the parameters, and one build may lower it to `_a` where another keeps it.
    if (names.length > 0) return names[0] === ANY_MORE || names[0]!.length === 1 ? [...names, OWN_ONLY] : names;
  }
  return [];
}

/** Whether a function's text shows that it no longer takes these parameters. A class with none has those of its base. */
export function takesOthers(target: unknown, names: readonly string[]): boolean {
  const parameters = parametersOf(target);
  const base: unknown = Object.getPrototypeOf(target);
  if (!parameters.length && typeof base === 'function' && !names.includes(OWN_ONLY, 1)) return takesOthers(base, names);
  return parameters.some(([name, stored], index) => {
    const expected = names[index];
    if (!expected) return !names.includes(ANY_MORE);
    // `ANY` and `ANY_MORE`.
    if (!/\w/.test(expected)) return false;
    // Only a long name is surely not minified. A short one shows a change only if it belonged to another position.
    if (/^[a-z]{4}/i.test(name)) return name !== expected;
    const property = stored ?? name;
    return (stored || name.length > 1) && property !== expected && names.includes(property);
  });
}
