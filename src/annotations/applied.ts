// What our decorators left on a class when they ran: without the transformer, or inside a decorator of the user's.
import type { Class } from '../base/key.js';
import { lineageOf, recordOf } from './class-record.js';
import { APPLIED, type AppliedAnnotation } from './decorators.js';

const appliedTo = (holder: unknown): readonly AppliedAnnotation[] =>
  typeof holder === 'function' && Object.hasOwn(holder, APPLIED)
    ? (holder as unknown as { [APPLIED]: AppliedAnnotation[] })[APPLIED]
    : [];

/** A standard method decorator never sees the class, so its annotation is stored on the method. */
const appliedToMethods = (target: Class): AppliedAnnotation[] =>
  [target, target.prototype as object].flatMap((holder) =>
    Object.entries(Object.getOwnPropertyDescriptors(holder))
      .filter(([, { value }]) => typeof value === 'function' && !Object.hasOwn(value, 'prototype'))
      .reverse()
      .flatMap(([method, { value }]) => appliedTo(value).map((use) => ({ ...use, method, static: holder === target }))),
  );

/** Those on the class have no `method`. Another decorator may have put a subclass, with the same record, in its place. */
export function appliedOf(target: Class): AppliedAnnotation[] {
  const header = recordOf(target)?.header;
  const same = header === undefined ? [target] : lineageOf(target).filter((it) => recordOf(it)?.header === header);
  return same.flatMap((each) => [...appliedTo(each), ...appliedToMethods(each)]);
}

export const isOn = (use: AppliedAnnotation, member: { readonly name: string; readonly static?: true }): boolean =>
  use.method === member.name && !!use.static === !!member.static;
