import { targetOf, type Need, type ParameterRecord } from '../../annotations/record-format.js';
import { isOfType } from '../../definition/candidates.js';
import type { Spec } from '../../definition/spec.js';
import { isTypeKey } from '../../types/key.js';
import type { Wiring } from './wiring.js';

/** The one of these parameters, fields and properties through which a wrapper takes the wrapped service. */
export function innerAmong(
  wiring: Wiring,
  spec: Spec,
  parameters: readonly ParameterRecord[],
): ParameterRecord | undefined {
  const wrapping = wiring.decorations.wrappings.get(spec);
  if (!wrapping) return undefined;
  const { key, target } = wrapping;
  const typeOf = (need: Need): string | undefined => (need.kind === 'type' ? need.key : undefined);
  const has = (service: Spec, need: Need): boolean =>
    need.kind === 'type' && isOfType(wiring.classes.types, service, need.key);
  const tests: ((need: Need) => unknown)[] = [
    (need) => typeOf(need) === key || (need.kind === 'named' && need.id === key),
    (need) => has(spec, need) && (target ? has(target, need) : !isTypeKey(key)),
    (need) => target && has(target, need),
    // An alias may tie the parameter's type or name to a service that does not declare it.
    (need) => {
      const asked = need.kind === 'named' ? need.id : typeOf(need);
      const choice = asked === undefined ? undefined : wiring.definitions.providers.choose(asked, spec);
      return choice?.kind === 'found' && choice.spec === target;
    },
  ];
  for (const test of tests) {
    const found = parameters.find(({ need }) => test(targetOf(need)));
    if (found) return found;
  }
  return undefined;
}
