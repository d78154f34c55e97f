import type { Analysis } from '../compiler/analysis.js';
import { components } from '../compiler/components.js';
import { doesNotAwait, isImmediate, type Graph, type Node, type Value } from '../compiler/graph.js';
import { array, call, options, quote } from './literals.js';
import type { Frame, Writer } from './writer.js';

/** Private asynchronous singletons that only a `Lazy<Promise<T>>` or its like leads to. They start at its first call. */
export function startedOnDemand({ nodes, table }: Graph, { awaited }: Analysis): Set<Node> {
  if (awaited.size === 0 || nodes.every(({ edges }) => edges.every(doesNotAwait))) return new Set();
  const roots = nodes.filter((node) => table.served.has(node) || node.spec?.eager);
  const reached = new Set(components(roots, doesNotAwait).flat());
  return new Set([...awaited].filter((node) => node.lifetime === 'singleton' && !reached.has(node)));
}

/** The expression for a function that starts a service and returns a promise of it. */
export function promisedCode(
  writer: Writer,
  { awaited, groupOf }: Analysis,
  onDemand: ReadonlySet<Node>,
  { marker, node }: Extract<Value, { kind: 'deferred' }>,
  frame: Frame,
): string {
  const isStarted = (each: Node): boolean => each.lifetime === 'singleton' && awaited.has(each);
  const built = components([node], isImmediate).flat();
  // Behind a plain `Lazy`, only what boot has left out must start now.
  const deferred = onDemand.size > 0 ? components([node], doesNotAwait).flat() : [];
  const isBuilt = new Set(built);
  const inOrder = components(
    [...deferred.filter((each) => onDemand.has(each) && !isBuilt.has(each)), node],
    isImmediate,
  );
  const needs = inOrder.flat().filter(isStarted);
  // An `@Init` may await a service that needs its own, and would wait for ever.
  const group = groupOf.get(node);
  if (group && group === groupOf.get(frame.node!) && group.some((each) => awaited.has(each))) writer.runtime('Waits');
  const settings = options({
    marker: quote(marker),
    needs: needs.length > 0 && `() => ${array(needs.map((each) => writer.service(each)))}`,
  });
  return call(writer.runtime('promised'), 'root', frame.owner, writer.service(node), settings);
}
