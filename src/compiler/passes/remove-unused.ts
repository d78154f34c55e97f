import { TenonError, type Problem } from '../../base/errors.js';
import type { Build } from '../../definition/build.js';
import { ParameterResolver } from '../../definition/parameters.js';
import { INNER_SUFFIX } from '../../definition/lookup.js';
import { param } from '../../definition/references.js';
import type { BuiltInPass, Compilation } from '../compilation.js';
import { components } from '../components.js';
import { isUnbreakable, Node, UNDEFINED, type Site, type Value, type Variable } from '../graph.js';
import { answersOf, answerTo, tableOf, type Answer } from '../table.js';
import { collectPending } from '../wiring/recipes.js';
import { reportUnresolved } from '../wiring/unresolved.js';
import { valueOf } from '../wiring/values.js';
import type { Wiring } from '../wiring/wiring.js';

/** A place that belongs to no service. Its faults always count. */
const looseSite = (label: string, origin: Site['origin']): Site => ({
  node: new Node(),
  kind: 'argument',
  label,
  origin,
  explicit: true,
});

function problemsAt(wiring: Wiring, { node }: Site, lead = ''): Problem[] {
  return node.faults.map(({ code, cause, fix, origin }) =>
    wiring.build.problem(code, lead + [cause, fix ?? []].flat().join('\n'), origin),
  );
}

function rootsOf(
  { build, options }: Compilation,
  wiring: Wiring,
  answers: Map<string, Answer>,
  problems: Problem[],
): Node[] {
  const roots: Node[] = [];
  const keep = ({ id, outcome }: Answer, asker: string): void => {
    if (outcome.kind === 'found') roots.push(outcome.node);
    else if (outcome.kind === 'missing' || outcome.kind === 'ambiguous') {
      const site = looseSite(wiring.describe(id), build.registry.aliases.get(id)?.origin);
      reportUnresolved(wiring, site, outcome, undefined, asker);
      problems.push(...problemsAt(wiring, site));
    }
  };
  for (const entry of options.entries ?? []) {
    const answer = { ...answerTo(wiring, build.classes.idOf(entry)), isPublic: true };
    answers.set(answer.id, answer);
    keep(answer, 'The list of entries');
  }
  for (const answer of options.entries ? [] : answers.values()) {
    if (answer.isPublic && (answer.outcome.kind === 'found' || build.registry.aliases.has(answer.id)))
      keep(answer, 'An alias');
  }
  for (const node of wiring.nodes) {
    const { spec } = node;
    if (!spec || spec.abstract || spec.id === '') continue;
    // An instance of a generic service exists for whoever asks for it.
    const isWanted = wiring.askedFor.has(node) ? false : spec.eager || build.isPublic(spec);
    if (spec.synthetic || (!options.entries && isWanted)) roots.push(node);
  }
  return roots;
}

function reach(roots: readonly Node[]): Set<Node> {
  const reached = new Set(roots);
  for (const node of reached) for (const { to } of node.edges) reached.add(to);
  return reached;
}

function withTheirDefaults(variables: Iterable<Variable>, ordered = new Set<Variable>()): Set<Variable> {
  for (const variable of variables)
    if (!ordered.has(variable)) withTheirDefaults(variable.needs, ordered).add(variable);
  return ordered;
}

/** Measuring parameters is quick. Copying those that are just below a limit, only to fail at the next, is not. */
function runawayParameter(build: Build): Problem | undefined {
  const resolver = new ParameterResolver(build.parameters);
  for (const [name, { origin }] of build.parameters) {
    try {
      resolver.resolve(param(name));
    } catch (error) {
      if (error instanceof TenonError && error.code === 'limit-exceeded')
        return build.problem(error.code, error.message, origin);
    }
  }
  return undefined;
}

/** With `entries`, a parameter is left out if it would make boot read a variable that no kept service reads. */
function parametersOf(
  wiring: Wiring,
  variables: Set<Variable>,
  partial: boolean,
  problems: Problem[],
): Map<string, Value> {
  const values = new Map<string, Value>();
  const runaway = runawayParameter(wiring.build);
  if (runaway) problems.push(runaway);
  for (const [name, { origin }] of runaway ? [] : wiring.build.parameters) {
    if (name.startsWith('env(')) continue;
    const site = looseSite(name, origin);
    const value = valueOf(wiring, site, param(name)) ?? UNDEFINED;
    if (site.node.edges.length > 0 || wiring.uncollected.length > 0) {
      wiring.uncollected.length = 0;
      wiring.fault(
        site,
        'invalid-definition',
        'It holds a service.',
        'A parameter is data: pass the service as an argument.',
      );
    }
    problems.push(...problemsAt(wiring, site, `The parameter "${name}" has no value. `));
    if (partial && !site.node.variables.every((variable) => variables.has(variable))) continue;
    withTheirDefaults(site.node.variables, variables);
    values.set(name, value);
  }
  return values;
}

function removalsOf(
  wiring: Wiring,
  dropped: readonly Node[],
  kept: ReadonlySet<Node>,
  partial: boolean,
): Map<string, string> {
  const { build, decorations } = wiring;
  const removed = new Map<string, string>();
  const unused = partial ? 'No entry reaches it.' : 'It is private, and no service uses it.';
  for (const { spec } of dropped) if (spec) removed.set(spec.id, spec.abstract ? 'It is abstract.' : unused);
  for (const [template, nodes] of wiring.instances)
    if (!nodes.some((node) => kept.has(node))) removed.set(template.id, unused);
  for (const [id, alias] of build.registry.aliases)
    if (!build.isPublic(alias)) removed.set(id, 'It is a private alias.');
  for (const wrapper of decorations.wrappings.keys()) {
    removed.set(wrapper.id + INNER_SUFFIX, 'It is a private alias.');
    if (decorations.isDropped(wrapper)) removed.set(wrapper.id, 'The service that it would wrap does not exist.');
  }
  return removed;
}

/** Keeps what is public or eager, and all that it reaches. The rest is dropped with its faults. */
export const removeUnused: BuiltInPass = {
  name: 'remove-unused',
  phase: 'removing',
  run(compilation) {
    const wiring = compilation.wiring!;
    const partial = compilation.options.entries !== undefined;
    const problems: Problem[] = [];
    const answers = answersOf(wiring);
    const roots = rootsOf(compilation, wiring, answers, problems);
    // An alias or an entry may have asked for a new instance of a generic service.
    collectPending(wiring);
    let kept = reach(roots);
    while (wiring.openCollections.filter((addInstances) => addInstances(kept)).length > 0) {
      collectPending(wiring);
      kept = reach(roots);
    }
    const dropped = wiring.nodes.filter((node) => !kept.has(node));
    const table = tableOf(wiring, answers, kept, {
      exposePrivate: compilation.options.exposePrivate ?? false,
      partial,
    });
    const variables = withTheirDefaults([...kept].flatMap((node) => node.variables));
    const parameters = parametersOf(wiring, variables, partial, problems);
    // In definition order as far as dependencies allow. The second list adds what was never wired.
    const nodes = components([...wiring.nodes.filter((node) => kept.has(node)), ...kept], isUnbreakable).flat();
    compilation.graph = { nodes, dropped, table, parameters, variables: [...variables] };
    compilation.build.removed = removalsOf(wiring, dropped, kept, partial);
    return problems;
  },
};
