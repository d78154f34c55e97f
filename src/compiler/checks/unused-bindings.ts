import type { Binding } from '../../definition/spec.js';
import type { Check } from './check.js';

/** A binding that fits no parameter is most likely misspelled. */
export const checkUnusedBindings: Check = ({ definitions, classes, graph }, report) => {
  const own = [...definitions.specs.values()].flatMap(({ bindings, abstract }) => (abstract ? [] : bindings));
  const unused = new Set<Binding | undefined>([...definitions.bindings, ...own]);
  for (const { injections } of unused.size > 0 ? [...graph.nodes, ...graph.dropped] : [])
    for (const { point } of injections) unused.delete(point.given?.binding);
  for (const { name, type, origin } of unused as Set<Binding>) {
    const what = [
      name === undefined ? [] : `named "${name}"`,
      type === undefined ? [] : `of type ${classes.describe(type)}`,
    ].flat();
    const message = `No parameter ${what.join(' and ')} takes the bound value. Correct the binding, or remove it.`;
    report.warn('binding-unused', message, origin);
  }
};
