import { TenonError } from '../base/errors.js';
import { PHASES, type CompilerPass, type Phase } from '../definition/pass.js';

export type Orderable = Pick<CompilerPass, 'name' | 'phase' | 'priority' | 'before' | 'after'>;

export const phaseOf = (pass: Orderable): Phase => pass.phase ?? 'beforeOptimization';
const rankOf = (pass: Orderable): number => PHASES.indexOf(phaseOf(pass));

const contradiction = (text: string): TenonError =>
  new TenonError('invalid-definition', `The order of passes contradicts itself: ${text}`);

/** By phase, then priority, then registration. A pass that must come before another moves up to just before it. */
export function orderPasses<Pass extends Orderable>(passes: readonly Pass[]): Pass[] {
  const sorted = passes.toSorted((a, b) => rankOf(a) - rankOf(b) || (b.priority ?? 0) - (a.priority ?? 0));
  const mustPrecede = (a: Pass, b: Pass): boolean => !!(a.before?.includes(b.name) || b.after?.includes(a.name));
  const ordered = new Set<Pass>();
  const place = (pass: Pass, waiting: readonly Pass[]): void => {
    if (ordered.has(pass)) return;
    if (waiting.includes(pass)) {
      const ring = [...waiting.slice(waiting.indexOf(pass)), pass].map(({ name }) => `"${name}"`);
      throw contradiction(`${ring.join(' runs after ')}. Remove one "before" or "after".`);
    }
    for (const earlier of sorted.filter((other) => mustPrecede(other, pass))) {
      if (rankOf(earlier) > rankOf(pass)) {
        const phases = `"${earlier.name}" (${phaseOf(earlier)}) must run before "${pass.name}" (${phaseOf(pass)})`;
        throw contradiction(`${phases}, but its phase comes later. Change a phase.`);
      }
      place(earlier, [...waiting, pass]);
    }
    ordered.add(pass);
  };
  // A pass with `after: ['x']` waits until x has had its turn. It must not pull x forward past unrelated passes.
  const waitsFor = (pass: Pass): boolean =>
    sorted.some((other) => !ordered.has(other) && rankOf(other) === rankOf(pass) && pass.after?.includes(other.name));
  while (ordered.size < sorted.length) {
    const left = sorted.filter((pass) => !ordered.has(pass));
    place(left.find((pass) => rankOf(pass) === rankOf(left[0]!) && !waitsFor(pass)) ?? left[0]!, []);
  }
  return [...ordered];
}
