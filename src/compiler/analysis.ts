import { traceScopes } from '../definition/lifetimes.js';
import { components, isCyclic } from './components.js';
import { isConstructed, isContainer, isImmediate, isUnbreakable, type Edge, type Graph, type Node } from './graph.js';

/** Facts derived from the graph's edges, for both the checks and the code generator. */
export class Analysis {
  /** Nodes whose construction must be awaited. Boot makes such singletons first, so their holders need not wait. */
  readonly awaited = new Set<Node>();
  /** The scoped nodes, and the transients that are constructed from one. */
  readonly needsScope: ReadonlyMap<Node, unknown>;
  /** Groups that reach each other during construction. In a valid graph, only through the setters of singletons. */
  readonly setterCycles: Node[][] = [];
  /** The members of setter cycles with an asynchronous `@Init`. All are constructed and filled first, then start in turn. */
  readonly startTogether = new Set<Node>();
  /** Transient and scoped nodes that can reach themselves through a `Lazy` with no singleton on the way. */
  readonly reentrant = new Set<Node>();
  /** The most `Lazy`s on any path below a node. Higher levels close first, so a holder closes before its target. */
  readonly levels = new Map<Node, number>();
  /** For each node, the group of nodes that all reach each other over edges of any kind. */
  readonly groupOf = new Map<Node, readonly Node[]>();
  /** Those of the groups that are cycles. */
  readonly #cycles = new Set<readonly Node[]>();

  constructor({ nodes }: Graph) {
    this.needsScope = traceScopes<Node, Edge>(nodes, isImmediate).needScope;
    const shortLived = nodes.filter(({ lifetime }) => lifetime !== 'singleton');
    for (const node of shortLived) this.#noteIfAwaited(node);
    for (const node of nodes) if (node.lifetime === 'singleton') this.#noteIfAwaited(node);

    // Whoever holds the container may fetch anything, and so closes before all that does not hold it in turn.
    const container = nodes.find(isContainer);
    if (container) this.levels.set(container, nodes.length);
    // Most graphs have no `Lazy` and no singleton's setter, and so nothing more to find.
    else if (nodes.every(({ edges }) => edges.every(isUnbreakable))) return;
    this.setterCycles = components(nodes, isImmediate).filter((group) => isCyclic(group, isImmediate));
    for (const group of this.setterCycles) this.#noteIfStartingTogether(group);
    for (const group of components(nodes, () => true)) this.#level(group);
    // A constructor may well call the `Make` of its own class, as the nodes of a tree do.
    const avoidsSingletons = ({ to, point }: Edge): boolean => to.lifetime !== 'singleton' && point.kind !== 'make';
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

  #noteIfStartingTogether(group: readonly Node[]): void {
    const isMadeAtOnce = ({ lifetime, recipe, edges }: Node): boolean =>
      lifetime === 'singleton' &&
      !(recipe.kind === 'factory' && recipe.async) &&
      !edges.some((edge) => edge.to.lifetime !== 'singleton' && this.awaited.has(edge.to) && isImmediate(edge));
    const awaited = group.filter((node) => this.awaited.has(node));
    const hasCall = group.some(({ edges }) =>
      edges.some(({ to, point }) => point.kind === 'call' && group.includes(to)),
    );
    if (awaited.length === 0 || hasCall || !awaited.every(isMadeAtOnce)) return;
    for (const node of group.filter(({ lifetime }) => lifetime === 'singleton')) {
      this.startTogether.add(node);
      this.awaited.add(node);
    }
  }

  /** In a cycle, any member may be made last. So every edge into it or out of it counts as a `Lazy`. */
  #level(group: readonly Node[]): void {
    for (const node of group) this.groupOf.set(node, group);
    const edges = group.flatMap((node) => node.edges);
    const isInside = ({ to }: Edge): boolean => this.groupOf.get(to) === group;
    if (edges.some(isInside)) this.#cycles.add(group);
    let level = 0;
    for (const edge of edges.filter((each) => !isInside(each))) {
      const isLazy = !isImmediate(edge) || this.#cycles.has(group) || this.#cycles.has(this.groupOf.get(edge.to)!);
      level = Math.max(level, (this.levels.get(edge.to) ?? 0) + Number(isLazy));
    }
    if (level > 0) for (const node of group) this.levels.set(node, level);
  }
}
