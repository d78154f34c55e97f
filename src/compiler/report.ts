import type { Problem } from '../base/errors.js';
import type { ReadonlyBuild } from '../definition/build.js';
import type { Origin } from '../definition/origin.js';
import type { Fault, Graph, Node } from './graph.js';

const LONGEST_PATH = 12;

/** Names with arrows between them. The middle of a very long path is left out. */
export function formatPath(names: readonly string[]): string {
  const named = names.filter(Boolean);
  const half = LONGEST_PATH / 2;
  const middle = `(${named.length - LONGEST_PATH} more)`;
  const shown = named.length > LONGEST_PATH + 1 ? [...named.slice(0, half), middle, ...named.slice(-half)] : named;
  return shown.join(' → ');
}

/** Where the checks put what they find. */
export class Report {
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly faults: Fault[] = [];
  #users: Map<Node, Node | undefined> | undefined;

  constructor(private readonly subject: Pick<ReadonlyBuild, 'locations'> & { readonly graph: Graph }) {}

  /** With a node, the message shows the chain of services that needs it. */
  fault(fault: Fault, node?: Node): void {
    const { code, cause, fix, origin } = fault;
    this.faults.push(fault);
    // All copies of a service have its faults, and with one chain those are told once.
    const chain = node ? this.#chainTo(node.original ?? node) : [];
    const lines = [cause, ...(chain.length > 1 ? [`Needed by ${formatPath(chain)}.`] : []), ...(fix ? [fix] : [])];
    this.problems.push(this.subject.locations.problem(code, lines.join('\n'), origin));
  }

  warn(code: string, message: string, origin: Origin | undefined): void {
    this.warnings.push(this.subject.locations.problem(code, message, origin));
  }

  /** The names on the shortest path to the node from a service that nothing else uses. */
  #chainTo(node: Node): string[] {
    if (!this.#users) {
      const { nodes } = this.subject.graph;
      const used = new Set(nodes.flatMap(({ edges }) => edges.map(({ to }) => to.original ?? to)));
      const users = (this.#users = new Map<Node, Node | undefined>());
      for (const top of nodes) if (!used.has(top) && !top.original) users.set(top, undefined);
      for (const user of users.keys())
        for (const { to } of user.edges) if (!users.has(to.original ?? to)) users.set(to.original ?? to, user);
    }
    const names: string[] = [];
    for (let at: Node | undefined = node; at; at = this.#users.get(at)) if (at.name) names.push(at.name);
    return names.reverse();
  }
}
