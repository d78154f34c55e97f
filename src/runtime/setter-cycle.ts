import { asyncSingleton } from './asynchronous.js';
import type { Root } from './root.js';
import type { Service } from './service.js';

type Step = (instance: unknown) => unknown;
type Member = readonly [service: Service, setUp?: Step, finish?: Step];

/**
 * Joins singletons that reach each other through properties or setters. The first to be asked for fills everyone after its
 * own constructor has returned, and then runs everyone's `@Init` methods. If any of it fails, no member is kept.
 */
export function setterCycle(root: Root, members: readonly Member[]): void {
  /** The members that are constructed so far, while the first is being made. */
  let constructed: Member[] | undefined;

  function runStep(step: 1 | 2, member: Member, first: Member): void {
    try {
      member[step]?.(member[0].value);
    } catch (error) {
      throw member === first ? error : root.failed(error, member[0].name);
    }
  }

  function runSetUps(first: Member, batch: readonly Member[]): void {
    // The batch grows while the steps make further members.
    for (let filled = 0, finished = 0; finished < batch.length;)
      if (filled < batch.length) runStep(1, batch[filled++]!, first);
      else runStep(2, batch[finished++]!, first);
  }

  function make(member: Member, construct: () => unknown): unknown {
    const isFirst = !constructed;
    const batch = (constructed ??= []);
    try {
      const instance = (member[0].value = construct());
      batch.push(member);
      if (isFirst) runSetUps(member, batch);
      return instance;
    } catch (error) {
      for (const [service] of isFirst ? batch : []) service.singleton!.forget();
      throw error;
    } finally {
      if (isFirst) constructed = undefined;
    }
  }

  for (const member of members) member[0].singleton!.joinCycle((construct) => make(member, construct));
}

/** Lets boot await the `@Init` methods of a setter cycle, one after the other, once all its members are filled. */
export function startTogether(root: Root, members: readonly (readonly [service: Service, finish: Step])[]): void {
  const all = asyncSingleton(root, '', async () => {
    for (const [service] of members) service.get();
    for (const [service, finish] of members) {
      try {
        await finish(service.value);
      } catch (error) {
        throw root.failed(error, service.name);
      }
    }
    return [true];
  });
  for (const [service] of members) service.start = (owner) => all.start!(owner).then(() => [service.value]);
}
