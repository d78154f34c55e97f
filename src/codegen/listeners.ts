import type { Analysis } from '../compiler/analysis.js';
import { isImmediate, type Node } from '../compiler/graph.js';
import { array, call, options } from './literals.js';
import type { Frame, Writer } from './writer.js';

/**
 * What must be there before a listener is made. Boot has started every singleton that does not itself reach the dispatcher.
 * The others may still be starting. A transient listener also needs its scoped services to be made for the scope first.
 */
function needsOf(listener: Node, isInCycle: (node: Node) => boolean, { awaited, needsScope }: Analysis): Node[] {
  const isNeed = (node: Node): boolean =>
    node.lifetime === 'singleton' ? awaited.has(node) : node.lifetime === 'scoped' && listener.lifetime === 'transient';
  const reached = new Set([listener]);
  for (const node of reached) {
    if (isNeed(node)) continue;
    for (const edge of node.edges)
      if (isImmediate(edge) && (isInCycle(edge.to) || needsScope.has(edge.to))) reached.add(edge.to);
  }
  return [...reached].filter((node) => isNeed(node) && (node.lifetime === 'scoped' || isInCycle(node)));
}

/** The expression by which a dispatcher, which `frame` makes, reaches one listener. */
export function borrowedCode(
  writer: Writer,
  analysis: Analysis,
  listener: Node,
  frame: Frame,
  isCurrent: boolean,
): string {
  const { groupOf, awaited } = analysis;
  const isInCycle = (node: Node): boolean => groupOf.get(node) === groupOf.get(frame.node!);
  const needs = awaited.size + analysis.needsScope.size > 0 ? needsOf(listener, isInCycle, analysis) : [];
  if (isInCycle(listener) && [listener, ...needs].some((node) => awaited.has(node))) writer.runtime('Waits');
  const loan = options({
    isCurrent: isCurrent && 'true',
    isTransient: listener.lifetime === 'transient' && 'true',
    inCycle: isInCycle(listener) && 'true',
    needs: needs.length > 0 && `() => ${array(needs.map((node) => writer.service(node)))}`,
  });
  return call(writer.runtime('borrowed'), 'root', frame.owner, writer.service(listener), loan);
}
