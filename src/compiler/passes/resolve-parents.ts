import type { Problem } from '../../base/errors.js';
import { didYouMean } from '../../base/nearest.js';
import type { Build } from '../../definition/build.js';
import { explicitArguments } from '../../definition/spec-editor.js';
import type { Spec } from '../../definition/spec.js';
import type { BuiltInPass } from '../compilation.js';
import { applyRules } from './autoconfigure.js';

function inherit(child: Spec, parent: Spec): void {
  if (!child.class && !child.given) {
    child.class = parent.class;
    child.members = parent.members;
    child.inits = [...parent.inits, ...child.inits];
    child.provides = [...new Set([...child.provides, ...parent.provides])];
    if (!child.factory) child.signature = parent.signature;
  }
  if (!child.factory && parent.factory) [child.factory, child.signature] = [parent.factory, parent.signature];

  // By name where the parent said a name: the child's class may have its parameters in another order.
  const inherited = [...(parent.args ?? []).entries(), ...parent.overrides];
  const taken = Math.max(
    0,
    ...[...explicitArguments(parent).keys()].map((where) => (typeof where === 'number' ? where + 1 : 0)),
  );
  const appended = (child.args ?? []).map((value, index) => [taken + index, value] as const);
  child.overrides = [...inherited, ...appended, ...child.overrides];
  child.args = parent.args || child.args ? [] : undefined;

  child.calls = [...parent.calls, ...child.calls];
  child.bindings = [...parent.bindings, ...child.bindings];
  child.lifetime ??= parent.lifetime;
  child.public ??= parent.public;
  child.dispose ??= parent.dispose;
  child.deprecated ??= parent.deprecated;
  child.autowired &&= parent.autowired;
  child.fromData ||= parent.fromData;
  child.appliedRules = [...child.appliedRules, ...parent.appliedRules.filter(({ calls }) => calls.length > 0)];
  child.inherited = true;
}

/** The definition and its ancestors that have yet to inherit, then the first that need not. Or why there is none. */
function ancestryOf(build: Build, spec: Spec): Spec[] | Problem {
  const line = new Set([spec]);
  for (let child = spec; child.parent !== undefined && !child.inherited;) {
    const choice = build.providers.choose(child.parent);
    if (choice.kind !== 'found') {
      const id = build.classes.idOf(child.parent);
      const hint = didYouMean(id, build.registry.specs.keys()) || ' Define it, or remove the parent.';
      return build.problem(
        'service-not-found',
        `${child.name} has the parent "${id}", which is no single service.${hint}`,
        child.origin,
      );
    }
    if (line.has(choice.spec)) {
      const path = [...line, choice.spec].map(({ name }) => name).join(' → ');
      return build.problem('service-circular', `Parents form a cycle: ${path}. Remove one of them.`, spec.origin);
    }
    line.add((child = choice.spec));
  }
  return [...line];
}

/** Merges each parent's settings into its children. */
export const resolveParents: BuiltInPass = {
  name: 'resolve-parents',
  phase: 'optimization',
  run({ build }) {
    const problems: Problem[] = [];
    const before = build.version;
    for (const spec of build.registry.specs.values()) {
      if (spec.parent === undefined || spec.inherited) continue;
      const line = ancestryOf(build, spec);
      if (!Array.isArray(line)) problems.push(line);
      else {
        for (let index = line.length - 2; index >= 0; index--) {
          build.change(line[index]);
          inherit(line[index]!, line[index + 1]!);
        }
      }
    }
    if (build.version !== before) {
      build.registry.reindex();
      // Only now is it known what the children provide.
      applyRules(build);
    }
    return problems;
  },
};
