import type { Decorations } from '../../definition/decoration.js';
import { needsOf, type Spec } from '../../definition/spec.js';
import type { Edge, Node } from '../graph.js';
import { CONSUMER, isBuiltIn } from './built-in-services.js';
import { DraftNode, type DraftPoint } from './draft.js';

/**
 * Gives a service further nodes where one would not do: a transient for a `Make` of a shared service, and one for each
 * service that a transient with a `Consumer` is made for. Each copy is wired as any other node.
 */
export class Copies {
  readonly #byOriginal = new Map<Node, Map<Node | undefined, DraftNode>>();
  readonly #takesConsumer = new Map<Spec, boolean>();

  constructor(
    private readonly decorations: Decorations,
    private readonly add: (node: DraftNode) => DraftNode,
  ) {}

  /** A transient wrapper hands its own consumer on to the service that it wraps. */
  takesConsumer(spec: Spec | undefined): boolean {
    if (!spec || spec.given || (spec.id !== '' && spec.effectiveLifetime !== 'transient')) return false;
    if (!this.#takesConsumer.has(spec)) {
      const isOwn = needsOf(spec).some((need) => need.kind === 'type' && need.key === CONSUMER);
      this.#takesConsumer.set(spec, isOwn);
      if (!isOwn && spec.decorates) this.#takesConsumer.set(spec, this.takesConsumer(this.decorations.innerOf(spec)));
    }
    return this.#takesConsumer.get(spec)!;
  }

  /** The node that the point gets for this service. */
  for(point: DraftPoint, node: Node, reason: Edge['reason']): Node {
    const original = node.original ?? node;
    const { spec, lifetime } = original;
    if (
      !spec ||
      (lifetime !== 'transient' && (point.kind !== 'make' || spec.given || spec.synthetic || isBuiltIn(spec.id)))
    )
      return original;
    const holder = point.node.holder ?? point.node;
    const handsOn = reason === 'inner' && this.takesConsumer(holder.spec);
    const asker = handsOn ? holder.consumer : holder.spec && (holder.original ?? holder);
    const consumer = this.takesConsumer(spec) ? asker : undefined;
    if (!consumer && lifetime === 'transient') return original;

    const copies = this.#byOriginal.get(original) ?? new Map<Node | undefined, DraftNode>();
    this.#byOriginal.set(original, copies);
    if (!copies.has(consumer))
      copies.set(consumer, this.add(Object.assign(new DraftNode(spec, original), { consumer })));
    return copies.get(consumer)!;
  }
}
