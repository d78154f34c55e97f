import { TenonError } from '../../base/errors.js';
import type { Key } from '../../base/key.js';
import { append } from '../../base/plain-data.js';
import type { Build } from '../../definition/build.js';
import type { Candidate } from '../../definition/candidates.js';
import type { Ask, Decorations } from '../../definition/decoration.js';
import { INNER_SUFFIX } from '../../definition/lookup.js';
import { ParameterResolver } from '../../definition/parameters.js';
import type { Choice } from '../../definition/providers.js';
import type { Binding, Spec } from '../../definition/spec.js';
import { closeSpec, defaultArgumentsOf, isTemplate } from '../../definition/templates.js';
import { isTypeKey, nestingOf, splitId, substitute } from '../../types/key.js';
import { nameOfKey } from '../../types/show.js';
import { Node, UNDEFINED, type Edge, type Fault, type Site, type Value, type Variable } from '../graph.js';

/** Far above real use. They stop a generic service that asks for ever larger versions of itself. */
const GENERIC_LIMITS = { nesting: 24, keyLength: 20_000, instances: 50_000 };

export type Outcome =
  | { readonly kind: 'found'; readonly node: Node; readonly reason: Edge['reason']; readonly choice?: Choice }
  /** The wrapper's target is missing, and it asked for undefined then. */
  | { readonly kind: 'nothing' }
  | Exclude<Choice, { kind: 'found' }>;

/** The nodes of one run of autowiring, and the rules by which a key leads to one. */
export class Wiring {
  readonly build: Build;
  readonly decorations: Decorations;
  readonly parameters: ParameterResolver;
  /** Every node. It grows while it is worked through. */
  readonly nodes: Node[] = [];
  /** How many of the nodes have their recipe. */
  wired = 0;
  /** The instances of each generic definition. */
  readonly instances = new Map<Spec, Node[]>();
  /** The instances that were asked for by their type arguments. */
  readonly askedFor = new Set<Node>();
  /** The instances that some service takes. */
  readonly taken = new Set<Node>();
  /** Each adds to a collection the instances of generic services that are kept, and says whether it found a new one. */
  readonly openCollections: ((kept: ReadonlySet<Node>) => boolean)[] = [];
  /** The instances that rest on a constraint which could not be checked. */
  readonly unchecked = new Map<Node, Candidate>();
  /** The tags that `collect-tags` has yet to fill in. */
  readonly uncollected: (() => void)[] = [];
  readonly variables = new Map<string, Variable | 'resolving'>();
  nestedDefaults = 0;
  readonly usedBindings = new Set<Binding>();
  /** Results that many services share, by what was asked. */
  readonly memo = new Map<string, unknown>();
  readonly #bySpec = new Map<Spec, Node>();
  readonly #byInstanceId = new Map<string, Node>();
  readonly #runaways = new Map<Spec, Node>();

  constructor(build: Build) {
    this.build = build;
    this.decorations = build.decorations;
    this.parameters = new ParameterResolver(build.parameters);
  }

  add(node: Node): Node {
    this.nodes.push(node);
    return node;
  }

  nodeOf(candidate: Candidate): Node {
    const { spec, typeArguments } = candidate;
    let node = this.#bySpec.get(spec);
    if (node) return node;
    if (isTemplate(spec)) {
      node = this.#instantiate(spec, typeArguments ?? defaultArgumentsOf(this.build.classes.types, spec));
      if (typeArguments) this.askedFor.add(node);
      if (candidate.unchecked?.length) this.unchecked.set(node, candidate);
      return node;
    }
    this.#bySpec.set(spec, (node = this.add(new Node(spec))));
    if (spec.template) this.askedFor.add(node);
    if (spec.template && isTemplate(spec.template)) append(this.instances, spec.template, node);
    return node;
  }

  hasInstance({ spec, typeArguments = [] }: Candidate): boolean {
    return this.#byInstanceId.has(substitute(spec.id, typeArguments));
  }

  /** The node that stands for a service when it is asked for in this way: its outermost wrapper, or its own. */
  outermost(own: Node, ask: Ask): Node {
    const spec = this.decorations.outermost(own.spec!, ask);
    return spec === own.spec ? own : this.nodeOf({ spec });
  }

