import type { Root } from './root.js';
import { circular, Service, type Create, type Traits } from './service.js';

/** Makes what `top` depends on from the bottom up, without recursion. */
function makeDependencies(root: Root, top: Service): void {
  const path = [top];
  try {
    for (;;) {
      const next = path
        .at(-1)!
        .traits.first?.()
        .find(({ build }) => build);
      if (next) path.push(next);
      else if (path.length > 1) path.pop()!.get();
      else return;
    }
  } catch (error) {
    throw path.slice(1).reduceRight((inner, { name }) => root.failed(inner, name), error);
  }
}

/** The `create` that all singletons of one container share. */
export function singletonMaker(root: Root): Create {
  return function () {
    if (!this.build) return this.value;
    if (this.busy) throw circular(this.name);
    try {
      if (this.traits.first) makeDependencies(root, this);
      // A setter cycle may have made it meanwhile.
      const { build } = this;
      if (!build) return this.value;
      this.busy = true;
      this.value = root.own(this, root.storage ? root.unscoped(build) : build());
      this.build = undefined;
      return this.value;
    } catch (error) {
      throw root.failed(error, this.name);
    } finally {
      this.busy = false;
    }
  };
}

export function singleton(root: Root, name: string, build: () => unknown, traits?: Traits): Service {
  const service = new Service(name, root.createSingleton, traits);
  service.build = build;
  return service;
}

/** A value that was handed in. It is never disposed, not even when a factory returns it. */
export function given(root: Root, name: string, value: unknown): Service {
  const service = new Service(name, root.createSingleton);
  service.value = value;
  if (Object(value) === value) root.claimed.add(value as object);
  return service;
}

/**
 * Ties singletons that reach each other through setters. Their method calls wait until the outermost of their
 * constructors has returned, and if any of it fails, none of them is kept.
 */
export function knot(root: Root, members: readonly (readonly [Service, ((instance: unknown) => void)?])[]): void {
  let made: [service: Service, build: () => unknown, setUp?: (instance: unknown) => void][] | undefined;
  for (const [service, setUp] of members) {
    const construct = service.build!;
    const build = (): unknown => {
      const outermost = !made;
      const batch = (made ??= []);
      try {
        const instance = (service.value = construct());
        batch.push([service, build, setUp]);
        if (outermost) {
          // The list grows while the calls make further members.
          for (const [member, , calls] of batch) {
            try {
              calls?.(member.value);
            } catch (error) {
              throw member === service ? error : root.failed(error, member.name);
            }
          }
        }
        return instance;
      } catch (error) {
        for (const [member, again] of outermost ? batch : []) [member.value, member.build] = [undefined, again];
        throw error;
      } finally {
        if (outermost) made = undefined;
      }
    };
    service.build = build;
  }
}
