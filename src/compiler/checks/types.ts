import { isOfType } from '../../definition/candidates.js';
import { typesOfSpec } from '../../definition/offers.js';
import type { Spec } from '../../definition/spec.js';
import { areArgumentsAssignable } from '../../types/assignable.js';
import type { Types } from '../../types/facts.js';
import { parse } from '../../types/key.js';
import { nameOfKey } from '../../types/show.js';
import type { Edge, Value } from '../graph.js';
import type { Check } from './check.js';

const PRIMITIVES = ['string', 'number', 'boolean'];
const TYPE_NAMES: Partial<Record<Value['kind'], string>> = { text: 'string', array: 'list', record: 'map' };
const MOST_LISTED = 8;
/** Edges with these reasons need no check, since autowiring chose the service by its type. */
const BY_TYPE: readonly Edge['reason'][] = ['only', 'primary', 'factory', 'identical', 'wildcard'];

/** `Store<User>` where a service provides that and `Store<Post>` is wanted. Undefined unless the two surely differ. */
function wrongInstantiation(types: Types, spec: Spec, key: string): string | undefined {
  const wanted = types.resolve(parse(key));
  const related = typesOfSpec(spec)
    .map((each) => types.resolve(parse(each)))
    .filter(({ head }) => head === wanted.head);
  const isRuledOut =
    wanted.args.length > 0 && related.every((type) => areArgumentsAssignable(types, type, wanted) === false);
  return isRuledOut ? related[0]?.key : undefined;
}

/** Why the service cannot be what the point wants. A match that the records cannot disprove is allowed. */
function objectionTo(types: Types, { to, point }: Edge): readonly [type: string, why: string] | undefined {
  const { spec, recipe } = to;
  const { wanted, primitive } = point;
  if (!spec || (spec.replaces === true && spec.keyClass)) return undefined;
  if (recipe.kind === 'new' && PRIMITIVES.includes(primitive!)) return [primitive!, 'which is an object'];
  if (!wanted?.key || spec.ownType === wanted.key) return undefined;
  const isDeclared = isOfType(types, spec, wanted.key);
  const other = isDeclared ? undefined : wrongInstantiation(types, spec, wanted.key);
  const name = nameOfKey(wanted.key, { types, beside: other });
  if (other) return [name, `which is a ${nameOfKey(other, { types, beside: wanted.key })}`];
  if (!wanted.requires || !spec.members) return undefined;
  const members = new Set(spec.members);
  const lacking = wanted.requires.filter((each) => !members.has(each) && !(each in (spec.class?.prototype ?? {})));
  // A factory may return more than its declared type.
  if (lacking.length === 0 || (recipe.kind !== 'new' && isDeclared)) return undefined;
  const more = lacking.length > MOST_LISTED ? ` and ${lacking.length - MOST_LISTED} more` : '';
  const listed = lacking.slice(0, MOST_LISTED).map((each) => `"${each}"`);
  return [wanted.text ?? name, `which lacks ${listed.join(', ')}${more}`];
}

function typeOf(value: Value): string | undefined {
  if (value.kind !== 'primitive') return TYPE_NAMES[value.kind];
  return value.value === undefined || value.value === null ? undefined : typeof value.value;
}

/** A service or value that was chosen by hand, by id or by tag must fit the parameter's type. */
export const checkTypes: Check = ({ classes, graph }, report) => {
  for (const node of graph.nodes) {
    const fault = (edge: Pick<Edge, 'point'>, wanted: string, got: string, fix: string): void => {
      const cause = `${node.name || 'A collection'} needs ${wanted} for ${edge.point.label}, but gets ${got}.`;
      report.fault({ code: 'type-mismatch', cause, fix, origin: edge.point.origin }, node);
    };
    for (const edge of node.edges) {
      const objection = BY_TYPE.includes(edge.reason) ? undefined : objectionTo(classes.types, edge);
      if (objection) fault(edge, objection[0], `${edge.to.name}, ${objection[1]}`, 'Give it a service of that type.');
    }
    for (const injection of node.injections) {
      const { primitive } = injection.point;
      const got = PRIMITIVES.includes(primitive!) ? typeOf(injection.value) : undefined;
      if (got && got !== primitive)
        fault(injection, `a ${primitive}`, `a ${got}`, "Correct the value, or the parameter's type.");
    }
  }
};
