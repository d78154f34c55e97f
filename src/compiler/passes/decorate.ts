import type { Problem } from '../../base/errors.js';
import { nameOfKey } from '../../types/show.js';
import type { Compilation } from '../compilation.js';
import { listServices } from '../wiring/unresolved.js';

/** Puts each wrapper around its target. From here on, tags have moved and `wrapper.inner` names the wrapped service. */
export function decorate({ definitions, locations }: Compilation): Problem[] {
  definitions.noteDecorated();
  const problems: Problem[] = [];
  const { wrappings, circular } = definitions.decorations;
  for (const [wrapper, { target, key, choice }] of wrappings) {
    const report = (code: string, text: string): void => {
      problems.push(locations.problem(code, `${wrapper.name} decorates ${nameOfKey(key)}, ${text}`, wrapper.origin));
    };
    // It changes no field, but `explain` should list this pass for the wrapped service.
    if (target && !target.changedBy.includes('decorate')) definitions.edit(target, {});
    if (circular.includes(wrapper) || key === wrapper.id) {
      report('service-circular', 'which leads back to it. Wrap another service.');
    } else if (choice.kind === 'ambiguous') {
      const rivals = listServices(locations, choice.candidates);
      const fix = 'Mark one primary, or decorate a class or an id.';
      report('service-ambiguous', `and several services provide it:${rivals}\n${fix}`);
    } else if (!target && choice.kind === 'missing' && wrapper.decorates!.onMissing === 'error') {
      const fix = 'Add one, or say that the wrapper is ignored when it is missing.';
      report('service-not-found', `and there is no such service.\n${fix}`);
    }
  }
  return problems;
}
