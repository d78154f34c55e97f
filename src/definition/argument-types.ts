import type { Definition } from './definition.js';
import type { Reference } from './references.js';

/** What may be passed for a parameter of type `T`: a `T`, or something that the container turns into one. */
export type Argument<T> =
  | T
  | Reference
  | Definition
  | (T extends readonly (infer Item)[]
      ? readonly Argument<Item>[]
      : T extends (...args: never[]) => unknown
        ? never
        : T extends object
          ? { readonly [Name in keyof T]: Argument<T[Name]> }
          : never);

/** A value whose type is not known, such as a tag's attribute, passes. Any other must fit. */
export type Fitting<Value, T> = unknown extends Value ? unknown : Argument<T>;

/** The type at an index. Past the named parameters, a far index such as 999 gives that of the rest parameter. */
type At<Parameters extends readonly unknown[], Index> = Index extends keyof Parameters
  ? Parameters[Index]
  : number extends Parameters['length']
    ? Parameters[999]
    : unknown;

/** The type of the parameter at a position. Names are not part of a type, so the build checks those. */
export type ParameterAt<Parameters extends readonly unknown[], Where> = number extends Where
  ? unknown
  : Where extends number
    ? At<Parameters, `${Where}`>
    : unknown;

/** Checks the values that are there. Their number is left to the build, since the rest is autowired. */
export type AllFitting<Values extends readonly unknown[], Parameters extends readonly unknown[]> = {
  [Index in keyof Values]: Values[Index] extends Fitting<Values[Index], At<Parameters, Index>>
    ? Values[Index]
    : Argument<At<Parameters, Index>>;
};

/** The names of `T`'s methods. Any other text passes too, and the build reports a method that is missing. */
export type MethodName<T> =
  | { [Name in keyof T]-?: NonNullable<T[Name]> extends (...args: never[]) => unknown ? Name & string : never }[keyof T]
  | (string & Record<never, never>);

type Overloaded<F> = F extends { (...args: infer First): unknown; (...args: infer Last): unknown }
  ? [First, Last] extends [Last, First]
    ? Last
    : unknown[]
  : unknown[];

/** A method's parameters. One with overloads takes anything. */
export type MethodParameters<T, Name> = Name extends keyof T ? Overloaded<NonNullable<T[Name]>> : unknown[];

/** A constructor's parameters. One with overloads takes anything. */
export type ClassParameters<C> = C extends { new (...args: infer First): unknown; new (...args: infer Last): unknown }
  ? [First, Last] extends [Last, First]
    ? Last
    : unknown[]
  : unknown[];
