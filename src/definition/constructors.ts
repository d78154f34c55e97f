import { lineageOf } from '../annotations/class-record.js';
import type { Class } from '../base/key.js';
import { headOf, substitute } from '../types/key.js';
import { matches } from '../types/matches.js';
import type { Classes } from './classes.js';
import type { Signature } from './spec.js';
import { fillParameters } from './templates.js';

export const isAsyncFunction = (value: unknown): boolean =>
  Object.prototype.toString.call(value) === '[object AsyncFunction]';

/** What compilers write for a class that has fields and no constructor. */
const PASSES_ALL_ON = /\bconstructor\s*\((?:\.\.\.([\w$]+))?\)\s*\{\s*super\(\.\.\.(?:arguments|\1)\)/;

/** A constructor whose parameters all have defaults has length 0, so then its source text is searched. */
export function hasOwnConstructor(target: Class): boolean {
  if (target.length > 0) return true;
  const text = Function.prototype.toString.call(target);
  return /(?<![.\w$])constructor\s*\(/.test(text) && !PASSES_ALL_ON.test(text);
}

/** The type arguments that a class, which provides these keys, gives to its base of this key. */
export function typeArgumentsOfBase(classes: Classes, base: string, provides: readonly string[]): readonly string[] {
  const extended = provides.find((type) => headOf(type) === headOf(base));
  return (extended && matches(classes.types, base, extended)?.typeArguments) || [];
}

/**
 * The parameters that `new` takes. A class hands them on to its base if it is plain JavaScript with no constructor, or
 * if its types show only `...args: any[]`. Undefined where no record tells.
 */
export function constructorOf(classes: Classes, target: Class, provides: readonly string[]): Signature | undefined {
  const signatureOf = (owner: Class): Signature | undefined => {
    const record = classes.record(owner);
    return record && { parameters: record.body.parameters ?? [], record, module: classes.sources.get(owner)?.module };
  };
  const own = signatureOf(target);
  if (own && !own.record.body.forwards) return own;
  for (const ancestor of lineageOf(target)) {
    const signature = signatureOf(ancestor);
    if (!signature && hasOwnConstructor(ancestor)) return ancestor.length > 0 ? undefined : own;
    if (!signature || signature.record.body.forwards) continue;
    const typeArguments = typeArgumentsOfBase(classes, signature.record.key, provides);
    return { ...signature, parameters: fillParameters(signature.parameters, (it) => substitute(it, typeArguments)) };
  }
  return own;
}
