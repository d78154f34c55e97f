import type { Lifetime } from '../base/key.js';
import { didYouMean } from '../base/nearest.js';
import { append } from '../base/plain-data.js';

export const LIFETIMES: readonly string[] = ['singleton', 'scoped', 'transient'] satisfies Lifetime[];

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

/** The fault if the service names a scope that the kernel lacks, or is not scoped. */
export function scopeFault(
  lifetime: Lifetime,
  scope: string | undefined,
  scopes: readonly string[],
): readonly [cause: string, fix: string] | undefined {
  if (scope === undefined) return undefined;
  if (lifetime !== 'scoped') return [`is a ${lifetime} with the scope "${scope}"`, "Give it the lifetime 'scoped'."];
  if (scopes.includes(scope)) return undefined;
  const fix = didYouMean(String(scope), scopes).trim() || `List it in the kernel's "scopes".`;
  return [`has the scope "${String(scope)}", which the kernel does not have`, fix];
}

/** How far inside a scope is: 0 for the outermost. The one with no name comes after all of the kernel's `scopes`. */
export const depthOfScope = (scope: string | undefined, scopes: readonly string[]): number =>
  scope !== undefined && scopes.includes(scope) ? scopes.indexOf(scope) : scopes.length;

interface Holder<Edge> {
  readonly lifetime: Lifetime;
  /** For a scoped service: the depth of its scope. */
  readonly depth: number;
  readonly edges: readonly Edge[];
}

/** A service may keep what lives at least as long as it does. A transient lives as long as whoever takes it. */
const mayHold = ({ lifetime, depth }: Holder<unknown>, held: Holder<unknown>): boolean =>
  lifetime === 'transient' || (lifetime === 'scoped' && depth >= held.depth);

/**
 * Follows the need for a scope from each scoped service up to its holders, over the edges that `holds` accepts.
 * `needScope` maps each service that needs one to the next on its way down to the innermost scoped service.
 */
export function traceScopes<Service extends Holder<Edge>, Edge extends { readonly to: Service }>(
  services: readonly (Service & Holder<Edge>)[],
  holds: (edge: Edge) => boolean,
): { needScope: Map<Service, Service | undefined>; captives: Edge[] } {
  const scoped = services.filter(({ lifetime }) => lifetime === 'scoped').sort((a, b) => b.depth - a.depth);
  const needScope = new Map<Service, Service | undefined>(scoped.map((service) => [service, undefined]));
  const holders = new Map<Service, (readonly [Service, Edge])[]>();
  for (const service of scoped.length > 0 ? services : [])
    for (const edge of service.edges) if (holds(edge)) append(holders, edge.to, [service, edge] as const);

  const captives: Edge[] = [];
  // The innermost first, so that a transient is traced to the shortest-lived service that it reaches.
  for (const depth of new Set(scoped.map((service) => service.depth))) {
    const reached: Service[] = scoped.filter((service) => service.depth === depth);
    const [bottom] = reached;
    for (const held of reached) {
      for (const [holder, edge] of holders.get(held) ?? []) {
        if (!mayHold(holder, bottom!)) captives.push(edge);
        if (holder.lifetime !== 'transient' || needScope.has(holder)) continue;
        needScope.set(holder, held);
        reached.push(holder);
      }
    }
  }
  return { needScope, captives };
}
