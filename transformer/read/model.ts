import type ts from 'typescript';
import { MARKERS, type Marker } from '../../src/annotations/marker-kinds.js';
import type { Literal } from '../../src/annotations/record-format.js';
import { Form } from '../../src/types/key.js';

/** A type with the names that were written for it. Unlike the checker's types, it remembers aliases and markers. */
export type Model = Structure & Extras;

type Structure =
  | Declared
  | Alias
  | Marked
  /** A type parameter of the class that is being recorded. */
  | { readonly kind: 'parameter'; readonly index: number }
  | { readonly kind: 'array'; readonly element: Model; readonly readonly?: boolean }
  | { readonly kind: 'union' | 'intersection'; readonly parts: readonly Model[] }
  | { readonly kind: 'tuple'; readonly parts: readonly Model[]; readonly readonly?: boolean }
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'keyword'; readonly name: string }
  | { readonly kind: 'object'; readonly fields: () => readonly Field[] }
  /** `parts` are the parameters, then the result. `head` tells a function from a constructor. */
  | { readonly kind: 'function'; readonly head: string; readonly parts: () => readonly Model[] }
  /** One of the other `Form`s, such as a rest element or `T['name']`. */
  | { readonly kind: 'form'; readonly head: string; readonly args: readonly Model[] }
  /** A type that cannot be worked out here: it depends on an unbound type parameter, or its name does not resolve. */
  | { readonly kind: 'open'; readonly text: string; readonly hidesMarker?: boolean };

interface Extras {
  /** The type that this is only a synonym of, as `Config` is for `type AppConfig = Config`. */
  readonly same?: Model;
  /** The type behind the name, one alias deep. Every alias has this, unless it is `pending`. */
  readonly meaning?: () => Model | undefined;
  /** For a written type: the same type as the checker has it, without the aliases that the checker forgets. */
  readonly erased?: () => Model;
  /** Where this was written, if the checker's type there is this one. */
  readonly writtenAt?: ts.Node;
  /** On the union that the checker computed for `keyof X`: the type `X`. */
  readonly keysOf?: Model;
  /** For a mapped type: the type of the field that has this name. */
  readonly template?: (name: Model) => Model | undefined;
  /** On the constraint that stands for a method's own type parameter: the fields that meet it, if any do. */
  readonly bound?: () => readonly Field[];
  /** For an element of a tuple that lists parameters: the parameter. */
  readonly declaration?: ts.ParameterDeclaration;
}

interface Named extends Extras {
  readonly name: string;
  readonly declarations: readonly ts.Node[];
  readonly args: readonly Model[];
  /** How many of the arguments were written, where defaults follow. */
  readonly given?: number;
}

/** A class, an interface, an enum or a member of one. */
export interface Declared extends Named {
  readonly kind: 'declared';
  /** For a class that a generic function returns: what the function's type parameters stand for. */
  readonly outer?: () => Bindings;
}

/** A name for a type that has none of its own: a type alias, or `typeof x`. */
export interface Alias extends Named {
  readonly kind: 'alias';
  /** Only the checker can tell what it stands for: a mapped or conditional type, `typeof x`. */
  readonly computed: boolean;
  /** Not computed yet. The checker can compute it only where the source has it with these very arguments. */
  readonly pending?: boolean;
  /** Its declaration with the arguments filled in, before the checker is asked. */
  readonly body?: Model;
}

export interface Marked extends Extras {
  readonly kind: 'marker';
  readonly marker: Marker;
  readonly args: readonly Model[];
}

export interface Field {
  /** `[]` or `[number]` for an index signature, `()` or `new()` for a call or construct signature. */
  readonly name: string;
  readonly optional: boolean;
  readonly isMethod?: boolean;
  readonly type: () => Model;
}

/** What type parameters stand for, by their declarations. */
export type Bindings = ReadonlyMap<ts.Node, Model>;

export const NO_BINDINGS: Bindings = new Map();

export const open = (text: string): Model => ({ kind: 'open', text });
export const keyword = (name: string): Model => ({ kind: 'keyword', name });
export const literal = (value: Literal): Model => ({ kind: 'literal', value });
export const form = (head: string, ...args: Model[]): Model => ({ kind: 'form', head, args });

export const isKeyword = (model: Model, ...names: string[]): boolean =>
  model.kind === 'keyword' && names.includes(model.name);

