import type { ParameterRecord } from '../../annotations/record-format.js';
import type { Binding, Spec } from '../../definition/spec.js';
import { Fit, matches, satisfies } from '../../types/matches.js';
import type { Wiring } from './wiring.js';

/** The service's own bindings beat the builder's. Within each, the highest `rank` wins, and then the later one. */
export function bindingFor(wiring: Wiring, spec: Spec, { name, need }: ParameterRecord): Binding | undefined {
  const { classes, definitions } = wiring;
  const { bindings } = definitions;
  const isBindable = 'of' in need ? need.each : ['type', 'value', 'all', 'unreadable'].includes(need.kind);
  if (spec.bindings.length + bindings.length === 0 || !isBindable) return undefined;
  const isOfItsType = (type: string): boolean => {
    if (need.kind !== 'type' || type === need.key) return need.kind === 'type';
    const isOfIt = satisfies(classes.types, [type], need.key);
    // A bound value of a merely related type loses to a service that declares exactly the parameter's type.
    const isSame = (matches(classes.types, type, need.key)?.fit ?? Fit.none) <= Fit.identical;
    return isOfIt && (isSame || !definitions.index.closed.has(need.key));
  };
  const fits = (binding: Binding): boolean =>
    (binding.name ?? name) === name && (binding.type === undefined || isOfItsType(classes.idOf(binding.type)));
  const rank = (binding: Binding): number =>
    (binding.name === undefined ? 0 : 4) +
    (binding.type === undefined ? 0 : need.kind === 'type' && classes.idOf(binding.type) === need.key ? 2 : 1);
  const byRank = (a: Binding, b: Binding): number => rank(a) - rank(b);
  const best = (candidates: readonly Binding[]): Binding | undefined => candidates.filter(fits).sort(byRank).at(-1);
  return best(spec.bindings) ?? best(bindings.filter(({ appliesTo }) => appliesTo(spec)));
}
