import type { Edge, Node } from './graph.js';

export type EdgeFilter = (edge: Edge) => boolean;

/**
 * The groups of nodes that all reach each other, every group after those that it reaches (Tarjan's algorithm). It keeps
 * its own stack, since chains can be longer than the call stack is deep.
 */
export function components(roots: Iterable<Node>, follows: EdgeFilter): Node[][] {
  const FINISHED = Infinity;
  const groups: Node[][] = [];
  const numbers = new Map<Node, number>();
  const open: Node[] = [];
  const path: { readonly node: Node; readonly start: number; next: number; lowest: number }[] = [];
  const enter = (node: Node): void => {
    numbers.set(node, open.length);
    path.push({ node, start: open.length, next: 0, lowest: open.length });
    open.push(node);
  };
  for (const root of roots) {
    if (!numbers.has(root)) enter(root);
    while (path.length > 0) {
      const frame = path[path.length - 1]!;
      const edge = frame.node.edges[frame.next++];
      if (edge) {
        if (!follows(edge)) continue;
        const number = numbers.get(edge.to);
        if (number === undefined) enter(edge.to);
        else if (number < frame.lowest) frame.lowest = number;
        continue;
      }
      path.pop();
      if (frame.lowest < frame.start) {
        const parent = path[path.length - 1]!;
        parent.lowest = Math.min(parent.lowest, frame.lowest);
      } else {
        const group = open.splice(frame.start);
        for (const member of group) numbers.set(member, FINISHED);
        groups.push(group);
      }
    }
  }
  return groups;
}

export const isCyclic = (group: readonly Node[], follows: EdgeFilter): boolean =>
  group.length > 1 || group[0]!.edges.some((edge) => edge.to === group[0] && follows(edge));

/** The shortest way from a member of a cyclic group back to itself. */
export function cycleThrough(start: Node, group: readonly Node[], follows: EdgeFilter): Edge[] {
  const members = new Set(group);
  const arrivals = new Map<Node, Edge>();
  const queue = [start];
  for (let index = 0; !arrivals.has(start); index++) {
    for (const edge of queue[index]!.edges) {
      if (!follows(edge) || !members.has(edge.to) || arrivals.has(edge.to)) continue;
      arrivals.set(edge.to, edge);
      queue.push(edge.to);
    }
  }
  const cycle = [arrivals.get(start)!];
  while (cycle.at(-1)!.point.node !== start) cycle.push(arrivals.get(cycle.at(-1)!.point.node)!);
  return cycle.reverse();
}
