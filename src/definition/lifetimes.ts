import type { Lifetime } from '../base/key.js';
import { append } from '../base/plain-data.js';

/**
 * What happens when a service of each lifetime holds one that needs a scope. A singleton would keep it after its scope
 * has closed. A transient lives as long as whoever takes it, so it needs a scope in turn.
 */
const HOLDING_SCOPED = { singleton: 'captive', scoped: 'fine', transient: 'inherits' } as const;

export const LIFETIMES: readonly string[] = Object.keys(HOLDING_SCOPED satisfies Record<Lifetime, string>);

/** The fault if the lifetime is unknown, or does not go with `eager` or `synthetic`. */
export function lifetimeFault(
  lifetime: Lifetime,
  { eager, synthetic }: { readonly eager: boolean | undefined; readonly synthetic: boolean },
): readonly [cause: string, fix: string] | undefined {
  if (!LIFETIMES.includes(lifetime)) return [`has the lifetime "${String(lifetime)}"`, `Use ${LIFETIMES.join(', ')}.`];
  if (eager && lifetime !== 'singleton') return [`is eager and ${lifetime}`, 'Only a singleton can be made at boot.'];
  if (!synthetic || lifetime === 'scoped') return undefined;
  return [`is a synthetic ${lifetime}, which nothing could supply`, 'Make it scoped for scope.set(), or use value().'];
}

interface Holder<Edge> {
  readonly lifetime: Lifetime;
  readonly edges: readonly Edge[];
}

/**
 * Follows the need for a scope from each scoped service up to its holders, over the edges that `holds` accepts.
 * `needScope` maps each service that needs one to the next on its way down to a scoped service.
 */
export function traceScopes<Service extends Holder<Edge>, Edge extends { readonly to: Service }>(
  services: readonly (Service & Holder<Edge>)[],
  holds: (edge: Edge) => boolean,
): { needScope: Map<Service, Service | undefined>; captives: Edge[] } {
  const needScope = new Map<Service, Service | undefined>();
  for (const service of services) if (service.lifetime === 'scoped') needScope.set(service, undefined);
  const holders = new Map<Service, (readonly [Service, Edge])[]>();
  for (const service of needScope.size > 0 ? services : [])
    for (const edge of service.edges) if (holds(edge)) append(holders, edge.to, [service, edge] as const);

  const captives: Edge[] = [];
  for (const held of needScope.keys()) {
    for (const [holder, edge] of holders.get(held) ?? []) {
      if (HOLDING_SCOPED[holder.lifetime] === 'captive') captives.push(edge);
      if (HOLDING_SCOPED[holder.lifetime] === 'inherits' && !needScope.has(holder)) needScope.set(holder, held);
    }
  }
  return { needScope, captives };
}
