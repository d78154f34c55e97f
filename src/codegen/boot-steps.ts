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
 * through a `Lazy`, which its `@Init` may call, unless that `Lazy` closes a cycle.
 */
export function bootSteps({ nodes }: Graph, { awaited, groupOf }: Analysis): BootStep[] {
  const isMadeAtBoot = (node: Node): boolean =>
    node.lifetime === 'singleton' && (awaited.has(node) || node.spec!.eager === true);
  const waitsFor = (edge: Edge): boolean =>
    isImmediate(edge) ||
    (!markerOf(edge.point.kind)!.crossesScopes && groupOf.get(edge.to) !== groupOf.get(edge.point.node));
  const steps: BootStep[] = [];
  const readyAfter = new Map<Node, number>();
  for (const group of components(nodes.filter(isMadeAtBoot), waitsFor)) {
    const earlier = group.flatMap(({ edges }) =>
      edges.flatMap((edge) => (waitsFor(edge) ? (readyAfter.get(edge.to) ?? []) : [])),
    );
    let after = [...new Set(earlier)];
    for (const node of group.filter(isMadeAtBoot)) after = [steps.push({ node, after }) - 1];
    if (after.length > 1) after = [steps.push({ node: undefined, after }) - 1];
    if (after.length === 1) for (const node of group) readyAfter.set(node, after[0]!);
  }
  return steps;
}
