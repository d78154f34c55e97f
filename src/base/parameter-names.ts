// Reads parameter names from a function's source text. Without a record, that is all a dump can check for changes.

interface WrittenParameter {
  /** Without what compilers add to avoid a clash, as in `_clock`, `clock2` and `clock$1`. */
  readonly name: string;
  /** The property that the function stores it in, whose name a minifier keeps. */
  readonly property: string | undefined;
}

/** Comments, strings and regular expressions. */
const NO_CODE = /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|(?<=[=(,:] ?)\/(?:\\.|\[.*?\]|[^\n/\\])+\//g;
/** Up to a function's opening bracket. It allows `[name](`, which Bun writes for a decorated method. */
const FUNCTION_HEAD = /^[\w$\s]*(?:\[[^]*?\])?\(/;
/** In a list of names: `?` is a parameter that is not compared, and `...` is any number of further ones. */
const ANY = '?';
const ANY_MORE = '...';

const depthAfter = (code: string): number => code.split('{').length - code.split('}').length;

/**
 * The parameters of a function, or of a class's own constructor, up to the first pattern, rest or default value.
 * None where the text leaves doubt.
 */
function parametersOf(target: unknown): readonly [parameters: WrittenParameter[], isWhole: boolean] {
  const text = Function.prototype.toString.call(target).replace(NO_CODE, '');
  const isClass = /^class\b/.test(text);
  const parts = text.split(isClass ? /(?<=[\s{};])constructor\s*\(/ : FUNCTION_HEAD);
  // Skip the constructors of nested classes.
  const own = parts.filter((_, index) => index > 0 && depthAfter(parts.slice(0, index).join()) === Number(isClass));
  if (own.length !== 1) return [[], isClass && parts.length === 1];
  const [, list, rest] = /^([\w$\s,]*)([^}]*)/.exec(own[0]!)!;
  const stored = [...rest!.matchAll(/this\.(\w+) ?= ?([\w$]+)(?=[,;\n]|$)/g)];
  const parameters = (list!.match(/[\w$]+/g) ?? []).map((name) => ({
    name: name.replace(/^[_$]+|[\d_$]+$/g, ''),
    property: stored.find((match) => match[2] === name)?.[1],
  }));
  return [parameters, rest![0] === ')'];
}

/** The names for `takesOthers` to compare with later. */
export function parameterNames(target: unknown): string[] {
  const [parameters, isWhole] = parametersOf(target);
  const names = parameters.map(({ name }) => name || ANY);
  // Once minified, `this.label = name` would look as if `label` had moved.
  const isCrossed = ({ name, property = name }: WrittenParameter): boolean =>
    property !== name && names.includes(property);
  const crossed = parameters.filter(isCrossed).map(({ property }) => property);
  return [...names.map((name) => (crossed.includes(name) ? ANY : name)), ...(isWhole ? [] : [ANY_MORE])];
}

/** Whether a function's text shows that it no longer takes these parameters. */
export const takesOthers = (target: unknown, names: readonly string[]): boolean =>
  parametersOf(target)[0].some(({ name, property: stored }, index) => {
    const expected = names[index] ?? names.at(-1);
    if (expected === ANY_MORE) return false;
    if (index >= names.length) return true;
    if (expected === ANY) return false;
    // Only a long name is surely not minified. A short one shows a change only if it belonged to another position.
    if (/^[a-z]{4}/i.test(name)) return name !== expected;
    const property = stored ?? name;
    return (!!stored || name.length > 1) && property !== expected && names.includes(property);
  });