  #instantiate(template: Spec, typeArguments: readonly string[]): Node {
    const spec = closeSpec(template, typeArguments);
    let node = this.#byInstanceId.get(spec.id) ?? this.#runaways.get(template);
    if (node) return node;
    const { nesting, keyLength, instances } = GENERIC_LIMITS;
    if (
      spec.id.length > keyLength ||
      nestingOf(splitId(spec.id)[0]) > nesting ||
      this.#byInstanceId.size >= instances
    ) {
      const first =
        this.instances
          .get(template)
          ?.slice(0, 3)
          .map(({ name }) => name) ?? [];
      // It is left out of `nodes`, so nothing wires it, and that ends the expansion.
      this.#runaways.set(template, (node = new Node(template)));
      node.faults.push({
        code: 'limit-exceeded',
        cause: `${template.name} expands without end: ${[...first, '…'].join(', ')}.`,
        fix: 'Add a service for one of these types, or stop it from asking for a larger version of itself.',
        origin: template.origin,
      });
      return node;
    }
    spec.template = template;
    this.#byInstanceId.set(spec.id, (node = this.add(new Node(spec))));
    this.#bySpec.set(spec, node);
    append(this.instances, template, node);
    return node;
  }

  /** The node that a key leads to, wrappers included. */
  resolve(key: Key, asker?: Spec): Outcome {
    const { build, decorations } = this;
    const id = build.classes.idOf(key);
    if (id.endsWith(INNER_SUFFIX) && !build.registry.specs.has(id)) {
      const wrapper = id === INNER_SUFFIX ? asker : build.registry.specs.get(id.slice(0, -INNER_SUFFIX.length));
      if (wrapper?.decorates) return this.innerOf(wrapper);
    }
    const standIn = decorations.standIns.get(id);
    if (standIn)
      return { kind: 'found', node: this.nodeOf({ spec: decorations.outermost(standIn, {}) }), reason: 'decorator' };
    // By name a service can reach itself, which a setter or a `Lazy` may well do.
    let choice = build.providers.choose(id, isTypeKey(id) ? asker : undefined, decorations.admit);
    // An alias may lead to what is no definition of its own.
    const isIndirect = choice.kind === 'missing' && choice.id !== id && choice.id.endsWith(INNER_SUFFIX);
    if (choice.kind === 'missing' && (isIndirect || decorations.standIns.has(choice.id)))
      return this.resolve(choice.id);
    if (choice.kind === 'found' && decorations.isDropped(choice.spec)) choice = { kind: 'missing', id };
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

  innerOf(wrapper: Spec): Outcome {
    const { choice, target } = this.decorations.wrappings.get(wrapper) ?? {};
    if (!target) return { kind: 'nothing' };
    const centre = this.nodeOf(choice?.kind === 'found' ? choice : { spec: target });
    const inner = this.decorations.innerOf(wrapper, centre.spec)!;
    return { kind: 'found', node: inner === centre.spec ? centre : this.nodeOf({ spec: inner }), reason: 'inner' };
  }

  /** Adds an edge, and returns the value that follows it. */
  link(site: Site, to: Node, reason?: Edge['reason']): Value {
    const isDeferred = site.kind === 'lazy' || site.kind === 'current';
    const absent = to.spec?.product?.optional && site.absent;
    if (absent && isDeferred) return this.defer(site, (body) => this.link(body, to, reason));
    site.node.edges.push({ to, site, reason });
    if (to.spec?.template) this.taken.add(to);
    const value: Value = { kind: isDeferred ? site.kind : 'service', node: to };
    if (!absent) return value;
    const otherwise: Value = { kind: 'primitive', value: absent === 'null' ? null : undefined };
    return {
      kind: 'either',
      of: value,
      otherwise: absent === 'refused' ? { refused: [to.name, site.label] } : otherwise,
    };
  }

  /** A `Lazy` or a `Current` of something that is not one service. */
  defer(site: Site, valueAt: (body: Site) => Value): Value {
    const body = this.add(new Node());
    body.recipe = { kind: 'value', value: valueAt({ ...site, node: body, kind: 'argument' }) };
    return this.link({ ...site, wanted: undefined, primitive: undefined }, body);
  }

  /** Notes a fault, and returns a value to carry on with. */
  fault(site: Site, code: string, cause: string, fix?: string): Value {
    site.node.faults.push({ code, cause, fix, origin: site.origin } satisfies Fault);
    return UNDEFINED;
  }

  /** Runs a step that throws our errors, and turns one into a fault of the site. */
  attempt(site: Site, step: () => Value | undefined): Value | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof TenonError)) throw error;
      const who = site.node.name ? `${site.node.name} cannot get ${site.label}. ` : '';
      return this.fault(site, error.code, who + error.message);
    }
  }

  describe(key: Key): string {
    const id = this.build.classes.idOf(key);
    return isTypeKey(id) ? nameOfKey(id, { types: this.build.classes.types }) : JSON.stringify(id);
  }
}
