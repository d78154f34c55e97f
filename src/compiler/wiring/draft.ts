import type { Lifetime } from '../../base/key.js';
import type { Origin } from '../../definition/origin.js';
import type { Spec } from '../../definition/spec.js';
import type { Edge, Fault, Injection, InjectionPoint, Node, Recipe, Variable } from '../graph.js';

/** A node while it is being wired. Every later step sees it as a read-only `Node`. */
export class DraftNode implements Node {
  name: string;
  readonly lifetime: Lifetime;
  depth = 0;
  /** For a copy that learns its `Consumer`: that service. */
  consumer: Node | undefined;
  /** For a node without a definition, such as the body of a `Lazy`: the node that it works for. */
  holder: DraftNode | undefined;
  readonly givens: InjectionPoint[] = [];
  recipe: Recipe = { kind: 'none' };
  unchecked: Node['unchecked'];
  readonly calls: string[] = [];
  readonly injections: Injection[] = [];
  readonly edges: Edge[] = [];
  readonly faults: Fault[] = [];
  readonly variables: Variable[] = [];

  constructor(
    readonly spec: Spec | undefined = undefined,
    readonly original: Node | undefined = undefined,
  ) {
    this.name = spec?.name ?? '';
    this.lifetime =
      !spec || spec.id === '' || original ? 'transient' : spec.given ? 'singleton' : spec.effectiveLifetime;
  }
}

export type DraftPoint = InjectionPoint & { readonly node: DraftNode };

/** For a written value that goes to no parameter, such as a factory's service or an alias's target. */
export function pointFor(node: DraftNode, label: string, origin: Origin | undefined, value?: unknown): DraftPoint {
  return { node, kind: 'argument', label, origin, given: { value } };
}
