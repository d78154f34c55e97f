import { isWrapping } from '../../annotations/marker-kinds.js';
import { TenonError } from '../../base/errors.js';
import type { Key } from '../../base/key.js';
import { append } from '../../base/plain-data.js';
import { hideInOwnText } from '../../base/secrets.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import type { Candidate } from '../../definition/candidates.js';
import type { Decorations, Lookup } from '../../definition/decoration.js';
import { depthOfScope } from '../../definition/lifetimes.js';
import { INNER_SUFFIX } from '../../definition/lookup.js';
import { ParameterResolver } from '../../definition/parameters.js';
import type { Choice } from '../../definition/providers.js';
import type { Spec } from '../../definition/spec.js';
import { closeSpec, defaultArgumentsOf, isTemplate } from '../../definition/templates.js';
import { isTypeKey, nestingOf, splitId, substitute } from '../../types/key.js';
import { NULL, UNDEFINED, type Node, type Edge, type Value, type Variable } from '../graph.js';
import { builtInNode, isBuiltIn } from './built-in-services.js';
import { Copies } from './copies.js';
import { DraftNode, type DraftPoint } from './draft.js';

/** Far above real use. They stop a generic service that asks for ever larger versions of itself. */
const GENERIC_LIMITS = { nesting: 24, keyLength: 20_000, instances: 50_000 };
/** Past this many instances the newest is wired first, so an expansion that branches soon meets the nesting limit. */
const MANY_INSTANCES = 1000;

export type Outcome =
  | { readonly kind: 'found'; readonly node: Node; readonly reason: Edge['reason']; readonly choice?: Choice }
  /** The service to wrap is missing, and the wrapper has `onMissing: 'undefined'`. */
  | { readonly kind: 'nothing' }
  | Exclude<Choice, { kind: 'found' }>;

/** What wiring reads. It changes none of it. */
export type WiringInput = Pick<
  ReadonlyBuild,
  'settings' | 'classes' | 'locations' | 'definitions' | 'parameters' | 'config'
>;

/** The nodes of one run of autowiring, and the rules by which a key leads to one. */
export class Wiring {
  readonly definitions: WiringInput['definitions'];
  readonly classes: WiringInput['classes'];
  readonly locations: WiringInput['locations'];
  readonly decorations: Decorations;
  readonly parameters: ParameterResolver;
  /** Every node. Wiring one may append more. */
  readonly nodes: DraftNode[] = [];
  /** How many of the nodes have their recipe. */
  wired = 0;
  /** The instances of each generic definition. */
  readonly instances = new Map<Spec, Node[]>();
  /** The instances that were asked for by their type arguments. */
  readonly askedFor = new Set<Node>();
  /** The instances that are injected into some service. */
  readonly taken = new Set<Node>();
  /** One for each `T[]` with generic members. It adds the instances that are kept, and says whether any was new. */
  readonly openCollections: ((kept: ReadonlySet<Node>) => boolean)[] = [];
  /** The tags that `collect-tags` has yet to fill in. */
  readonly uncollected: (() => void)[] = [];
  readonly variables = new Map<string, Variable | 'resolving'>();
  nestedDefaults = 0;
  readonly copies: Copies;
  readonly readTags = new Set<string>();
  readonly #memo = new Map<string, unknown>();
  readonly #bySpec = new Map<Spec, DraftNode>();
  readonly #byInstanceId = new Map<string, DraftNode>();
  readonly #runaways = new Map<Spec, DraftNode>();

  constructor(readonly input: WiringInput) {
    this.definitions = input.definitions;
    this.classes = input.classes;
    this.locations = input.locations;
    this.decorations = input.definitions.decorations;
    this.copies = new Copies(this.decorations, (node) => this.add(node));
    this.parameters = new ParameterResolver(input.parameters.values);
  }

