import { isUnbreakable, type Node } from '../graph.js';
import type { Check } from './check.js';

/** Each transient or scoped service is one call within the next, and Node's default stack has room for this many. */
const MAX_NESTED_CALLS = 6000;

/** Chains of singletons have no limit: the runtime makes them from the bottom up. */
export const checkDepth: Check = ({ graph, analysis }, report) => {
  // A service takes two calls at most: its own, and the guard against a cycle that a `reentrant` one has.
  if (graph.nodes.length * 2 <= MAX_NESTED_CALLS) return;
  const depths = new Map<Node, number>();
  for (const node of graph.nodes) {
    if (node.lifetime === 'singleton' || analysis.awaited.has(node)) continue;
    let below = 0;
    for (const edge of node.edges) if (isUnbreakable(edge)) below = Math.max(below, depths.get(edge.to) ?? 0);
    const depth = below + (analysis.reentrant.has(node) ? 2 : 1);
    depths.set(node, depth);
    if (depth <= MAX_NESTED_CALLS || !node.spec) continue;
    const cause = `${node.name} heads a chain of more than ${MAX_NESTED_CALLS} transient or scoped services.`;
    const fix = 'Make one in the chain a singleton.';
    return report.fault({ code: 'limit-exceeded', cause, fix, origin: node.spec.origin });
  }
};
