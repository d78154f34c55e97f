import type { Root } from './root.js';
import type { Service } from './service.js';

type Member = readonly [service: Service, setUp?: (instance: unknown) => void];

/**
 * Joins singletons that reach each other through setters. The first to be asked for runs everyone's method calls after its
 * own constructor has returned. If any of it fails, no member is kept.
 */
export function setterCycle(root: Root, members: readonly Member[]): void {
  /** The members that are constructed so far, while the first is being made. */
  let constructed: Member[] | undefined;

  function runSetUps(first: Member, batch: readonly Member[]): void {
    // The batch grows while the calls make further members.
    for (const member of batch) {
      const [service, setUp] = member;
      try {
        setUp?.(service.value);
      } catch (error) {
        throw member === first ? error : root.failed(error, service.name);
      }
    }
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
