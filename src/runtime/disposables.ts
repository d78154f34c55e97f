import { TenonError } from '../base/errors.js';
import type { Service } from './service.js';

export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

export type Disposable = Record<PropertyKey, (() => PromiseLike<unknown> | undefined) | undefined>;

/** `Reflect.has` needs no inline cache, which a thousand classes that are each seen once would only keep missing. */
export const hasDisposer = ({ settings }: Service, value: unknown): value is Disposable =>
  Object(value) === value &&
  !!(settings.dispose ?? (Reflect.has(value as object, ASYNC_DISPOSE) || Reflect.has(value as object, DISPOSE)));

export function runDisposer(
  { settings }: Service,
  value: Disposable,
  preferSync?: boolean,
): PromiseLike<unknown> | undefined {
  if (settings.dispose) return value[settings.dispose]!();
  // An optional disposer may be declared and not set.
  return value[(preferSync && value[DISPOSE]) || !value[ASYNC_DISPOSE] ? DISPOSE : ASYNC_DISPOSE]?.();
}

export const isStopTimeout = (error: unknown): error is TenonError =>
  error instanceof TenonError && error.code === 'stop-timeout';

export function closingError(errors: readonly unknown[]): Error {
  const late = errors.find(isStopTimeout);
  if (late) return Object.assign(late, { errors: errors.filter((error) => error !== late) });
  return Object.assign(new AggregateError(errors, `${errors.length} failed to close.`), { code: 'dispose-failed' });
}
