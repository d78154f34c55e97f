// Scopes that know their place among others. Only a container with `scopes`, `Scope` or a scoped `Make` has them.
import type { Scope } from '../base/container.js';
import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import { Owner } from './owner.js';
import type { Root } from './root.js';
import { OpenScope } from './scope.js';
import { SELF } from './self.js';
import { Service, type Create, type Start } from './service.js';

/** With no fast path, each `get` sees that a scope around this one has closed. */
const NO_FAST_PATH = new Map<unknown, Service>();

const describe = (name: string | undefined): string =>
  name === undefined ? 'a scope with no name' : `a "${name}" scope`;

/** Its first slot holds itself, so that whatever shares its slots, such as the owner of a listener, leads back to it. */
class NestedOwner extends Owner {
  /** By depth: itself, and the named scopes around it. */
  readonly chain: readonly (NestedOwner | undefined)[];
  readonly scope: Scope;
  #hasChildren = false;

  constructor(
    readonly parent: Owner,
    readonly depth: number,
    size: number,
    names: readonly string[],
  ) {
    super(parent.root, new Array<unknown>(size));
    this.slots![0] = this;
    const isInside = parent instanceof NestedOwner;
    if (isInside) parent.#hasChildren = true;
    this.chain = Object.assign(isInside ? [...parent.chain] : [], { [depth]: this });
    this.scope = new NestedScope(this, names) as unknown as Scope;
  }

  #isWithin(other: Owner): boolean {
    const { parent } = this;
    return parent === other || (parent instanceof NestedOwner && parent.#isWithin(other));
  }

  /** The scopes inside it that have something to close. */
  get within(): NestedOwner[] {
    const all = this.#hasChildren ? [...this.root.scopes] : [];
    return all.filter((it): it is NestedOwner => it instanceof NestedOwner && it.#isWithin(this));
  }

  override get isOpen(): boolean {
    return super.isOpen && this.parent.isOpen;
  }

  override assertOpen(): void {
    if (!this.isOpen) throw this.disposedError();
  }

  override get isRunningDisposer(): boolean {
    return super.isRunningDisposer || this.within.some((scope) => scope.isRunningDisposer);
  }

  override mayOwn(value: unknown): boolean {
    return super.mayOwn(value) && this.parent.mayOwn(value);
  }

  override pending(): string[] {
    return [...new Set([...this.within.flatMap((scope) => scope.pending()), ...super.pending()])];
  }

  override dispose(): Promise<void> {
    if (this.#hasChildren && !this.isClosed) this.hold();
    return super.dispose();
  }

  override disposeNow(): void {
    if (this.#hasChildren && !this.isClosed) this.hold();
    super.disposeNow();
  }

  protected override close(errors: unknown[], preferSync?: boolean): Promise<void> {
    this.refuseGets();
    // Those with only synchronous disposers have closed when this returns, as `using` needs.
    const slow = this.within.filter((scope) => (void scope.closeOnce(errors, preferSync), !scope.isClosed));
    if (slow.length === 0) return super.close(errors, preferSync);
    return this.closeAll(slow, errors).then(() => super.close(errors, preferSync));
  }
}

class NestedScope extends OpenScope {
  readonly #check: (key: Key) => void;

  constructor(owner: NestedOwner, names: readonly string[]) {
    super(owner, NO_FAST_PATH);
    this.#check = (key) => {
      const { name, settings } = owner.root.table.get(key);
      if (!settings.synthetic || settings.depth === owner.depth) return;
      const place = describe(names[settings.depth!]);
      throw new TenonError('scope-required', `${name} is one for each ${place.slice(2)}. Set it on that one.`);
    };
  }

  override set<T>(key: Key<T>, value: T): this {
    (this[SELF] as NestedScope).#check(key);
    return super.set(key, value);
  }
}

/** How a container with these outer scopes opens one. `size` counts the first slot. */
export function nested(names: readonly string[], size: number): NonNullable<Root['nest']> {
  return (parent, given) => {
    const name = typeof given === 'string' ? given : undefined;
    const depth = name === undefined ? names.length : names.indexOf(name);
    const known = `The kernel's "scopes" are, outermost first: ${names.join(', ') || 'none'}.`;
    if (depth < 0)
      throw new TenonError('invalid-definition', `There is no scope "${parent.root.hide(name)}". ${known}`);
    if (name !== undefined && parent instanceof NestedOwner && depth <= parent.depth) {
      const message = `A "${name}" scope cannot be opened within ${describe(names[parent.depth])}. ${known}`;
      throw new TenonError('invalid-definition', message);
    }
    return new NestedOwner(parent, depth, size, names).scope;
  };
}

const nearestTo = (owner: Owner | undefined): NestedOwner => owner!.slots![0] as NestedOwner;

/** `Scope`, for a service that is being made for this owner. No factory that hands it on may close it. */
export function ownScope(owner: Owner): Scope {
  const { scope } = nearestTo(owner);
  owner.root.claim(scope);
  return scope;
}

/** Makes a scoped service in the scope that it lives in, whichever scope inside that one asks. */
export function scopedTo(depth: number, scopeName: string | undefined, slot: number, service: Service): Service {
  function within<T>(owner: Owner | undefined, action: (home: Owner) => T): T {
    const nearest = nearestTo(owner);
    const home = nearest.chain[depth];
    if (!home) {
      const call = `createScope(${scopeName === undefined ? '' : JSON.stringify(scopeName)})`;
      throw new TenonError('scope-required', `${service.name} needs ${describe(scopeName)}. Open one with ${call}.`);
    }
    if (home.isClosed) throw home.disposedError();
    // A tenant's service must not see, through `Current`, the request that first needed it.
    return home === nearest || slot in home.slots! ? action(home) : home.enter(() => action(home));
  }
  const [create, start] = [(home: Owner): unknown => service.create(home), service.start];
  const createWithin: Create = (owner) => within(owner, create);
  const startWithin: Start | undefined = start && (async (owner) => within(owner, start));
  return new Service(service.name, createWithin, { ...service.settings, depth }, startWithin);
}
