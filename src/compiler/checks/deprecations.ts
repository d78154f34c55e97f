import { isKnownReference } from '../../definition/references.js';
import type { Check } from './check.js';

/** Warns about each use of a deprecated service or alias by a service that is not deprecated itself. */
export const checkDeprecations: Check = ({ build, graph }, report) => {
  const aliases = [...build.registry.aliases].filter(([, { deprecated }]) => deprecated !== undefined);
  for (const { spec, name, edges } of graph.nodes) {
    if (spec?.deprecated !== undefined) continue;
    for (const { to, site } of edges) {
      if (to.spec?.deprecated === undefined) continue;
      report.warn(
        'service-deprecated',
        `${name || 'A collection'} uses the deprecated ${to.name}. ${to.spec.deprecated}`,
        site.origin,
      );
    }
    if (!spec || aliases.length === 0) continue;
    const written = [
      ...(spec.args ?? []),
      ...spec.overrides.map(([, value]) => value),
      ...spec.calls.flatMap(({ args }) => args),
    ];
    const asked = [
      ...written
        .flat()
        .map((value) => (isKnownReference(value) && 'key' in value ? build.classes.idOf(value.key) : undefined)),
      ...(spec.signature?.parameters ?? []).map(({ need }) =>
        need.kind === 'named' ? need.id : 'key' in need && need.key,
      ),
    ];
    for (const [id, { deprecated }] of aliases) {
      if (asked.includes(id))
        report.warn('service-deprecated', `${name} uses the deprecated alias "${id}". ${deprecated}`, spec.origin);
    }
  }
};
