import type { Root } from './root.js';
import { circular, Service, type Create, type Settings } from './service.js';

type InCycle = (construct: () => unknown) => unknown;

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
  #inCycle: InCycle | undefined;

  constructor(root: Root, name: string, construct: () => unknown, settings?: Settings) {
    this.service = new Service(name, create, settings, undefined, this);
    this.#root = root;
    this.#construct = construct;
    this.#madeBefore = settings?.madeBefore ?? settings?.first;
  }

  /** From now on it is constructed through its setter cycle. */
  joinCycle(inCycle: InCycle): void {
    this.#inCycle = inCycle;
  }

  /** Drops the instance, so that the next use makes another. */
  forget(): void {
    this.service.value = undefined;
    this.#state = 'unmade';
  }

  make(): unknown {
    const { service } = this;
    if (this.#state === 'making') throw circular(service.name);
    try {
      if (this.#madeBefore && this.#state === 'unmade') this.#makeDependencies();
      // Also where a setter cycle has made it just now, as one of those dependencies.
      if (this.#state === 'made') return service.value;
      this.#state = 'making';
      const instance = this.#root.construct(this.#inCycle?.bind(undefined, this.#construct) ?? this.#construct);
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
