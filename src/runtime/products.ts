import { TenonError } from '../base/errors.js';

type Thenable = Partial<PromiseLike<unknown>> | null | undefined;

function refuse(thenable: Thenable, what: string): never {
  // The caller gets the error below. A rejection on top of it would end the process.
  if (thenable instanceof Promise) thenable.catch(() => undefined);
  throw new TenonError('async-required', `${what} returned a promise, but its type does not say so. Make it async.`);
}

/**
 * Guards a factory whose type is no promise. Some services have a `then` of their own, as a Fastify instance does.
 * `witness` is a member that the service has and that a promise of it lacks.
 */
export function made(value: unknown, witness?: string): unknown {
  if (typeof (value as Thenable)?.then !== 'function') return value;
  if (witness !== undefined && !(value instanceof Promise) && witness in (value as object)) return value;
  return refuse(value as Thenable, 'A factory');
}

/** Guards an `@Init` method whose type is no promise. One may return its instance, for chaining. */
export function finished(result: unknown, instance: unknown): void {
  if (result !== instance && typeof (result as Thenable)?.then === 'function')
    refuse(result as Thenable, 'An @Init method');
}

/** For a required parameter whose provider may give `undefined` or `null`. */
export function missing(factory: string, parameter: string): never {
  throw new TenonError('service-not-found', `${factory} gave nothing for ${parameter}. Make the parameter optional.`);
}
