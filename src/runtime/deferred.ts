// A function for each marker that defers, under the name of its row in the table of marker kinds.
import { TenonError } from '../base/errors.js';
import type { Owner } from './owner.js';
import type { Root } from './root.js';
import type { Service } from './service.js';

/** `Lazy<T>`. Without an owner, what it makes belongs to the caller, as the service that holds it does. */
export const lazy = (root: Root, owner: Owner | undefined, service: Service) => (): unknown =>
  (owner ?? root).resolve(service, owner);

/** `Current<T>`. */
export function current(root: Root, service: Service): () => unknown {
  return () => {
    const scope = root.currentScope(service);
    return scope.resolve(service, scope);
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