  /** Computes a result that many services share only once for each key. */
  memo<T>(key: string, compute: () => T): T {
    if (!this.#memo.has(key)) this.#memo.set(key, compute());
    return this.#memo.get(key) as T;
  }

  add(node: DraftNode): DraftNode {
    // A bundle may have made the id from a variable, and the running container's messages use this name.
    const { secrets } = this.input.config;
    if (secrets.size > 0) node.name = hideInOwnText(node.name, secrets);
    if (node.lifetime === 'scoped' && node.recipe.kind === 'none')
      node.depth = depthOfScope(node.spec!.scope, this.input.settings.scopes);
    this.nodes.push(node);
    return node;
  }

  /** The node to wire now. */
  nextPending(): DraftNode {
    const { nodes, wired } = this;
    if (this.#byInstanceId.size > MANY_INSTANCES && nodes[wired]!.spec?.template) {
      const newest = nodes.findLastIndex(({ spec }) => spec?.template);
      nodes.splice(wired, 0, ...nodes.splice(newest, 1));
    }
    return nodes[wired]!;
  }

  nodeOf(candidate: Candidate): Node {
    const { spec, typeArguments } = candidate;
    let node = this.#bySpec.get(spec);
    if (node) return node;
    if (isTemplate(spec)) {
      node = this.#instantiate(spec, typeArguments ?? defaultArgumentsOf(this.classes.types, spec));
      if (typeArguments) this.askedFor.add(node);
      if (candidate.unchecked?.length) node.unchecked = candidate.unchecked;
      return node;
    }
    this.#bySpec.set(spec, (node = this.add(new DraftNode(spec))));
    if (spec.template) this.askedFor.add(node);
    if (spec.template && isTemplate(spec.template)) append(this.instances, spec.template, node);
    return node;
  }

  hasInstance({ spec, typeArguments = [] }: Candidate): boolean {
    return this.#byInstanceId.has(substitute(spec.id, typeArguments));
  }

  /** The node that this look-up of a service gets: its outermost wrapper's, or its own. */
  outermost(own: Node, lookup: Lookup): Node {
    const spec = this.decorations.outermost(own.spec!, lookup);
    return spec === own.spec ? own : this.nodeOf({ spec });
  }

  #instantiate(template: Spec, typeArguments: readonly string[]): DraftNode {
    const spec = closeSpec(template, typeArguments);
    let node = this.#byInstanceId.get(spec.id) ?? this.#runaways.get(template);
    if (node) return node;
    const { nesting, keyLength, instances } = GENERIC_LIMITS;
    const isTooLarge = spec.id.length > keyLength || nestingOf(splitId(spec.id)[0]) > nesting;
    if (isTooLarge || this.#byInstanceId.size >= instances) {
      const first = (this.instances.get(template) ?? []).slice(0, 3).map(({ name }) => name);
      // It is left out of `nodes`, so nothing wires it, and that ends the expansion.
      this.#runaways.set(template, (node = new DraftNode(template)));
      node.faults.push({
        code: 'limit-exceeded',
        cause: `${template.name} expands without end: ${[...first, '…'].join(', ')}.`,
        fix: 'Add a service for one of these types, or stop it from asking for a larger version of itself.',
        origin: template.origin,
      });
      return node;
    }
    spec.template = template;
    this.#byInstanceId.set(spec.id, (node = this.add(new DraftNode(spec))));
    this.#bySpec.set(spec, node);
    append(this.instances, template, node);
    return node;
  }