export const isForm = <Head extends string>(model: Model, head: Head): model is Model & { kind: 'form'; head: Head } =>
  model.kind === 'form' && model.head === head;

export const isNullish = (model: Model): boolean => isKeyword(model, 'undefined', 'null', 'void');

export const isPromise = (model: Model): model is Declared =>
  model.kind === 'declared' && (model.name === 'globalThis#Promise' || model.name === 'globalThis#PromiseLike');

export const partsOf = (model: Model): readonly Model[] => (model.kind === 'union' ? model.parts : [model]);

export function unionOf(models: readonly Model[]): Model {
  let parts = models.flatMap(partsOf).filter((part) => !isKeyword(part, 'never'));
  const isBoolean = (part: Model, value: boolean): boolean => part.kind === 'literal' && part.value === value;
  if (parts.some((part) => isBoolean(part, true)) && parts.some((part) => isBoolean(part, false))) {
    parts = [...parts.filter((part) => !isBoolean(part, true) && !isBoolean(part, false)), keyword('boolean')];
  }
  return parts.length > 1 ? { kind: 'union', parts } : (parts[0] ?? keyword('never'));
}

export function withoutNullish(model: Model): Model {
  const parts = partsOf(model);
  return parts.some(isNullish) ? unionOf(parts.filter((part) => !isNullish(part))) : model;
}

/** Whether it is `Param`, `Env`, `Named` or `Given`, which to TypeScript are just their second argument. */
export const isTransparent = (model: Model): model is Marked & { args: readonly [Model, Model] } =>
  model.kind === 'marker' && MARKERS[model.marker].isTransparent === true;

export const withoutMarker = (model: Model): Model => (isTransparent(model) ? withoutMarker(model.args[1]!) : model);

/** A service is never nullish, so to ask for `NonNullable<T>` or to provide it is to do so for `T`. */
export const withoutPresent = (model: Model): Model => (isForm(model, Form.present) ? model.args[0]! : model);

const LONGEST_CHAIN = 12;

/** The type, then each type that it stands for in turn, up to the first that is no alias. */
export function chainOf(model: Model): Model[] {
  const chain = [model];
  for (let at = model; chain.length < LONGEST_CHAIN; chain.push(at)) {
    const isName = at.kind === 'alias' || at.kind === 'form';
    const next = isName ? (at.same ?? at.meaning?.()) : undefined;
    if (!next) break;
    at = next;
  }
  return chain;
}

/** The type with no alias left at the top, as far as that can be told. */
export const expanded = (model: Model): Model => chainOf(model).at(-1)!;

/** The alternatives of a type, with aliases replaced by what they stand for. */
export function alternativesOf(model: Model, depth = 0): readonly Model[] {
  return partsOf(withoutMarker(model)).flatMap((part) => {
    const meaning = expanded(part);
    return meaning !== part && depth < LONGEST_CHAIN ? alternativesOf(meaning, depth + 1) : part;
  });
}

/** The parameters that `...args: T` stands for. A tuple is expanded, so `(...args: [A]) => R` is `(a: A) => R`. */
export function restParameters(type: Model): readonly Model[] {
  const list = expanded(type);
  if (list.kind !== 'tuple') return [form(Form.rest, type)];
  return list.parts.map((part) => {
    if (isForm(part, Form.rest)) return form(Form.rest, { kind: 'array', element: part.args[0]! });
    return isForm(part, Form.maybe) ? part.args[0]! : part;
  });
}

/** The types nested directly in its key. */
export function childrenOf(model: Model): readonly Model[] {
  switch (model.kind) {
    case 'array':
      return [model.element];
    case 'object':
      return model.fields().map(({ type }) => type());
    case 'function':
      return model.parts();
    default:
      return 'parts' in model ? model.parts : 'args' in model ? model.args : [];
  }
}

/** Extends a test to a type and every type nested in it, with a cache. */
export function anywhere(test: (model: Model) => boolean): (model: Model) => boolean {
  const known = new WeakMap<Model, boolean>();
  const search = (model: Model): boolean => {
    if (!known.has(model)) known.set(model, test(model) || childrenOf(model).some(search));
    return known.get(model)!;
  };
  return search;
}

export const isOpen = anywhere(({ kind }) => kind === 'open');
export const hasParameter = anywhere(({ kind }) => kind === 'parameter');
export const hasMarker = anywhere(({ kind }) => kind === 'marker');
