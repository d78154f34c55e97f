import { markerOf } from '../../annotations/marker-kinds.js';
import { traceScopes } from '../../definition/lifetimes.js';
import type { Edge, Node } from '../graph.js';
import { formatPath } from '../report.js';
import type { Check } from './check.js';

/** A singleton must not keep a scoped service, however many transients, `Lazy`s and collections stand between. */
export const checkCaptive: Check = ({ graph }, report) => {
  const holds = ({ point }: Edge): boolean => !markerOf(point.kind)?.crossesScopes;
  const { needScope, captives } = traceScopes<Node, Edge>(graph.nodes, holds);
  for (const { to, point } of captives) {
    const holder = point.node;
    const path: Node[] = [];
    for (let at: Node | undefined = to; at; at = needScope.get(at)) if (at.name) path.push(at);
    const names = path.map(({ name, lifetime }) => (lifetime === 'transient' ? `${name} (transient)` : name));
    report.fault({
      code: 'lifetime-captive',
      cause: `${holder.name} is a singleton but would keep the scoped ${path.at(-1)!.name}: ${formatPath([holder.name, ...names])}.`,
      fix: `Make ${holder.name} scoped, or take Current<${path[0]!.name}>.`,
      origin: point.origin,
    });
  }
};
