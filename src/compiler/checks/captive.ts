import { markerOf } from '../../annotations/marker-kinds.js';
import { traceScopes } from '../../definition/lifetimes.js';
import type { Edge, Node } from '../graph.js';
import { formatPath } from '../report.js';
import type { Check } from './check.js';

/** Nothing may keep a service of a scope that ends before it does, however many transients, `Lazy`s and collections stand between. */
export const checkCaptive: Check = ({ graph }, report) => {
  const holds = ({ point }: Edge): boolean => !markerOf(point.kind)?.crossesScopes;
  const { needScope, captives } = traceScopes<Node, Edge>(graph.nodes, holds);
  for (const { to, point } of captives) {
    const holder = point.node;
    const path: Node[] = [];
    for (let at: Node | undefined = to; at; at = needScope.get(at)) if (at.name) path.push(at);
    const names = path.map(({ name, lifetime }) => (lifetime === 'transient' ? `${name} (transient)` : name));
    const [first, last] = [path[0]!, path.at(-1)!];
    const own = holder.lifetime === 'singleton' ? 'is a singleton' : `lives in the scope "${holder.spec!.scope}"`;
    const kept =
      last.spec!.scope === undefined ? `the scoped ${last.name}` : `${last.name} of the scope "${last.spec!.scope}"`;
    const move = holder.lifetime === 'singleton' ? `Make ${holder.name} scoped` : `Give ${holder.name} that scope`;
    report.fault({
      code: 'lifetime-captive',
      cause: `${holder.name} ${own} but would keep ${kept}: ${formatPath([holder.name, ...names])}.`,
      fix: `${move}, or take Current<${point.kind === 'make' ? `Make<${first.name}>` : first.name}>.`,
      origin: point.origin,
      point,
    });
  }
};
