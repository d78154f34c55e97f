import { append } from '../../base/plain-data.js';
import { isOfType } from '../../definition/candidates.js';
import { typesOfSpec } from '../../definition/offers.js';
import type { Spec } from '../../definition/spec.js';
import { isTemplate } from '../../definition/templates.js';
import { headOf, packageOf } from '../../types/key.js';
import { Fit } from '../../types/matches.js';
import { nameOfKey, showType } from '../../types/show.js';
import type { Check, Subject } from './check.js';

/** `events = new EventEmitter()` reads as a private helper, yet any service that extends the class replaces it. */
export const checkReplacedDefaults: Check = ({ graph }, report) => {
  for (const { name, injections } of graph.nodes) {
    for (const { point, value } of injections) {
      const key = point.wanted?.key;
      if (point.parameter?.default !== 'untyped' || point.given || value.kind !== 'service' || !key) continue;
      const provider = value.node.spec;
      if (!provider || provider.ownType === key || provider.id === key || provider.decorates) continue;
      const message =
        `${name} gets ${provider.name} for ${point.label} in place of its default, because that is a ${nameOfKey(key)} too.\n` +
        (point.property === undefined
          ? 'If that is meant, annotate the parameter. If not, make it a field.'
          : 'If that is meant, annotate the property. If not, take @Inject() off it.');
      report.warn('default-replaced', message, point.origin);
    }
  }
};

/** The base class that is itself a service and so beats this `primary`. Undefined if `primary` wins for any type. */
function overruledBy({ providers, decorations }: Subject['definitions'], spec: Spec): Spec | undefined {
  const choices = spec.provides.flatMap((key) =>
    key === spec.ownType ? [] : providers.choose(key, undefined, decorations.admit),
  );
  const found = choices.filter((choice) => choice.kind === 'found');
  if (found.some((choice) => choice.spec === spec && choice.reason === 'primary')) return undefined;
  return found.find((choice) => choice.reason === 'exact' && choice.spec !== spec)?.spec;
}

/** A class that is a service always beats its subclasses, so `primary` on one of those does nothing. */
export const checkIdlePrimaries: Check = ({ definitions, graph }, report) => {
  for (const { spec } of graph.nodes) {
    const winner = spec?.primary && !spec.decorates && !spec.template ? overruledBy(definitions, spec) : undefined;
    if (!winner) continue;
    const message =
      `${spec!.name} is primary, but a parameter of type ${winner.name} gets ${winner.name} itself.\n` +
      `To replace it, use builder.register(${winner.name}, ${spec!.name}), or take @Service() off ${winner.name}.`;
    report.warn('primary-ignored', message, spec!.origin);
  }
};

/** Warns where a generic service got a type argument of which the records do not show that it meets the constraint. */
export const checkUncheckedConstraints: Check = ({ classes: { types }, graph }, report) => {
  for (const node of graph.nodes) {
    for (const { argument, constraint } of node.unchecked ?? []) {
      const [given, bound] = [argument, constraint].map((key) => showType(key, { types }));
      const message =
        `${node.name} is in use, but Tenon cannot tell whether ${given} meets the constraint ${bound}.\n` +
        `Declare that it extends or implements that type, or register the instance by hand.`;
      report.warn('constraint-unchecked', message, node.spec!.origin);
    }
  }
};

/**
 * Warns where a factory's product has every member of the wanted type but is not declared to be one. For example,
 * `new Hono().get(...)` returns a `HonoBase`, which a `Hono[]` would silently leave out.
 */
export const checkPassedOverFactories: Check = ({ definitions, classes: { types }, graph }, report) => {
  const byPackage = new Map<string, Spec[]>();
  for (const spec of definitions.index.ordered)
    if (spec.product && spec.ownType) append(byPackage, packageOf(spec.ownType), spec);
  for (const { spec, name, injections } of byPackage.size > 0 ? graph.nodes : []) {
    for (const { point, value } of injections) {
      const need = point.given ? undefined : point.parameter?.need;
      if (need?.kind !== 'all' && (need?.kind !== 'type' || value.kind !== 'primitive')) continue;
      const { key, requires } = need;
      // Only for types of other packages: users know what their own classes declare.
      if (!requires || packageOf(key) === packageOf((spec!.signature ?? spec!.properties[0]!).record.key)) continue;
      for (const other of byPackage.get(packageOf(key)) ?? []) {
        const hasSameHead = typesOfSpec(other).some((each) => headOf(each) === headOf(key));
        if (hasSameHead || isOfType(types, other, key) || !requires.every((it) => other.members?.includes(it)))
          continue;
        const [found, wanted] = [other.ownType!, key].map((each) => nameOfKey(headOf(each)));
        const message =
          `${name} does not get ${other.name} for ${point.label}: its type is ${found}, which is not declared to be ${wanted}.\n` +
          `If it is one, annotate the factory so.`;
        report.warn('factory-passed-over', message, other.origin);
      }
    }
  }
};

/** Warns where a generic service or a fallback was taken, though a provider in doubt would win if it matched. */
export const checkDoubtedProviders: Check = ({ definitions, classes: { types }, graph }, report) => {
  const doubted = new Map<string, Spec[]>();
  const doubtedFor = (key: string): Spec[] =>
    definitions.providers
      .rivals(key)
      .flatMap(({ spec, fit }) => (fit === Fit.unknown && !spec.fallback && !isTemplate(spec) ? spec : []));
  for (const { name, spec, edges } of graph.nodes) {
    for (const { point, to, reason } of edges) {
      const key = point.wanted?.key;
      if (!key || (reason !== 'generic' && reason !== 'fallback')) continue;
      if (!doubted.has(key)) doubted.set(key, doubtedFor(key));
      const others = doubted.get(key)!.filter((other) => other !== spec);
      if (others.length === 0) continue;
      const message =
        `${name} gets ${to.name} for ${point.label}, but Tenon cannot tell whether ${others[0]!.name} provides ${nameOfKey(key, { types })}.\n` +
        'Write out the computed type arguments on both sides, or set it with arg().';
      report.warn('provider-unchecked', message, point.origin);
    }
  }
};
