import { append } from '../../base/plain-data.js';
import type { Build } from '../../definition/build.js';
import { isOfType } from '../../definition/candidates.js';
import { typesOfSpec } from '../../definition/offers.js';
import type { Spec } from '../../definition/spec.js';
import { headOf, packageOf } from '../../types/key.js';
import { nameOfKey, showType } from '../../types/show.js';
import type { Check } from './check.js';

/** `events = new EventEmitter()` reads as a private helper, yet any service that extends the class takes its place. */
export const checkReplacedDefaults: Check = ({ graph }, report) => {
  for (const { spec, name, injections } of graph.nodes) {
    injections.forEach(({ site, value, by }, position) => {
      const parameter = spec?.signature?.parameters[position];
      const key = site.wanted?.key;
      if (parameter?.default !== 'untyped' || by !== 'autowiring' || value.kind !== 'service' || !key) return;
      const provider = value.node.spec;
      if (!provider || provider.ownType === key || provider.id === key || provider.decorates) return;
      const message =
        `${name} gets ${provider.name} for ${site.label} in place of its default, because that is a ${nameOfKey(key)} too.\n` +
        `If that is meant, annotate the parameter. If not, make it a field.`;
      report.warn('default-replaced', message, site.origin);
    });
  }
};

/** The service that beats a `primary` by being the very class, where the `primary` decides no other choice. */
function overruledBy({ providers, decorations }: Build, spec: Spec): Spec | undefined {
  const choices = spec.provides.flatMap((key) =>
    key === spec.ownType ? [] : providers.choose(key, undefined, decorations.admit),
  );
  const found = choices.filter((choice) => choice.kind === 'found');
  if (found.some((choice) => choice.spec === spec && choice.reason === 'primary')) return undefined;
  return found.find((choice) => choice.reason === 'exact' && choice.spec !== spec)?.spec;
}

/** A class that is a service always beats its subclasses, so `primary` on one of those does nothing. */
export const checkIdlePrimaries: Check = ({ build, graph }, report) => {
  for (const { spec } of graph.nodes) {
    const winner = spec?.primary && !spec.decorates && !spec.template ? overruledBy(build, spec) : undefined;
    if (!winner) continue;
    const message =
      `${spec!.name} is primary, but a parameter of type ${winner.name} gets ${winner.name} itself.\n` +
      `To replace it, use builder.register(${winner.name}, ${spec!.name}), or take @Service() off ${winner.name}.`;
    report.warn('primary-ignored', message, spec!.origin);
  }
};

/** A generic service is used for an argument unless the records show that it misses the constraint. */
export const checkUncheckedConstraints: Check = ({ build, wiring, graph }, report) => {
  const { types } = build.classes;
  for (const node of wiring.unchecked.size > 0 ? graph.nodes : []) {
    for (const { argument, constraint } of wiring.unchecked.get(node)?.unchecked ?? []) {
      const [given, bound] = [argument, constraint].map((key) => showType(key, { types }));
      const message =
        `${node.name} is in use, but Tenon cannot tell whether ${given} meets the constraint ${bound}.\n` +
        `Declare that it extends or implements that type, or register the instance by hand.`;
      report.warn('constraint-unchecked', message, node.spec!.origin);
    }
  }
};

/** Hono's `new Hono().get(...)` gives a `HonoBase`, which has every member of a `Hono`. A `Hono[]` would lack it unnoticed. */
export const checkPassedOverFactories: Check = ({ build, graph }, report) => {
  const { types } = build.classes;
  const byPackage = new Map<string, Spec[]>();
  for (const spec of build.registry.index.ordered)
    if (spec.product && spec.ownType) append(byPackage, packageOf(spec.ownType), spec);
  for (const { spec, name, injections } of byPackage.size > 0 ? graph.nodes : []) {
    injections.forEach(({ site, value, by }, position) => {
      const need = by === 'autowiring' ? spec?.signature?.parameters[position]?.need : undefined;
      if (need?.kind !== 'all' && (need?.kind !== 'type' || value.kind !== 'primitive')) return;
      const { key, requires } = need;
      // Among one's own classes, a look-alike is no surprise.
      if (!requires || packageOf(key) === packageOf(spec!.signature!.record.key)) return;
      for (const other of byPackage.get(packageOf(key)) ?? []) {
        const isKin = typesOfSpec(other).some((each) => headOf(each) === headOf(key));
        if (isKin || isOfType(types, other, key) || !requires.every((it) => other.members?.includes(it))) continue;
        const [found, wanted] = [other.ownType!, key].map((each) => nameOfKey(headOf(each)));
        const message =
          `${name} does not get ${other.name} for ${site.label}: its type is ${found}, which is not declared to be ${wanted}.\n` +
          `If it is one, annotate the factory so.`;
        report.warn('factory-passed-over', message, other.origin);
      }
    });
  }
};
