import type { Location, Problem } from '../../base/errors.js';
import { append } from '../../base/plain-data.js';
import type { ExaminedGraph } from '../../compiler/compile.js';
import type { Edge, Node, Site } from '../../compiler/graph.js';
import type { Build } from '../../definition/build.js';
import type { Spec } from '../../definition/spec.js';
import type { Service, ServiceLink } from './results.js';
import type { Secrets } from './secrets.js';
import { spellData, type Reveal } from './spelling.js';

/** A service that the application has, or would have had. */
export interface Entry {
  /** Its own, or one made up for an inline service. */
  readonly id: string;
  readonly spec: Spec;
  /** Undefined where it never came to be wired. */
  readonly node?: Node;
  readonly removed?: string;
}

/** One service's use of another, with the collections and `Lazy` bodies between them left out. */
export interface Use {
  readonly from: Entry;
  readonly to: Entry;
  readonly site: Site;
  readonly kind: Site['kind'];
  readonly reason: Edge['reason'];
}

/** `"mailer"` without its quotes. */
export const nameOfSite = ({ label }: Site): string => label.replace(/^"(.*)"$/s, '$1');

const placeKey = (location: Location | undefined): string => `${location?.file}:${location?.line}`;

/** The services of a graph as the commands show them. */
export class Catalog {
  readonly examined: ExaminedGraph;
  readonly build: Build;
  readonly secrets: Secrets;
  /** Those in the container, in definition order, then the others. */
  readonly entries: Entry[] = [];
  readonly #byNode = new Map<Node, Entry>();
  readonly #problemsByPlace = new Map<string, Problem[]>();

  constructor(examined: ExaminedGraph, secrets: Secrets) {
    const { build, graph, problems } = (this.examined = examined);
    this.build = build;
    this.secrets = secrets;
    const inOrder = (nodes: readonly Node[]): Node[] =>
      nodes.filter(({ spec }) => spec).sort((a, b) => a.spec!.position - b.spec!.position);
    for (const node of inOrder(graph.nodes)) this.#add(node);
    for (const node of inOrder(graph.dropped)) this.#add(node, build.removed.get(node.spec!.id));
    this.#addUnwired();
    for (const problem of problems) append(this.#problemsByPlace, placeKey(problem.location), problem);
  }

  #add(node: Node, removed?: string): void {
    const entry = { id: node.spec!.id || `(inline ${this.entries.length})`, spec: node.spec!, node, removed };
    this.entries.push(entry);
    this.#byNode.set(node, entry);
  }

  #addUnwired(): void {
    const { build, examined } = this;
    const ids = new Set(this.entries.map(({ id }) => id));
    const add = (spec: Spec, removed: string): void => {
      if (!ids.has(spec.id)) this.entries.push({ id: spec.id, spec, removed });
      ids.add(spec.id);
    };
    for (const spec of build.registry.specs.values()) {
      if (!examined.wiring.instances.has(spec))
        add(spec, build.removed.get(spec.id) ?? 'It is generic, and no service asks for it.');
    }
    for (const { spec, pass, bundle } of build.withdrawn.values()) {
      const who = pass ? `The pass "${pass}"` : bundle ? `The bundle "${bundle}"` : "The application's configuration";
      add(spec, `${who} removed it.`);
    }
    // Its id may well be that of the service which takes its place in this environment.
    for (const { spec, when } of build.inactive) {
      const removed = `It exists only in ${when}, and this is "${build.settings.environment}".`;
      this.entries.push({ id: spec.id, spec, removed });
    }
  }

  get kept(): Entry[] {
    return this.entries.filter(({ removed }) => removed === undefined);
  }

  /** Undefined where the data may hold a variable's value. */
  reveal(spec: Spec, raw?: unknown): Reveal {
    return this.secrets.showsData(spec, raw) ? (text) => this.secrets.mask(text) : undefined;
  }

  link({ id, spec }: Pick<Entry, 'id' | 'spec'>): ServiceLink {
    return { id, name: spec.name, location: this.build.locations.of(spec.origin) };
  }

  describe(entry: Entry): Service {
    const { spec, node, removed } = entry;
    const tags = spec.tags.map(({ name, method, attributes }) => {
      const spelled = Object.entries(attributes).map(([key, value]) => [key, spellData(value, this.reveal(spec))]);
      return { name, method, attributes: Object.fromEntries(spelled) as Record<string, string> };
    });
    return {
      ...this.link(entry),
      class: spec.class?.name,
      lifetime: node?.lifetime ?? spec.effectiveLifetime,
      public: spec.id !== '' && (spec.synthetic || this.build.isPublic(spec)),
      bundle: spec.bundle,
      tags,
      removed,
    };
  }

  usesOf(from: Entry): Use[] {
    const follow = ({ to, reason }: Edge, site: Site, kind: Site['kind']): Use[] => {
      const entry = this.#byNode.get(to);
      if (entry) return [{ from, to: entry, site, kind, reason }];
      return to.edges.flatMap((edge) => follow(edge, site, edge.site.kind === 'argument' ? kind : edge.site.kind));
    };
    return from.node?.edges.flatMap((edge) => follow(edge, edge.site, edge.site.kind)) ?? [];
  }

  /** The problems that name the service and stand at its declaration, a parameter or a call. */
  problemsOf({ spec, node }: Entry): Problem[] {
    if (this.#problemsByPlace.size === 0) return [];
    const sites = node ? [...node.injections, ...node.edges].map(({ site }) => site) : [];
    const origins = new Set([spec, ...spec.calls, ...spec.tags, ...sites].map(({ origin }) => origin));
    const places = new Set([...origins].map((origin) => placeKey(this.build.locations.of(origin))));
    const problems = [...places].flatMap((place) => this.#problemsByPlace.get(place) ?? []);
    return problems.filter(({ message }) => message.split('\n', 1)[0]!.includes(spec.name));
  }
}
