import { isKnownReference } from '../../definition/references.js';
import type { Check } from './check.js';

/** Warns about each use of a deprecated service or alias by a service that is not deprecated itself. */
export const checkDeprecations: Check = ({ definitions, classes, graph }, report) => {
  const aliases = [...definitions.aliases].filter(([, { deprecated }]) => deprecated !== undefined);
  for (const { spec, name, edges, injections } of graph.nodes) {
    if (spec?.deprecated !== undefined) continue;
    for (const { to, point } of edges) {
      if (to.spec?.deprecated === undefined) continue;
      const message = `${name || 'A collection'} uses the deprecated ${to.name}. ${to.spec.deprecated}`;
      report.warn('service-deprecated', message, point.origin);
    }
    if (!spec || aliases.length === 0) continue;
    const asked = injections.flatMap(({ point: { given, parameter } }) => [
      ...[given?.binding ? [] : given?.value]
        .flat()
        .map((it) => isKnownReference(it) && 'key' in it && classes.idOf(it.key)),
      parameter?.need.kind === 'named' ? parameter.need.id : parameter && 'key' in parameter.need && parameter.need.key,
    ]);
    for (const [id, { deprecated }] of aliases) {
      if (asked.includes(id))
        report.warn('service-deprecated', `${name} uses the deprecated alias "${id}". ${deprecated}`, spec.origin);
    }
  }
};
