import type { Types, Variance } from './facts.js';
import { isArray, isCallable, isTuple } from './forms.js';
import { Form, type Type } from './key.js';

const COVARIANT: readonly string[] = [Form.object, Form.field, Form.optionalField, Form.maybe, Form.rest];

/** The variance at one of a type's arguments. Undefined where no record tells. */
export function varianceAt(types: Types, type: Type, index: number): Variance | undefined {
  if (isCallable(type)) return index === type.args.length - 1 ? 'out' : 'in';
  if (isArray(type) || isTuple(type) || COVARIANT.includes(type.head)) return 'out';
  return types.parametersOf(type.head)[index]?.variance;
}

/** The variance of `Outer<Inner<T>>` in `T`. */
export function compose(outer: Variance | undefined, inner: Variance | undefined): Variance | undefined {
  if (outer === 'unused' || inner === 'unused') return 'unused';
  if (outer === undefined || inner === undefined) return undefined;
  if (inner === 'either' || inner === 'fixed') return inner;
  if (outer === 'either' || outer === 'fixed') return outer;
  return outer === inner ? 'out' : 'in';
}

/** The variance of a parameter that stands in two places. */
export function combine(a: Variance | undefined, b: Variance | undefined): Variance | undefined {
  if (a === undefined || b === undefined) return undefined;
  if (a === b || b === 'unused') return a;
  if (a === 'unused' || a === 'either') return b;
  return b === 'either' ? a : 'fixed';
}

/** Whether the provided type may be a subtype of the wanted one at a position of this variance. */
export const takesNarrower = (variance: Variance | undefined): boolean =>
  variance === 'out' || variance === 'either' || variance === 'unused';

export const takesWider = (variance: Variance | undefined): boolean =>
  variance === 'in' || variance === 'either' || variance === 'unused';
