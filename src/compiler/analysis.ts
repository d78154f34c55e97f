import { components, isCyclic } from './components.js';
import { isStrict, isUnbreakable, type Edge, type Graph, type Node } from './graph.js';

/** What follows from the shape of the graph. The checks and the code generator both rest on it. */
export class Analysis {
  /** Nodes whose construction is asynchronous. Boot makes such a singleton, so it does not pass this on. */
  readonly awaited = new Set<Node>();
  readonly needsScope = new Set<Node>();
  /** Groups that reach each other during construction. In a valid graph, only through the setters of singletons. */
  readonly knots: Node[][] = [];
  /** Transient and scoped nodes that can reach themselves through a `Lazy` with no singleton on the way. */
  readonly reentrant = new Set<Node>();
  /** The most deferred edges on any way down. Closing higher levels first puts the holder of a `Lazy` before its target. */
  readonly levels = new Map<Node, number>();
  /** The groups of nodes that reach each other over any edges. */
  readonly rings = new Map<Node, readonly Node[]>();

  constructor({ nodes }: Graph) {
    const shortLived = nodes.filter(({ lifetime }) => lifetime !== 'singleton');
    for (const node of shortLived) this.#inherit(node);
    for (const node of nodes) if (node.lifetime === 'singleton') this.#inherit(node);

    // Most graphs have only constructor arguments, and their order has shown them to be free of cycles or not.
    if (nodes.every(({ edges }) => edges.every(isUnbreakable))) return;
    this.knots = components(nodes, isStrict).filter((group) => isCyclic(group, isStrict));
    for (const group of components(nodes, () => true)) this.#level(group);
    const avoidsSingletons = ({ to }: Edge): boolean => to.lifetime !== 'singleton';
    for (const group of components(shortLived, avoidsSingletons)) {
      if (isCyclic(group, avoidsSingletons)) for (const node of group) this.reentrant.add(node);
    }
  }

  #inherit(node: Node): void {
    if (node.startsAsynchronously) this.awaited.add(node);
    if (node.lifetime === 'scoped') this.needsScope.add(node);
    for (const edge of node.edges) {
      if (edge.to.lifetime === 'singleton' || !isStrict(edge)) continue;
      if (this.awaited.has(edge.to)) this.awaited.add(node);
      if (node.lifetime === 'transient' && this.needsScope.has(edge.to)) this.needsScope.add(node);
    }
  }

  #level(group: readonly Node[]): void {
    for (const node of group) this.rings.set(node, group);
    let level = 0;
    for (const edge of group.flatMap(({ edges }) => edges)) {
      if (this.rings.get(edge.to) === group) continue;
      level = Math.max(level, (this.levels.get(edge.to) ?? 0) + (isStrict(edge) ? 0 : 1));
    }
    if (level > 0) for (const node of group) this.levels.set(node, level);
  }
}
