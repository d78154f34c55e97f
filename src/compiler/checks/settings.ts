import { takesGiven } from '../../definition/arguments.js';
import { lifetimeFault, scopeFault } from '../../definition/lifetimes.js';
import type { Spec } from '../../definition/spec.js';
import type { Check } from './check.js';

const isPriority = (value: unknown): boolean =>
  value === undefined || (typeof value === 'number' && !Number.isNaN(value));

function* faultsOf(spec: Spec, scopes: readonly string[]): Generator<readonly [cause: string, fix: string]> {
  const ofLifetime = lifetimeFault(spec.effectiveLifetime, spec);
  if (ofLifetime) yield ofLifetime;
  const ofScope = scopeFault(spec.effectiveLifetime, spec.scope, scopes);
  if (ofScope) yield ofScope;
  if (spec.lifetime !== undefined && spec.lifetime !== 'transient' && takesGiven(spec))
    yield [
      `has Given parameters, but is ${spec.lifetime === 'scoped' ? 'scoped' : 'a singleton'}`,
      'Each call of a Make builds a new one, so leave the lifetime out.',
    ];
  if (!isPriority(spec.priority)) yield ['has a priority that is not a number', 'Give it a number.'];
  if (spec.decorates && spec.decorates.key === undefined) {
    yield ['decorates undefined', 'Name a class, an id or idOf<T>(). A circular import can leave a class undefined.'];
  }
  if ((spec.given || spec.synthetic) && spec.calls.length > 0) {
    yield ['is handed in ready, but has method calls', 'Make the calls before handing it in, or register a class.'];
  } else if ((spec.given || spec.synthetic) && spec.assigned.length > 0) {
    yield ['is handed in ready, but has properties to set', 'Set them before handing it in, or register a class.'];
  }
  for (const { name, attributes } of spec.tags) {
    if (typeof name !== 'string' || name === '') yield ['has a tag without a name', 'Give the tag a text as its name.'];
    if (!isPriority(attributes.priority))
      yield [`has a priority that is not a number on its tag "${name}"`, 'Give it a number.'];
  }
}

/** Settings that make no sense, alone or together. Decorators and config files escape the type checker. */
export const checkSettings: Check = ({ graph, settings }, report) => {
  for (const { spec } of graph.nodes) {
    if (!spec) continue;
    for (const [cause, fix] of faultsOf(spec, settings.scopes)) {
      report.fault({ code: 'invalid-definition', cause: `${spec.name} ${cause}.`, fix, origin: spec.origin });
    }
  }
};
