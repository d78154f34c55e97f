// A function for each marker that defers, under the name of its row in the table of marker kinds.
import { TenonError } from '../base/errors.js';
import { startForCaller } from './asynchronous.js';
import { Owner } from './owner.js';
import type { Root } from './root.js';
import type { Service } from './service.js';

/**
 * `Lazy<T>`. `owner` closes what it makes. There is none where the holder is a transient from `container.get`: whoever
 * fetched that closes it, and what it makes too.
 */
export const lazy = (root: Root, owner: Owner | undefined, service: Service) => (): unknown =>
  (owner ?? root).resolve(service, owner);

/** `Current<T>`. */
export function current(root: Root, service: Service): () => unknown {
  return () => {
    const scope = root.currentScope(service);
    return scope.resolve(service, scope);
  };
}

/** An owner that shares the scoped services of `owner`, its `slots`, but closes nothing that is made for it. */
function forCaller(root: Root, owner: Owner | undefined): Owner | undefined {
  const borrower = owner?.slots && new Owner(root, owner.slots);
  borrower?.disown();
  return borrower;
}

/** `Make<T, Args>`. */
export function make(root: Root, owner: Owner | undefined, service: Service): (...passed: unknown[]) => unknown {
  let borrower: Owner | undefined;
  return (...passed) => {
    (owner ?? root).assertCanResolve(service);
    return service.create((borrower ??= forCaller(root, owner)), passed);
  };
}

/** A `Make` that drops the arguments past those that its type declares. */
export const taking =
  (count: number, make: (...passed: unknown[]) => unknown) =>
  (...passed: unknown[]): unknown =>
    make(...passed.slice(0, count));

/** What generated code says about a function that returns a promise of its service. */
interface Promising {
  /** The marker around the promise. */
  readonly marker: 'lazy' | 'current' | 'make';
  /** The asynchronous singletons to start first, each after those that it needs. */
  readonly needs?: () => readonly Service[];
}

/** `Lazy<Promise<T>>`, `Current<Promise<T>>` and `Make<Promise<T>>`. */
export function promised(
  root: Root,
  owner: Owner | undefined,
  service: Service,
  { marker, needs }: Promising,
): unknown {
  return async (...passed: unknown[]) => {
    const holder = marker === 'current' ? root.currentScope(service) : owner;
    (holder ?? root).assertCanResolve(service);
    // A singleton that is first needed during a request must not see that request through `Current`.
    for (const need of needs?.() ?? []) if (need.value === undefined) await root.enter(() => need.start!(root));
    const isMake = marker === 'make';
    if (!service.start || service.value !== undefined)
      return isMake ? make(root, holder, service)(...passed) : (holder ?? root).resolve(service, holder);
    if (holder && !isMake) return (await service.start(holder))[0];
    return (await startForCaller(root, service, Object.assign(new Owner(root, holder?.slots), { passed })))[0];
  };
}

/** `Locator<Tag, T>`. */
export function locator(root: Root, owner: Owner | undefined, services: ReadonlyMap<string, Service>): object {
  return {
    get(key: string): unknown {
      const service = services.get(key);
      if (service) return (owner ?? root).resolve(service, owner);
      const known = [...services.keys()].slice(0, 20).join(', ');
      throw new TenonError(
        'service-not-found',
        `The locator has no "${root.hide(key)}". Its keys: ${root.hide(known)}.`,
      );
    },
    has: (key: string): boolean => services.has(key),
    keys: (): string[] => [...services.keys()],
  };
}
