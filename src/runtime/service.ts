import { TenonError } from '../base/errors.js';
import { constructionFailure } from './failure.js';
import type { Owner } from './owner.js';
import type { Singleton } from './singleton.js';

/** What generated code says about a service, besides how to make it. */
export interface Settings {
  /** Higher levels close first. Within a level the order is the reverse of construction. */
  readonly level?: number;
  /** The method that closes it. With `false`, nothing does. */
  readonly dispose?: string | false;
  /** It is scoped, or depends on something that is. */
  readonly needsScope?: boolean;
  /** Where a scope keeps it. */
  readonly slot?: number;
  /** With nested scopes: how far inside its scope is. */
  readonly depth?: number;
  readonly synthetic?: boolean;
  /** For a transient: a setter makes a second one while the first waits for its arguments, and that is no error. */
  readonly inSetterCycle?: boolean;
  /** In a very deep graph: the singletons to make beforehand, so that the call stack stays short. */
  readonly madeBefore?: () => readonly Service[];
  /** What older dumps call the two above. */
  readonly knotted?: Settings['inSetterCycle'];
  readonly first?: Settings['madeBefore'];
}

/** The owner is undefined for a transient that is fetched from the container: that one belongs to the caller. */
export type Create = (this: Service, owner?: Owner, passed?: readonly unknown[]) => unknown;

/** The instance in an array, so that a service with a `then` method is not taken for a promise. */
export type Started = Promise<readonly [unknown]>;
export type Start = (owner: Owner) => Started;

const NO_SETTINGS: Settings = {};

/** One service of one container. Every lifetime has this one shape, which keeps `get` monomorphic. */
export class Service {
  /** A singleton, once it is made. */
  value: unknown;
  readonly needsScope: boolean;

  /** `start` is for a service that needs awaiting, and `singleton` for a synchronous singleton. */
  constructor(
    readonly name: string,
    readonly create: Create,
    readonly settings = NO_SETTINGS,
    public start?: Start,
    readonly singleton?: Singleton,
  ) {
    this.needsScope = !!settings.needsScope;
  }

  /** The instance of a singleton. */
  get(): unknown {
    const value = this.value;
    return value !== undefined ? value : this.create();
  }
}

/**
 * A transient or scoped service. Generated code does all the work, so that V8 can inline it.
 * `get` calls every `create` from one place, which V8 cannot inline: that call is most of what it costs over a plain factory.
 */
export const service = (name: string, create: Create, settings?: Settings): Service =>
  new Service(name, create, settings);

export function circular(name: string, fix = 'Call the Lazy later.'): unknown {
  const message = `${name} is needed while it is being made. ${fix}`;
  return constructionFailure(new TenonError('service-circular', message), name, String);
}

export const scopeRequired = (name: string): TenonError =>
  new TenonError('scope-required', `${name} needs a scope. Use createScope(), and scope.run() for Current.`);

/** A transient or scoped service that a `Lazy` could ask for during its own construction. */
export function guarded(name: string, create: Create, settings?: Settings): Service {
  let entriesLeft = (settings?.inSetterCycle ?? settings?.knotted) ? 2 : 1;
  const enter: Create = function (owner) {
    try {
      if (--entriesLeft < 0) throw circular(name);
      return create.call(this, owner);
    } finally {
      entriesLeft++;
    }
  };
  return new Service(name, enter, settings);
}

/** A service that `scope.set` supplies. */
export function synthetic(name: string, slot: number): Service {
  const create: Create = (owner) => {
    if (slot in owner!.slots!) return owner!.slots![slot];
    throw new TenonError('service-not-found', `${name} is synthetic and was not set. Use scope.set().`);
  };
  return new Service(name, create, { slot, synthetic: true, needsScope: true });
}
