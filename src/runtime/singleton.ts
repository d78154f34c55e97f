import type { Root } from './root.js';
import { circular, Service, type Create, type Settings } from './service.js';

type SetUp = (instance: unknown) => void;

const create: Create = function () {
  return this.singleton!.make();
};

/** Makes one synchronous singleton, once. */
export class Singleton {
  readonly service: Service;
  readonly #root: Root;
  readonly #construct: () => unknown;
  readonly #madeBefore: Settings['madeBefore'];
  #state: 'unmade' | 'making' | 'made' = 'unmade';
  /** In a setter cycle: the members that are constructed so far, shared by all of them, and this one's method calls. */
  #cycle: { batch?: Singleton[] } | undefined;
  #setUp: SetUp | undefined;

  constructor(root: Root, name: string, construct: () => unknown, settings?: Settings) {
    this.service = new Service(name, create, settings, undefined, this);
    this.#root = root;
    this.#construct = construct;
    this.#madeBefore = settings?.madeBefore ?? settings?.first;
  }

  join(cycle: { batch?: Singleton[] }, setUp: SetUp | undefined): void {
    [this.#cycle, this.#setUp] = [cycle, setUp];
  }

  make(): unknown {
    const { service } = this;
    if (this.#state === 'making') throw circular(service.name);
    try {
      if (this.#madeBefore && this.#state === 'unmade') this.#makeDependencies();
      // Also where a setter cycle has made it just now, as one of those dependencies.
      if (this.#state === 'made') return service.value;
      this.#state = 'making';
      const instance = this.#root.construct(this.#cycle ? () => this.#constructInCycle() : this.#construct);
      this.#state = 'made';
      return (service.value = this.#root.own(service, instance));
    } catch (error) {
      if ((this.#state as string) === 'making') this.#state = 'unmade';
      throw this.#root.failed(error, service.name);
    }
  }

  /** From the bottom up, without recursion. */
  #makeDependencies(): void {
    const path: Singleton[] = [this];
    const isUnmade = ({ singleton }: Service): boolean => !!singleton && singleton.#state !== 'made';
    try {
      for (;;) {
        const next = path.at(-1)!.#madeBefore?.().find(isUnmade);
        if (next) path.push(next.singleton!);
        else if (path.length > 1) path.pop()!.service.get();
        else return;
      }
    } catch (error) {
      throw path.slice(1).reduceRight((inner, { service }) => this.#root.failed(inner, service.name), error);
    }
  }

  /** The first member to be asked for runs everyone's method calls after its constructor. If one fails, no member is kept. */
  #constructInCycle(): unknown {
    const cycle = this.#cycle!;
    const isFirst = !cycle.batch;
    const batch = (cycle.batch ??= []);
    try {
      const instance = (this.service.value = this.#construct());
      batch.push(this);
      // The batch grows while the calls make further members.
      for (const member of isFirst ? batch : []) {
        try {
          member.#setUp?.(member.service.value);
        } catch (error) {
          throw member === this ? error : this.#root.failed(error, member.service.name);
        }
      }
      return instance;
    } catch (error) {
      for (const member of isFirst ? batch : []) [member.service.value, member.#state] = [undefined, 'unmade'];
      throw error;
    } finally {
      if (isFirst) cycle.batch = undefined;
    }
  }
}

export const singleton = (root: Root, name: string, construct: () => unknown, settings?: Settings): Service =>
  new Singleton(root, name, construct, settings).service;

/** A value from `builder.value`. It is never disposed, not even when a factory returns it. */
export function given(root: Root, name: string, value: unknown): Service {
  const service = new Service(name, () => value);
  service.value = value;
  root.claim(value);
  return service;
}

/** Joins singletons that reach each other through setters, so that their method calls wait until all are constructed. */
export function setterCycle(_root: Root, members: readonly (readonly [Service, SetUp?])[]): void {
  const cycle = {};
  for (const [service, setUp] of members) service.singleton!.join(cycle, setUp);
}
