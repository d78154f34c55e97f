import { nameOfKey } from '../../annotations/type-keys.js';
import type { Edge, Value } from '../graph.js';
import type { Check } from './check.js';

const PRIMITIVES = ['string', 'number', 'boolean'];

/** Why the service cannot be what the site wants. A match that the records cannot disprove is allowed. */
function objectionTo({ to, site: { wanted, primitive } }: Edge): readonly [type: string, why: string] | undefined {
  const { spec, recipe } = to;
  if (!spec || (spec.replaces === true && spec.keyClass)) return undefined;
  if (recipe.kind === 'new' && PRIMITIVES.includes(primitive!)) return [primitive!, 'which is an object'];
  if (!wanted?.key || !wanted.requires || !spec.members) return undefined;
  if (spec.ownType === wanted.key) return undefined;
  const lacking = wanted.requires.filter(
    (name) => !spec.members!.includes(name) && !(name in (spec.class?.prototype ?? {})),
  );
  // A factory may return more than its declared type.
  if (lacking.length === 0 || (recipe.kind !== 'new' && spec.provides.includes(wanted.key))) return undefined;
  return [nameOfKey(wanted.key), `which lacks ${lacking.map((name) => `"${name}"`).join(', ')}`];
}

function typeOf(value: Value): string | undefined {
  if (value.kind === 'primitive')
    return value.value === undefined || value.value === null ? undefined : typeof value.value;
  return value.kind === 'text'
    ? 'string'
    : value.kind === 'array'
      ? 'list'
      : value.kind === 'record'
        ? 'map'
        : undefined;
}

/** What someone named for a parameter must be able to have its type. */
export const checkTypes: Check = ({ graph }, report) => {
  for (const node of graph.nodes) {
    const fault = (edge: Pick<Edge, 'site'>, wanted: string, got: string, fix: string): void => {
      const cause = `${node.name || 'A collection'} needs ${wanted} for ${edge.site.label}, but gets ${got}.`;
      report.fault({ code: 'type-mismatch', cause, fix, origin: edge.site.origin }, node);
    };
    for (const edge of node.edges) {
      // Autowiring picks only what declares the type.
      if (edge.reason === 'only' || edge.reason === 'primary') continue;
      const objection = objectionTo(edge);
      if (objection) fault(edge, objection[0], `${edge.to.name}, ${objection[1]}`, 'Give it a service of that type.');
    }
    for (const injection of node.injections) {
      const { primitive } = injection.site;
      const got = PRIMITIVES.includes(primitive!) ? typeOf(injection.value) : undefined;
      if (got && got !== primitive)
        fault(injection, `a ${primitive}`, `a ${got}`, "Correct the value, or the parameter's type.");
    }
  }
};
