import { TenonError } from '../base/errors.js';
import { constructionFailure } from './failure.js';
import type { Owner } from './owner.js';

export interface Traits {
  /** Higher levels close first. Within a level the order is the reverse of construction. */
  readonly level?: number;
  /** The method that closes it. */
  readonly dispose?: string;
  /** It is scoped, or depends on something that is. */
  readonly needsScope?: boolean;
  /** Where a scope keeps it. */
  readonly slot?: number;
  readonly synthetic?: boolean;
  /** A transient in a setter cycle. The setter makes a second one while the first waits for its arguments. */
  readonly knotted?: boolean;
  /** In a very deep graph: the singletons to make beforehand, so that the call stack stays short. */
  readonly first?: () => readonly Service[];
}

/** The owner is undefined for a transient that is fetched from the root: that one belongs to the caller. */
export type Create = (this: Service, owner?: Owner) => unknown;

/** Boxed, so that a service with a `then` method is not taken for a promise. */
export type Started = Promise<readonly [unknown]>;

const NO_TRAITS: Traits = {};

/** One service of one container. Every lifetime has this one shape, which keeps `get` monomorphic. */
export class Service {
  /** A singleton, once it is made. */
  declare value: unknown;
  declare create: Create;
  declare readonly name: string;
  declare readonly traits: Traits;
  declare readonly needsScope: boolean;
  /** For a service that needs awaiting. */
  declare start: ((owner: Owner) => Started) | undefined;
  /** For a singleton: how to make it, until it is made. */
  declare build: (() => unknown) | undefined;
  declare busy: boolean;

  constructor(name: string, create: Create, traits = NO_TRAITS) {
    this.value = this.start = this.build = undefined;
    this.create = create;
    this.name = name;
    this.traits = traits;
    this.needsScope = !!traits.needsScope;
    this.busy = false;
  }

  /** The instance of a singleton. */
  get(): unknown {
    const value = this.value;
    return value !== undefined ? value : this.create();
  }
}

/** A transient or scoped service. Generated code does all the work, so that V8 can inline it. */
export const service = (name: string, create: Create, traits?: Traits): Service => new Service(name, create, traits);

export function circular(name: string): unknown {
  const message = `${name} is needed while it is being made. Call the Lazy later.`;
  return constructionFailure(new TenonError('service-circular', message), name, []);
}

export const scopeRequired = (name: string): TenonError =>
  new TenonError('scope-required', `${name} needs a scope. Use createScope(), and scope.run() for Current.`);

/** A transient or scoped service that a `Lazy` could ask for during its own construction. */
export function guarded(name: string, create: Create, traits?: Traits): Service {
  let entriesLeft = traits?.knotted ? 2 : 1;
  const enter: Create = function (owner) {
    try {
      if (--entriesLeft < 0) throw circular(name);
      return create.call(this, owner);
    } finally {
      entriesLeft++;
    }
  };
  return new Service(name, enter, traits);
}

/** A service that `scope.set` supplies. */
export function synthetic(name: string, slot: number): Service {
  const create: Create = (owner) => {
    if (slot in owner!.slots!) return owner!.slots![slot];
    throw new TenonError('service-not-found', `${name} is synthetic and was not set. Use scope.set().`);
  };
  return new Service(name, create, { slot, synthetic: true, needsScope: true });
}
