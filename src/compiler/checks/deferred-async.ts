import { isImmediate } from '../graph.js';
import type { Check } from './check.js';

/** A `Lazy`, a `Current` and a locator return at once, so they can never make a transient that needs awaiting. */
export const checkDeferredAsync: Check = ({ graph, analysis }, report) => {
  if (analysis.awaited.size === 0) return;
  for (const node of graph.nodes) {
    for (const edge of node.edges) {
      if (
        isImmediate(edge) ||
        edge.point.borrows ||
        edge.point.awaits ||
        edge.to.lifetime !== 'transient' ||
        !analysis.awaited.has(edge.to)
      )
        continue;
      const [who, what] = [node.name || 'A locator', edge.to.name || 'a service in it'];
      const cause = `${who} makes ${edge.point.label} on demand, but ${what} starts asynchronously each time.`;
      const fix = `Inject it directly, take ${edge.point.kind === 'make' ? 'Make' : 'Lazy'}<Promise<T>>, or make the asynchronous service a singleton.`;
      report.fault({ code: 'async-required', cause, fix, origin: edge.point.origin }, node);
    }
  }
};
