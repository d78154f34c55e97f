import type { Location, Problem } from '../../base/errors.js';
import { append } from '../../base/plain-data.js';
import type { ExaminedGraph } from '../../compiler/compile.js';
import type { Edge, Node, InjectionPoint } from '../../compiler/graph.js';
import type { Spec } from '../../definition/spec.js';
import { isTemplate } from '../../definition/templates.js';
import type { Service, ServiceLink } from './results.js';
import type { Disclosure } from './disclosure.js';
import { formatData, type Reveal } from './format.js';

/** A service of the application, whether it is in the container or was removed. */
export interface Entry {
  /** The service's id, or a made-up one for an inline service. */
  readonly id: string;
  readonly spec: Spec;
  /** Undefined for a definition that was never wired. */
  readonly node?: Node;
  readonly removed?: string;
}

/** A dependency between two services. Helper nodes in between, for collections and `Lazy`, are skipped. */
export interface Use {
  readonly from: Entry;
  readonly to: Entry;
  readonly point: InjectionPoint;
  readonly kind: InjectionPoint['kind'];
  readonly reason: Edge['reason'];
}

/** `"mailer"` without its quotes. */
export const nameOfPoint = ({ label }: InjectionPoint): string => label.replace(/^"(.*)"$/s, '$1');

const placeKey = (location: Location | undefined): string => `${location?.file}:${location?.line}`;

/** The services of a graph as the commands show them. */
export class Catalog {
  /** Those in the container, in definition order, then the others. */
  readonly entries: Entry[] = [];
  readonly #byNode = new Map<Node, Entry>();
  readonly #problemsByPlace = new Map<string, Problem[]>();

  constructor(
    readonly build: ExaminedGraph,
    readonly disclosure: Disclosure,
  ) {
    const { graph, problems } = build;
    const inOrder = (nodes: readonly Node[]): Node[] =>
      nodes.filter(({ spec, original }) => spec && !original).sort((a, b) => a.spec!.position - b.spec!.position);
    for (const node of inOrder(graph.nodes)) this.#add(node);
    for (const node of inOrder(graph.dropped)) this.#add(node, build.definitions.dropped.get(node.spec!.id));
    this.#addUnwired();
    for (const problem of problems) append(this.#problemsByPlace, placeKey(problem.location), problem);
  }

  #add(node: Node, removed?: string): void {
    const entry = { id: node.spec!.id || `(inline ${this.entries.length})`, spec: node.spec!, node, removed };
    this.entries.push(entry);
    this.#byNode.set(node, entry);
  }

  #addUnwired(): void {
    const { definitions } = this.build;
    const templates = new Set(this.entries.map(({ spec }) => spec.template));
    const ids = new Set(this.entries.map(({ id }) => id));
    const add = (spec: Spec, removed: string): void => {
      if (!ids.has(spec.id)) this.entries.push({ id: spec.id, spec, removed });
      ids.add(spec.id);
    };
    for (const spec of definitions.specs.values()) {
      if (!templates.has(spec) || !isTemplate(spec))
        add(spec, definitions.dropped.get(spec.id) ?? 'It is generic, and no service asks for it.');
    }
    for (const { spec, pass, bundle } of definitions.withdrawn.values()) {
      const who = pass ? `The pass "${pass}"` : bundle ? `The bundle "${bundle}"` : "The application's configuration";
      add(spec, `${who} removed it.`);
    }
    // No check for duplicates here: another service may have the same id in this environment.
    for (const { spec, why } of definitions.inactive) this.entries.push({ id: spec.id, spec, removed: `It ${why}.` });
  }

  get kept(): Entry[] {
    return this.entries.filter(({ removed }) => removed === undefined);
  }

  /** The function that masks a definition's data. Undefined if it must be hidden, as it may hold a variable's value. */
  reveal(spec: Spec, raw?: unknown): Reveal {
    return this.disclosure.showsData(spec, raw) ? this.disclosure.mask : undefined;
  }

  link({ id, spec }: Pick<Entry, 'id' | 'spec'>): ServiceLink {
    return { id, name: spec.name, location: this.build.locations.of(spec.origin) };
  }

  describe(entry: Entry): Service {
    const { spec, node, removed } = entry;
    const tags = spec.tags.map(({ name, method, attributes }) => {
      const shown = Object.entries(attributes).map(([key, value]) => [key, formatData(value, this.reveal(spec))]);
      return { name, method, attributes: Object.fromEntries(shown) as Record<string, string> };
    });
    return {
      ...this.link(entry),
      class: spec.class?.name,
      lifetime: node?.lifetime ?? spec.effectiveLifetime,
      scope: spec.scope,
      public: spec.id !== '' && (spec.synthetic || this.build.definitions.isPublic(spec)),
      bundle: spec.bundle,
      tags,
      removed,
    };
  }

  usesOf(from: Entry): Use[] {
    const follow = ({ to, reason }: Edge, point: InjectionPoint, kind: InjectionPoint['kind']): Use[] => {
      const entry = this.#byNode.get(to.original ?? to);
      if (entry) return [{ from, to: entry, point, kind, reason }];
      return to.edges.flatMap((edge) => follow(edge, point, edge.point.kind === 'argument' ? kind : edge.point.kind));
    };
    return from.node?.edges.flatMap((edge) => follow(edge, edge.point, edge.point.kind)) ?? [];
  }

  /** The problems that name the service and stand at its declaration, a parameter or a call. */
  problemsOf({ spec, node }: Entry): Problem[] {
    if (this.#problemsByPlace.size === 0) return [];
    const points = node ? [...node.injections, ...node.edges].map(({ point }) => point) : [];
    const origins = new Set([spec, ...spec.calls, ...spec.tags, ...points].map(({ origin }) => origin));
    const places = new Set([...origins].map((origin) => placeKey(this.build.locations.of(origin))));
    const problems = [...places].flatMap((place) => this.#problemsByPlace.get(place) ?? []);
    return problems.filter(({ message }) => message.split('\n', 1)[0]!.includes(spec.name));
  }
}
