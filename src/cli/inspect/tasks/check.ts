import type { ExaminedGraph } from '../../../compiler/compile.js';
import { across, faultsOf } from '../../../kernel/alternatives.js';
import { environmentOf } from '../../../kernel/options.js';
import { problemsOf } from '../failure.js';
import type { Check } from '../results.js';
import type { Session } from '../session.js';

export async function check(session: Session): Promise<Check> {
  let environment: string | undefined;
  try {
    environment = environmentOf(session.kernel.options);
    const examined = await session.examine();
    const services = examined.graph.nodes.filter(({ spec, original }) => spec && !original).length;
    const { problems, warnings } =
      examined.conditions.tests.length > 0 ? await ofAllAlternatives(session, examined) : examined;
    return { ok: problems.length === 0, environment, services, problems, warnings };
  } catch (error) {
    const problems = problemsOf(error);
    if (!problems) throw error;
    return { ok: false, environment, problems, warnings: session.build?.problems.warnings ?? [] };
  }
}

/** What is wrong for any value of the variables that pick services. */
async function ofAllAlternatives(
  session: Session,
  { conditions }: ExaminedGraph,
): Promise<Pick<Check, 'problems' | 'warnings'>> {
  const { all } = await session.observed.alternatives(conditions.tests);
  session.graphs.push(...all.flatMap(({ graph }) => graph ?? []));
  session.alternatives = all;
  session.problems = across(all, faultsOf);
  return { problems: session.problems, warnings: across(all, ({ graph }) => graph?.warnings ?? []) };
}
