import type { Check } from './check.js';

/** A binding that fits no parameter is most likely misspelled. */
export const checkUnusedBindings: Check = ({ build, wiring }, report) => {
  const own = [...build.registry.specs.values()].flatMap(({ bindings, abstract }) => (abstract ? [] : bindings));
  for (const binding of new Set([...build.bindings, ...own])) {
    if (wiring.usedBindings.has(binding)) continue;
    const { name, type, origin } = binding;
    const what = [
      name === undefined ? [] : `named "${name}"`,
      type === undefined ? [] : `of type ${wiring.describe(type)}`,
    ].flat();
    report.warn(
      'binding-unused',
      `No parameter ${what.join(' and ')} takes the bound value. Correct the binding, or remove it.`,
      origin,
    );
  }
};
