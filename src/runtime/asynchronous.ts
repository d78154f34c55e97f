import { TenonError } from '../base/errors.js';
import { Owner } from './owner.js';
import type { Root } from './root.js';
import { circular, Service, type Create, type Settings, type Start, type Started } from './service.js';

/** A singleton that boot awaits. Only a `Lazy` that closes a cycle can ask for it before then. */
export function asyncSingleton(root: Root, name: string, construct: Start, settings?: Settings): Service {
  let isMade = false;
  const create: Create = () => {
    if (!isMade) throw circular(name);
  };
  const keep = (value: unknown): unknown => ([service.value, isMade] = [value, true]);
  const start: Start = async () => (isMade ? [service.value] : root.launch(service, construct, keep));
  const service: Service = new Service(name, create, settings, start);
  return service;
}

/** A scoped or transient service that needs awaiting. Once a scope has it, `get` serves it too. */
export function asyncService(name: string, construct: Start, settings: Settings = {}): Service {
  const { slot } = settings;
  const isIn = (owner?: Owner): boolean => slot !== undefined && slot in owner!.slots!;
  const create: Create = (owner) => {
    if (isIn(owner)) return owner!.slots![slot!];
    throw new TenonError('async-required', `${name} starts asynchronously. Use getAsync().`);
  };
  const start: Start = async (owner) => {
    if (isIn(owner)) return [owner.slots![slot!]];
    return owner.launch(service, construct, slot === undefined ? undefined : (value) => (owner.slots![slot] = value));
  };
  const service: Service = new Service(name, create, settings, start);
  return service;
}

/** Starts the dependencies of an asynchronous service, all at the same time. */
export async function all(owner: Owner, services: readonly Service[]): Promise<unknown[]> {
  const boxes = await Promise.all(services.map((service) => service.start!(owner)));
  owner.assertCanStart();
  return boxes.map((box) => box[0]);
}

/** Starts a transient for a caller who will own it. Until then, a failure or a disposal must close its parts. */
export async function startForCaller(root: Root, service: Service, interim = new Owner(root)): Started {
  try {
    const box = await service.start!(interim);
    root.assertOpen();
    interim.disown();
    return box;
  } catch (error) {
    const errors: unknown[] = [];
    await interim.closeOnce(errors);
    throw Object.assign(error as TenonError, { errors });
  }
}
