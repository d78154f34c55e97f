import { append } from '../../base/plain-data.js';
import type { Edge, Node } from '../graph.js';
import { formatPath } from '../report.js';
import type { Check } from './check.js';

/** A singleton must not keep a scoped service, however many transients, `Lazy`s and collections stand between. */
export const checkCaptive: Check = ({ graph }, report) => {
  // For each node that holds a scoped one: the next node on the way there.
  const toward = new Map<Node, Node | undefined>();
  for (const node of graph.nodes) if (node.lifetime === 'scoped') toward.set(node, undefined);
  if (toward.size === 0) return;
  const incoming = new Map<Node, Edge[]>();
  for (const { edges } of graph.nodes)
    for (const edge of edges) if (edge.site.kind !== 'current') append(incoming, edge.to, edge);

  for (const held of toward.keys()) {
    for (const { site } of incoming.get(held) ?? []) {
      const holder = site.node;
      if (holder.lifetime === 'transient' && !toward.has(holder)) toward.set(holder, held);
      if (holder.lifetime !== 'singleton') continue;
      const path: Node[] = [];
      for (let at: Node | undefined = held; at; at = toward.get(at)) if (at.name) path.push(at);
      const names = path.map(({ name, lifetime }) => (lifetime === 'transient' ? `${name} (transient)` : name));
      report.fault({
        code: 'lifetime-captive',
        cause: `${holder.name} is a singleton but would keep the scoped ${path.at(-1)!.name}: ${formatPath([holder.name, ...names])}.`,
        fix: `Make ${holder.name} scoped, or take Current<${path[0]!.name}>.`,
        origin: site.origin,
      });
    }
  }
};
