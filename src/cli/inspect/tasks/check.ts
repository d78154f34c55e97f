import { environmentOf } from '../../../kernel/options.js';
import { problemsOf } from '../failure.js';
import type { Check } from '../results.js';
import type { Session } from '../session.js';

export async function check(session: Session): Promise<Check> {
  const environment = environmentOf(session.kernel.options);
  try {
    const { graph, problems, warnings } = await session.examine();
    const services = graph.nodes.filter(({ spec }) => spec).length;
    return { ok: problems.length === 0, environment, services, problems, warnings };
  } catch (error) {
    const problems = problemsOf(error);
    if (!problems) throw error;
    return { ok: false, environment, problems, warnings: session.build?.problems.warnings ?? [] };
  }
}
