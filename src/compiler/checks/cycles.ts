import { nameOfKey } from '../../types/show.js';
import { components, cycleThrough, isCyclic, type EdgeFilter } from '../components.js';
import { isImmediate, isSetter, isUnbreakable, type Edge, type Node } from '../graph.js';
import { formatPath, type Report } from '../report.js';
import type { Check } from './check.js';

function reportCycle(report: Report, cycle: readonly Edge[], cause: string, fix: string): void {
  const { point } = cycle[0]!;
  const path = formatPath([point.node.name, ...cycle.map(({ to }) => to.name)]);
  report.fault({ code: 'service-circular', cause: `${cause}: ${path}.`, fix, origin: point.origin, point });
}

function reportGroups(report: Report, nodes: readonly Node[], follows: EdgeFilter): number {
  const groups = components(nodes, follows).filter((group) => isCyclic(group, follows));
  for (const group of groups) {
    const cycle = cycleThrough(group.find(({ name }) => name) ?? group[0]!, group, follows);
    const fix = cycle.some(({ point }) => isSetter(point))
      ? 'A property or a method call can close a cycle only on a singleton. Take one of them as Lazy<T> instead.'
      : 'Take one of them as Lazy<T>, or move what they share into a service of its own.';
    reportCycle(report, cycle, 'These services need each other to be made', fix);
  }
  return groups.length;
}

/** No service may need itself in order to be made. */
export const checkCycles: Check = ({ definitions, graph, analysis }, report) => {
  const seen = new Set<Node>();
  const isInOrder = graph.nodes.every(
    (node) => node.edges.every((edge) => seen.has(edge.to) || !isUnbreakable(edge)) && seen.add(node),
  );
  if (!isInOrder) reportGroups(report, graph.nodes, isUnbreakable);
  for (const group of isInOrder ? analysis.setterCycles : []) {
    const awaited = group.find((node) => analysis.awaited.has(node) && !analysis.startTogether.has(node));
    if (!awaited) continue;
    const cycle = cycleThrough(awaited, group, isImmediate);
    const closer = cycle.some(({ point }) => point.kind === 'call') ? 'a method call' : 'a property';
    const cause = `${awaited.name} starts asynchronously, so nobody may get it early, but ${closer} closes a cycle`;
    reportCycle(report, cycle, cause, 'Take one of them as Lazy<T> instead.');
  }

  // Among unused services only a cycle of explicit references is an error: entities often form one by type.
  const dropped = new Set(graph.dropped);
  reportGroups(report, graph.dropped, (edge) => !!edge.point.given && isUnbreakable(edge) && dropped.has(edge.to));

  const reported = new Set<string>();
  for (const [id, { origin }] of definitions.aliases) {
    const choice = definitions.providers.choose(id);
    if (choice.kind !== 'circular' || reported.has(choice.aliases[0]!)) continue;
    for (const alias of choice.aliases) reported.add(alias);
    const cause = `Aliases form a cycle: ${formatPath(choice.aliases.map((key) => nameOfKey(key)))}.`;
    report.fault({ code: 'service-circular', cause, fix: 'Point one of them at a service.', origin });
  }
};
