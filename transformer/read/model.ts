import { createHash } from 'node:crypto';
import type ts from 'typescript';
import type { Literal, TypeKey } from '../../src/annotations/record-format.js';
import { compareText } from './memo.js';

/** A type as it was written. Unlike the checker's types, it remembers aliases and marker types. */
export type Model =
  | Declared
  | Alias
  | { readonly kind: 'marker'; readonly marker: Marker; readonly args: readonly Model[] }
  /** A type parameter of the class that is being recorded. */
  | { readonly kind: 'parameter'; readonly index: number }
  | { readonly kind: 'array'; readonly element: Model }
  | { readonly kind: 'union' | 'intersection' | 'tuple'; readonly parts: readonly Model[] }
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'keyword'; readonly name: string }
  | { readonly kind: 'object'; readonly fields: () => readonly Field[] }
  | { readonly kind: 'function'; readonly parts: () => readonly Model[] }
  /** Depends on a type parameter that nothing here fills. */
  | { readonly kind: 'open' };

/** A class, an interface, an enum or a member of one. */
export interface Declared {
  readonly kind: 'declared';
  readonly name: string;
  readonly declarations: readonly ts.Node[];
  readonly args: readonly Model[];
}

/** The name of an unnamed type. */
export interface Alias {
  readonly kind: 'alias';
  readonly name: string;
  readonly args: readonly Model[];
  /** Only the checker can tell what it stands for: a mapped or conditional type, `typeof x`. */
  readonly computed: boolean;
  readonly target: () => Model;
}

export interface Field {
  /** In brackets for an index signature, in parentheses for a call. */
  readonly name: string;
  readonly optional: boolean;
  readonly type: () => Model;
}

export const MARKERS = ['Param', 'Env', 'Named', 'Tagged', 'Locator', 'Lazy', 'Current'] as const;
export type Marker = (typeof MARKERS)[number];

/** What type parameters stand for, by their declarations. */
export type Bindings = ReadonlyMap<ts.Node, Model>;

export const OPEN: Model = { kind: 'open' };
export const keyword = (name: string): Model => ({ kind: 'keyword', name });

export const isKeyword = (model: Model, ...names: string[]): boolean =>
  model.kind === 'keyword' && names.includes(model.name);

export const partsOf = (model: Model): readonly Model[] => (model.kind === 'union' ? model.parts : [model]);

export function unionOf(models: readonly Model[]): Model {
  let parts = models.flatMap(partsOf).filter((part) => !isKeyword(part, 'never'));
  const isBoolean = (part: Model, value: boolean): boolean => part.kind === 'literal' && part.value === value;
  if (parts.some((part) => isBoolean(part, true)) && parts.some((part) => isBoolean(part, false))) {
    parts = [...parts.filter((part) => !isBoolean(part, true) && !isBoolean(part, false)), keyword('boolean')];
  }
  return parts.length > 1 ? { kind: 'union', parts } : (parts[0] ?? keyword('never'));
}

export const withoutNullish = (model: Model): Model =>
  unionOf(partsOf(model).filter((part) => !isKeyword(part, 'undefined', 'null', 'void')));

/** `Param`, `Env` and `Named` are their second argument. */
export function withoutMarker(model: Model): Model {
  const transparent = model.kind === 'marker' && ['Param', 'Env', 'Named'].includes(model.marker);
  return transparent ? withoutMarker(model.args[1]!) : model;
}

/** The alternatives of a type, with aliases replaced by what they stand for. */
export function alternativesOf(model: Model, depth = 0): readonly Model[] {
  return partsOf(withoutMarker(model)).flatMap((part) =>
    part.kind === 'alias' && depth < 8 ? alternativesOf(part.target(), depth + 1) : part,
  );
}

/** Whether a service can be asked for by it. */
export const hasKey = (model: Model): boolean =>
  model.kind === 'declared' || model.kind === 'alias' || model.kind === 'parameter';

const OPEN_KEY = 'Open<>';
/** Inferred types can be endless. Two that differ only this far down share a key. */
const DEEPEST_STRUCTURE = 4;
const LONGEST_STRUCTURE = 240;

export const isOpen = (model: Model): boolean => keyOf(model).includes(OPEN_KEY);

export function keyOf(model: Model, depth = 0): TypeKey {
  const keys = (models: readonly Model[], below = depth): string[] => models.map((each) => keyOf(each, below));
  const apply = (name: string, args: readonly string[]): string => `${name}<${args.join(',')}>`;
  switch (model.kind) {
    case 'declared':
    case 'alias':
      return model.args.length > 0 ? apply(model.name, keys(model.args)) : model.name;
    case 'marker': {
      const plain = withoutMarker(model);
      return plain === model ? apply(`tenon-di#${model.marker}`, keys(model.args)) : keyOf(plain, depth);
    }
    case 'parameter':
      return `$${model.index}`;
    case 'array':
      return apply('Array', keys([model.element]));
    case 'tuple':
      return apply('Tuple', keys(model.parts));
    case 'union':
    case 'intersection': {
      const parts = [...new Set(keys(model.parts))].sort(compareText);
      return parts.length === 1 ? parts[0]! : apply(model.kind === 'union' ? 'Union' : 'Intersection', parts);
    }
    case 'literal':
      return JSON.stringify(model.value);
    case 'keyword':
      return model.name;
    case 'open':
      return OPEN_KEY;
    case 'function':
      return depth >= DEEPEST_STRUCTURE ? 'Function' : shortened(apply('Function', keys(model.parts(), depth + 1)));
    case 'object': {
      if (depth >= DEEPEST_STRUCTURE) return 'object';
      const fields = model.fields().map(({ name, optional, type }) => {
        const key = keyOf(optional ? withoutNullish(type()) : type(), depth + 1);
        return apply(optional ? 'Optional' : 'Field', [JSON.stringify(name), key]);
      });
      return fields.length === 0 ? 'Object' : shortened(apply('Object', fields.sort(compareText)));
    }
  }
}

/** A key with a type parameter in it stays whole, since the container fills that in. */
function shortened(key: string): string {
  if (key.length <= LONGEST_STRUCTURE || /\$\d/.test(key) || key.includes(OPEN_KEY)) return key;
  return `Shape<"${createHash('sha256').update(key).digest('hex').slice(0, 16)}">`;
}

/** For messages. */
export function describe(model: Model): string {
  if (model.kind === 'union') return model.parts.map(describe).join(' | ');
  if (model.kind === 'array') return `${describe(model.element)}[]`;
  if (model.kind === 'object' || model.kind === 'function') return `an unnamed ${model.kind} type`;
  return keyOf(model).replace(/[^<>,"#]*#/g, '');
}
