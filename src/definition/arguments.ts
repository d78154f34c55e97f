import type { ParameterRecord } from '../annotations/record-format.js';
import type { Spec } from './spec.js';

/** The explicit arguments, by position. A name that no parameter has stays a name. */
export function explicitArguments({
  args = [],
  overrides,
  signature,
}: Pick<Spec, 'args' | 'overrides' | 'signature'>): Map<number | string, unknown> {
  const explicit = new Map<number | string, unknown>(args.entries());
  for (const [where, value] of overrides) {
    const position = typeof where === 'number' ? where : signature?.parameters.findIndex(({ name }) => name === where);
    explicit.set(position === undefined || (position < 0 && typeof where === 'string') ? where : position, value);
  }
  return explicit;
}

/** How many arguments it takes to reach the last of these positions. Names do not count. */
export const argumentCount = (positions: readonly (number | string)[]): number =>
  positions.reduce<number>((most, where) => (typeof where === 'number' ? Math.max(most, where + 1) : most), 0);

/** Whether it has a `Given` parameter or property that no explicit value fills, so that only a `Make` can build it. */
export function takesGiven(spec: Pick<Spec, 'args' | 'overrides' | 'signature' | 'properties' | 'assigned'>): boolean {
  const isOpen = (parameter: ParameterRecord, position: number): boolean =>
    hasGiven(parameter) && !explicitArguments(spec).has(position);
  const isUnassigned = (property: ParameterRecord): boolean =>
    hasGiven(property) && !spec.assigned.some(({ name }) => name === property.name);
  return !!spec.signature?.parameters.some(isOpen) || spec.properties.some((it) => it.parameters.some(isUnassigned));
}

const hasGiven = ({ need, fields }: ParameterRecord): boolean => need.kind === 'given' || !!fields?.some(hasGiven);
