import { TenonError } from '../base/errors.js';
import { CLOSED, disposed, Owner } from './owner.js';
import type { Root } from './root.js';
import { circular, Service, type Started, type Traits } from './service.js';

type Build = (owner: Owner) => Started;

/** Runs one construction as a duty of the owner, which therefore cannot close without closing the result. */
function launch(service: Service, owner: Owner, build: Build, keep?: (value: unknown) => void): Started {
  const { starting, owned } = owner.hold();
  const key = keep ? service : { name: service.name };
  const run = async (): Started => {
    try {
      // Lets the caller's frame unwind, however long the chain, and lets this promise be listed first.
      await undefined;
      if (owner.state || owner.root.state) throw disposed(owner);
      const box = await build(owner);
      owner.own(service, box[0]);
      keep?.(box[0]);
      // It outlasted the deadline of a disposal.
      if (owner.state === CLOSED) await owner.drain([]);
      return box;
    } catch (error) {
      throw owner.root.failed(error, service.name);
    } finally {
      starting.delete(key);
      if (starting.size + owned.length === 0) owner.root.held.delete(owner);
    }
  };
  const started = starting.get(key) ?? run();
  starting.set(key, started);
  return started;
}

/** A singleton that boot awaits. Boot's order leaves it unmade only for a `Lazy` that closes a cycle. */
export function asyncSingleton(root: Root, name: string, build: Build, traits?: Traits): Service {
  let made = false;
  const service = new Service(
    name,
    () => {
      if (!made) throw circular(name);
    },
    traits,
  );
  service.start = async () => {
    if (made) return [service.value];
    return launch(service, root, build, (value) => ([service.value, made] = [value, true]));
  };
  return service;
}

/** A scoped or transient service that needs awaiting. Once a scope has it, `get` serves it too. */
export function asyncService(name: string, build: Build, traits: Traits = {}): Service {
  const { slot } = traits;
  const isIn = (owner?: Owner): boolean => slot !== undefined && slot in owner!.slots!;
  const service = new Service(
    name,
    (owner) => {
      if (isIn(owner)) return owner!.slots![slot!];
      throw new TenonError('async-required', `${name} starts asynchronously. Use getAsync().`);
    },
    traits,
  );
  service.start = async (owner) => {
    if (isIn(owner)) return [owner.slots![slot!]];
    return launch(service, owner, build, slot === undefined ? undefined : (value) => (owner.slots![slot] = value));
  };
  return service;
}

/** Starts the dependencies of an asynchronous service, all at the same time. */
export async function all(owner: Owner, services: readonly Service[]): Promise<unknown[]> {
  const boxes = await Promise.all(services.map((service) => service.start!(owner)));
  if (owner.state || owner.root.state) throw disposed(owner);
  return boxes.map((box) => box[0]);
}

/** Starts a transient for a caller who will own it. Until then, a failure or a disposal must close its parts. */
export async function startForCaller(root: Root, service: Service): Started {
  const interim = new Owner(root);
  try {
    const box = await service.start!(interim);
    if (root.state) throw disposed(root);
    root.held.delete(interim);
    interim.duties = undefined;
    interim.own = (_service, value) => value;
    return box;
  } catch (error) {
    const errors: unknown[] = [];
    await interim.closeOnce(errors);
    throw Object.assign(error as TenonError, { errors });
  }
}