  /** The node that a key leads to, wrappers included. */
  resolve(key: Key, asker?: Spec): Outcome {
    const { classes, definitions, decorations } = this;
    const id = classes.idOf(key);
    if (id.endsWith(INNER_SUFFIX) && !definitions.specs.has(id)) {
      const wrapper = id === INNER_SUFFIX ? asker : definitions.specs.get(id.slice(0, -INNER_SUFFIX.length));
      if (wrapper?.decorates) return this.innerOf(wrapper);
    }
    const replacement = decorations.inPlaceOfMissing.get(id);
    if (replacement) {
      const spec = decorations.outermost(replacement, {});
      return { kind: 'found', node: this.nodeOf({ spec }), reason: 'decorator' };
    }
    // A service is never its own candidate for a type. By id it may name itself, for a setter or a `Lazy`.
    let choice = definitions.providers.choose(id, isTypeKey(id) ? asker : undefined, decorations.admit);
    // An alias may point at `wrapper.inner`, or at a missing service that a wrapper replaces. Neither is a definition.
    const isIndirect = choice.kind === 'missing' && choice.id !== id && choice.id.endsWith(INNER_SUFFIX);
    if (choice.kind === 'missing' && (isIndirect || decorations.inPlaceOfMissing.has(choice.id)))
      return this.resolve(choice.id);
    if (choice.kind === 'found' && decorations.isDropped(choice.spec)) choice = { kind: 'missing', id };
    if (choice.kind === 'missing' && isBuiltIn(choice.id))
      return { kind: 'found', node: this.#builtIn(choice.id), reason: 'built-in' };
    if (choice.kind !== 'found') return choice;
    if (decorations.isOnlyCopied(choice.spec)) return { kind: 'missing', id };
    const byId = choice.reason === 'exact' || !isTypeKey(id);
    // `get` of a type that all instances of a generic service have must not make one that nobody uses.
    const [only, ...others] = (!asker && !choice.typeArguments && this.instances.get(choice.spec)) || [];
    const own = only && others.length === 0 ? only : this.nodeOf(choice);
    const { viewed = id, through, aliases } = choice;
    const node = this.outermost(own, { type: byId ? undefined : viewed, through, aliases });
    return { kind: 'found', node, reason: node === own ? choice.reason : 'decorator', choice };
  }

  #builtIn(id: string): Node {
    return this.memo(id, () => this.add(builtInNode(id)));
  }

  innerOf(wrapper: Spec): Outcome {
    const { choice, target } = this.decorations.wrappings.get(wrapper) ?? {};
    if (!target) return { kind: 'nothing' };
    const centre = this.nodeOf(choice?.kind === 'found' ? choice : { spec: target });
    const inner = this.decorations.innerOf(wrapper, centre.spec)!;
    return { kind: 'found', node: inner === centre.spec ? centre : this.nodeOf({ spec: inner }), reason: 'inner' };
  }

  /** Adds an edge from the point to the node, and returns the value to inject. */
  link(point: DraftPoint, target: Node, reason?: Edge['reason']): Value {
    const marker = isWrapping(point.kind) ? point.kind : undefined;
    const absent = marker !== 'make' && target.spec?.product?.optional && point.absent;
    if (absent && marker) return this.defer(point, (body) => this.link(body, target, reason));
    const to = this.copies.for(point, target, reason);
    point.node.edges.push({ to, point, reason });
    if (to.spec?.template) this.taken.add(to.original ?? to);
    const value: Value = marker
      ? { kind: 'deferred', marker, node: to, borrows: point.borrows, awaits: point.awaits, passes: point.passes }
      : { kind: 'service', node: to };
    if (!absent) return value;
    if (absent === 'refused') return { kind: 'either', of: value, otherwise: { refused: [to.name, point.label] } };
    return { kind: 'either', of: value, otherwise: absent === 'null' ? NULL : UNDEFINED };
  }

  /** Gives a node of its own to what a `Lazy` or a `Current` returns, where that is not one service: `Lazy<T[]>`. */
  defer(point: DraftPoint, valueAt: (body: DraftPoint) => Value): Value {
    const body = this.add(new DraftNode());
    body.holder = point.node.holder ?? point.node;
    body.recipe = { kind: 'value', value: valueAt({ ...point, node: body, kind: 'argument', awaits: undefined }) };
    return this.link({ ...point, wanted: undefined, primitive: undefined }, body);
  }

  /** Notes a fault, and returns a value to carry on with. */
  fault(point: DraftPoint, code: string, cause: string, fix?: string, candidates?: readonly Spec[]): Value {
    point.node.faults.push({ code, cause, fix, origin: point.origin, point, candidates });
    return UNDEFINED;
  }

  /** Runs the step, and turns a `TenonError` from it into a fault of the point. */
  attempt(point: DraftPoint, step: () => Value | undefined): Value | undefined {
    try {
      return step();
    } catch (error) {
      return this.caught(point, error);
    }
  }

  caught(point: DraftPoint, error: unknown): Value {
    if (!(error instanceof TenonError)) throw error;
    const who = point.node.name ? `${point.node.name} cannot get ${point.label}. ` : '';
    return this.fault(point, error.code, who + error.message);
  }
}
