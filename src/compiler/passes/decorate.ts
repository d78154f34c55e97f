import type { Problem } from '../../base/errors.js';
import { nameOfKey } from '../../types/show.js';
import type { BuiltInPass } from '../compilation.js';
import { listServices } from '../wiring/unresolved.js';

/** Puts each wrapper around its target. From here on, tags have moved and `wrapper.inner` names the wrapped service. */
export const decorate: BuiltInPass = {
  name: 'decorate',
  phase: 'optimization',
  run({ build }) {
    build.decorated = true;
    const problems: Problem[] = [];
    const { wrappings, rings } = build.decorations;
    for (const [wrapper, { target, key, choice }] of wrappings) {
      const report = (code: string, text: string): void =>
        void problems.push(build.problem(code, `${wrapper.name} decorates ${nameOfKey(key)}, ${text}`, wrapper.origin));
      if (target && !target.changedBy.includes('decorate')) target.changedBy = [...target.changedBy, 'decorate'];
      if (rings.includes(wrapper) || key === wrapper.id) {
        report('service-circular', 'which leads back to it. Wrap another service.');
      } else if (choice.kind === 'ambiguous') {
        const rivals = listServices(build, choice.candidates);
        report(
          'service-ambiguous',
          `and several services provide it:${rivals}\nMark one primary, or decorate a class or an id.`,
        );
      } else if (!target && choice.kind === 'missing' && wrapper.decorates!.onMissing === 'error') {
        report(
          'service-not-found',
          `and there is no such service.\nAdd one, or say that the wrapper is ignored when it is missing.`,
        );
      }
    }
    return problems;
  },
};
