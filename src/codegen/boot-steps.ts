import { markerOf } from '../annotations/marker-kinds.js';
import type { Analysis } from '../compiler/analysis.js';
import { components } from '../compiler/components.js';
import { isImmediate, type Edge, type Graph, type Node } from '../compiler/graph.js';

export interface BootStep {
  /** Undefined for a step that makes nothing and only waits for several others. */
  readonly node: Node | undefined;
  readonly after: readonly number[];
}

/**
 * What boot makes, and what each must wait for. A service waits for the asynchronous singletons that it reaches, also
 * through a `Lazy`, which its `@Init` may call. Within a cycle through a `Lazy`, only construction decides the order.
 */
export function bootSteps({ nodes }: Graph, { awaited }: Analysis, onDemand: ReadonlySet<Node>): BootStep[] {
  const isMadeAtBoot = (node: Node): boolean =>
    node.lifetime === 'singleton' && ((awaited.has(node) && !onDemand.has(node)) || node.spec!.eager === true);
  const mayFollow = ({ point }: Edge): boolean => !markerOf(point.kind)?.crossesScopes;
  const steps: BootStep[] = [];
  const joined = (earlier: readonly number[]): number[] => {
    const after = [...new Set(earlier)];
    return after.length > 1 ? [steps.push({ node: undefined, after }) - 1] : after;
  };
  /** The step after which a node can be constructed, and the one after which all that it reaches can. */
  const [constructible, usable] = [new Map<Node, number[]>(), new Map<Node, number[]>()];
  for (const cycle of components(nodes.filter(isMadeAtBoot), mayFollow)) {
    const members = new Set(cycle);
    const below = cycle.flatMap(({ edges }) => edges.filter(mayFollow).flatMap(({ to }) => usable.get(to) ?? []));
    const outside = cycle.length > 1 ? joined(below) : below;
    const constructs = (edge: Edge): boolean => isImmediate(edge) && members.has(edge.to);
    for (const group of cycle.length > 1 ? components(cycle, constructs) : [cycle]) {
      const inside = group.flatMap(({ edges }) =>
        edges.filter(constructs).flatMap(({ to }) => constructible.get(to) ?? []),
      );
      let after = [...new Set([...outside, ...inside])];
      for (const node of group.filter(isMadeAtBoot)) after = [steps.push({ node, after }) - 1];
      after = joined(after);
      for (const node of group) constructible.set(node, after);
    }
    const last = joined(cycle.flatMap((node) => constructible.get(node)!));
    for (const node of cycle) usable.set(node, last);
  }
  return steps;
}
