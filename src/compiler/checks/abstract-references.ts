import type { Check } from './check.js';

/** An abstract definition is never made, so nothing may ask for it. */
export const checkAbstractReferences: Check = ({ graph }, report) => {
  const used = new Set<unknown>();
  for (const node of graph.nodes) {
    for (const { to, point } of node.edges) {
      if (!to.spec?.abstract) continue;
      used.add(to);
      const cause = `${node.name || 'A collection'} gets ${to.name} for ${point.label}, which is abstract.`;
      const fix = 'Use a child of it, and keep tags off it.';
      report.fault({ code: 'service-abstract', cause, fix, origin: point.origin }, node);
    }
  }
  for (const node of graph.nodes) {
    if (!node.spec?.abstract || used.has(node)) continue;
    const cause = `A public alias or an entry names ${node.name}, which is abstract.`;
    report.fault({ code: 'service-abstract', cause, fix: 'Name a child of it.', origin: node.spec.origin });
  }
};
