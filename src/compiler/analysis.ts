import { traceScopes } from '../definition/lifetimes.js';
import { components, isCyclic } from './components.js';
import { isConstructed, isImmediate, isUnbreakable, type Edge, type Graph, type Node } from './graph.js';

/** Facts derived from the graph's edges, for both the checks and the code generator. */
export class Analysis {
  /** Nodes whose construction must be awaited. Boot makes such singletons first, so their holders need not wait. */
  readonly awaited = new Set<Node>();
  /** The scoped nodes, and the transients that are constructed from one. */
  readonly needsScope: ReadonlyMap<Node, unknown>;
  /** Groups that reach each other during construction. In a valid graph, only through the setters of singletons. */
  readonly setterCycles: Node[][] = [];
  /** Transient and scoped nodes that can reach themselves through a `Lazy` with no singleton on the way. */
  readonly reentrant = new Set<Node>();
  /** The most `Lazy`s on any path below a node. Higher levels close first, so a holder closes before its target. */
  readonly levels = new Map<Node, number>();
  /** For each node, the group of nodes that all reach each other over edges of any kind. */
  readonly groupOf = new Map<Node, readonly Node[]>();
  /** Those of the groups that a `Lazy`, a `Current` or a listener closes. */
  readonly lazyCycles = new Set<readonly Node[]>();

  constructor({ nodes }: Graph) {
    this.needsScope = traceScopes<Node, Edge>(nodes, isImmediate).needScope;
    const shortLived = nodes.filter(({ lifetime }) => lifetime !== 'singleton');
    for (const node of shortLived) this.#noteIfAwaited(node);
    for (const node of nodes) if (node.lifetime === 'singleton') this.#noteIfAwaited(node);

    // Most graphs have no `Lazy` and no singleton's setter, and so nothing more to find.
    if (nodes.every(({ edges }) => edges.every(isUnbreakable))) return;
    this.setterCycles = components(nodes, isImmediate).filter((group) => isCyclic(group, isImmediate));
    for (const group of components(nodes, () => true)) this.#level(group);
    const avoidsSingletons = ({ to }: Edge): boolean => to.lifetime !== 'singleton';
    for (const group of components(shortLived, avoidsSingletons)) {
      if (isCyclic(group, avoidsSingletons)) for (const node of group) this.reentrant.add(node);
    }
  }

  #noteIfAwaited(node: Node): void {
    const { recipe, spec, edges } = node;
    const hasAsyncInit = isConstructed(recipe) && spec!.inits.some(({ async }) => async);
    const waitsFor = (edge: Edge): boolean =>
      edge.to.lifetime !== 'singleton' && this.awaited.has(edge.to) && isImmediate(edge);
    if ((recipe.kind === 'factory' && recipe.async) || hasAsyncInit || edges.some(waitsFor)) this.awaited.add(node);
  }

  /** In a cycle through a `Lazy`, any member may be made last. So every edge into it or out of it counts as a `Lazy`. */
  #level(group: readonly Node[]): void {
    for (const node of group) this.groupOf.set(node, group);
    const edges = group.flatMap((node) => node.edges);
    const isInside = ({ to }: Edge): boolean => this.groupOf.get(to) === group;
    if (edges.some((edge) => isInside(edge) && !isImmediate(edge))) this.lazyCycles.add(group);
    let level = 0;
    for (const edge of edges.filter((each) => !isInside(each))) {
      const isLazy =
        !isImmediate(edge) || this.lazyCycles.has(group) || this.lazyCycles.has(this.groupOf.get(edge.to)!);
      level = Math.max(level, (this.levels.get(edge.to) ?? 0) + Number(isLazy));
    }
    if (level > 0) for (const node of group) this.levels.set(node, level);
  }
}
