import { messageOf, TenonError } from '../base/errors.js';

const LONGEST_CHAIN = 24;

/** What went wrong at the far end of a chain of services, and the chain so far. */
const failures = new WeakMap<object, readonly [reason: string, chain: readonly string[]]>();

/** Errors of the resolver itself keep their code as they pass up through constructors. */
const RESOLVER_CODE = /^(service-|scope-required|async-required|container-disposed)/;

/** The error for a service whose construction threw, or whose dependency's did. A nameless service adds no link. */
export function constructionFailure(error: unknown, name: string, hide: (text: string) => string): unknown {
  if (!name) return error;
  const known = failures.get(error as object);
  const kept = error instanceof TenonError && (known || RESOLVER_CODE.test(error.code)) ? error : undefined;
  const reason = known?.[0] ?? kept?.message ?? `${name} failed to start: ${hide(messageOf(error))}`;
  const chain = [name, ...(known?.[1] ?? [])];
  if (chain.length > LONGEST_CHAIN) chain.splice(LONGEST_CHAIN / 2, 2, '…');
  // Never change the error in place: two callers may await one start, and each must see its own chain.
  const failure = new TenonError(
    kept?.code ?? 'construction-failed',
    kept || chain.length > 1 ? `${reason}\nWhile making ${chain.join(' → ')}.` : reason,
    // `cause` stays the error that the user's code threw. Where `kept` is one of ours, its `cause` is copied.
    kept ?? { cause: error },
  );
  failures.set(failure, [reason, chain]);
  return failure;
}

/** Guards a factory that was taken for synchronous, so that a promise is never injected in place of its result. */
export function settled(value: unknown): unknown {
  if (!(value instanceof Promise)) return value;
  value.catch(() => undefined);
  throw new TenonError('async-required', 'A factory returned a promise. Use { async: true }.');
}
