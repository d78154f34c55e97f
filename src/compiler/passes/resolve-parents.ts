import type { Problem } from '../../base/errors.js';
import { didYouMean, maySearch } from '../../base/nearest.js';
import { argumentCount, explicitArguments } from '../../definition/arguments.js';
import type { Spec, SpecDraft } from '../../definition/spec.js';
import type { Compilation } from '../compilation.js';
import { autoconfigure } from './autoconfigure.js';

function inherit(child: SpecDraft, parent: Spec): void {
  if (!child.class && !child.given) {
    child.class = parent.class;
    child.members = parent.members;
    child.properties = parent.properties;
    child.inits = [...parent.inits, ...child.inits];
    child.stops = [...new Set([...parent.stops, ...child.stops])];
    child.provides = [...new Set([...child.provides, ...parent.provides])];
    if (!child.factory) child.signature = parent.signature;
  }
  if (!child.factory && parent.factory) [child.factory, child.signature] = [parent.factory, parent.signature];

  // Arguments that the parent set by name stay by name: the child's class may order its parameters differently.
  const inherited = [...(parent.args ?? []).entries(), ...parent.overrides];
  const taken = argumentCount([...explicitArguments(parent).keys()]);
  const appended = (child.args ?? []).map((value, index) => [taken + index, value] as const);
  child.overrides = [...inherited, ...appended, ...child.overrides];
  child.args = parent.args || child.args ? [] : undefined;

  child.assigned = [...parent.assigned, ...child.assigned];
  child.calls = [...parent.calls, ...child.calls];
  child.bindings = [...parent.bindings, ...child.bindings];
  child.lifetime ??= parent.lifetime;
  if (child.effectiveLifetime === 'scoped') child.scope ??= parent.scope;
  child.public ??= parent.public;
  child.dispose ??= parent.dispose;
  child.deprecated ??= parent.deprecated;
  child.autowired &&= parent.autowired;
  child.fromData ||= parent.fromData;
  child.appliedRules = [...child.appliedRules, ...parent.appliedRules.filter(({ calls }) => calls.length > 0)];
  child.inherited = true;
}

const isPending = ({ parent, inherited }: Spec): boolean => parent !== undefined && !inherited;

function parentOf({ definitions }: Compilation, child: Spec): Spec | undefined {
  const choice = definitions.providers.choose(child.parent!);
  return choice.kind === 'found' ? choice.spec : undefined;
}

/** The definition, its parent, and so on up to the first that has nothing left to inherit. Or why that chain breaks. */
function ancestryOf(compilation: Compilation, spec: Spec, parents: Map<Spec, Spec | undefined>): Spec[] | Problem {
  const { definitions, classes, locations } = compilation;
  const line = new Set([spec]);
  for (let child = spec; isPending(child);) {
    // A type that nobody provided at first may have been inherited by an earlier child since.
    const parent = parents.get(child) ?? parentOf(compilation, child);
    if (!parent) {
      const id = classes.idOf(child.parent!);
      const known = maySearch(parents, definitions.specs.size) ? definitions.specs.keys() : [];
      const hint = didYouMean(id, known) || ' Define it, or remove the parent.';
      const message = `${child.name} has the parent "${id}", which is no single service.${hint}`;
      return locations.problem('service-not-found', message, child.origin);
    }
    if (line.has(parent)) {
      const path = [...line, parent].map(({ name }) => name).join(' → ');
      return locations.problem('service-circular', `Parents form a cycle: ${path}. Remove one of them.`, spec.origin);
    }
    line.add((child = parent));
  }
  return [...line];
}

/** Merges each parent's settings into its children. */
export function resolveParents(compilation: Compilation): Problem[] {
  const { definitions } = compilation;
  const children = [...definitions.specs.values()].filter(isPending);
  // Chosen before anyone inherits: a child then provides its parent's types, and would make that key ambiguous.
  const parents = new Map(children.map((child) => [child, parentOf(compilation, child)]));
  const problems: Problem[] = [];
  for (const spec of children) {
    const line = ancestryOf(compilation, spec, parents);
    if (!Array.isArray(line)) problems.push(line);
    else {
      for (let at = line.length - 2; at >= 0; at--)
        definitions.edit(line[at]!, (child) => inherit(child, line[at + 1]!));
    }
  }
  // Only now is it known what the children provide.
  if (children.some(({ inherited }) => inherited)) autoconfigure(compilation);
  return problems;
}
