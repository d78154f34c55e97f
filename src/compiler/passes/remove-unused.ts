import { TenonError, type Problem } from '../../base/errors.js';
import { ParameterResolver } from '../../definition/parameters.js';
import { INNER_SUFFIX } from '../../definition/lookup.js';
import { param } from '../../definition/references.js';
import type { Compilation, CompileOptions } from '../compilation.js';
import { components } from '../components.js';
import { isUnbreakable, UNDEFINED, type Node, type Value, type Variable } from '../graph.js';
import { answersOf, answerTo, tableOf, type Answer } from '../table.js';
import { DraftNode, pointFor, type DraftPoint } from '../wiring/draft.js';
import { collectPending } from '../wiring/recipes.js';
import { reportUnresolved } from '../wiring/unresolved.js';
import { valueOf } from '../wiring/values.js';
import type { Wiring, WiringInput } from '../wiring/wiring.js';

/** A point that belongs to no service. Its faults always count. */
const loosePoint = (label: string, origin: DraftPoint['origin']): DraftPoint =>
  pointFor(new DraftNode(), label, origin);

function problemsAt(wiring: Wiring, { node }: DraftPoint, lead = ''): Problem[] {
  return node.faults.map(({ code, cause, fix, origin }) =>
    wiring.locations.problem(code, lead + [cause, fix ?? []].flat().join('\n'), origin),
  );
}

function rootsOf(wiring: Wiring, options: CompileOptions, answers: Map<string, Answer>, problems: Problem[]): Node[] {
  const { definitions, classes } = wiring;
  const roots: Node[] = [];
  const keep = ({ id, outcome }: Answer, asker: string): void => {
    if (outcome.kind === 'found') roots.push(outcome.node);
    else if (outcome.kind === 'missing' || outcome.kind === 'ambiguous') {
      const point = loosePoint(wiring.classes.describe(id), definitions.aliases.get(id)?.origin);
      reportUnresolved(wiring, point, outcome, undefined, asker);
      problems.push(...problemsAt(wiring, point));
    }
  };
  for (const entry of options.entries ?? []) {
    const answer = { ...answerTo(wiring, classes.idOf(entry)), isPublic: true };
    answers.set(answer.id, answer);
    keep(answer, 'The list of entries');
  }
  for (const answer of options.entries ? [] : answers.values()) {
    if (answer.isPublic && (answer.outcome.kind === 'found' || definitions.aliases.has(answer.id)))
      keep(answer, 'An alias');
  }
  for (const node of wiring.nodes) {
    const { spec } = node;
    if (!spec || spec.abstract || spec.id === '' || node.original) continue;
    // An instance of a generic service that a parameter asked for is kept only if the service that asked is.
    const isWanted = wiring.askedFor.has(node) ? false : spec.eager || definitions.isPublic(spec);
    if (spec.synthetic || (!options.entries && isWanted)) roots.push(node);
  }
  return roots;
}

function reach(roots: readonly Node[]): Set<Node> {
  const reached = new Set(roots);
  for (const node of reached) {
    for (const { to } of node.edges) reached.add(to);
    if (node.original) reached.add(node.original);
  }
  return reached;
}

function withTheirDefaults(variables: Iterable<Variable>, ordered = new Set<Variable>()): Set<Variable> {
  for (const variable of variables)
    if (!ordered.has(variable)) withTheirDefaults(variable.needs, ordered).add(variable);
  return ordered;
}

/** The first parameter that is past a limit. It is found before any is copied, since copying large ones is slow. */
function runawayParameter({ parameters, locations }: WiringInput): Problem | undefined {
  const resolver = new ParameterResolver(parameters.values);
  for (const [name, { origin }] of parameters.values) {
    try {
      resolver.resolve(param(name));
    } catch (error) {
      if (error instanceof TenonError && error.code === 'limit-exceeded')
        return locations.problem(error.code, error.message, origin);
    }
  }
  return undefined;
}

/** With `entries`, a parameter is left out if it would make boot read a variable that no kept service reads. */
function parametersOf(wiring: Wiring, read: Set<Variable>, partial: boolean, problems: Problem[]): Map<string, Value> {
  const values = new Map<string, Value>();
  const runaway = runawayParameter(wiring.input);
  if (runaway) problems.push(runaway);
  for (const [name, { origin }] of runaway ? [] : wiring.input.parameters.values) {
    if (name.startsWith('env(')) continue;
    const point = loosePoint(name, origin);
    const value = valueOf(wiring, point, param(name)) ?? UNDEFINED;
    if (point.node.edges.length > 0 || wiring.uncollected.length > 0) {
      wiring.uncollected.length = 0;
      const fix = 'A parameter is data: pass the service as an argument.';
      wiring.fault(point, 'invalid-definition', 'It holds a service.', fix);
    }
    problems.push(...problemsAt(wiring, point, `The parameter "${name}" has no value. `));
    if (partial && !point.node.variables.every((variable) => read.has(variable))) continue;
    withTheirDefaults(point.node.variables, read);
    values.set(name, value);
  }
  return values;
}

function removalsOf(wiring: Wiring, dropped: Node[], kept: ReadonlySet<Node>, partial: boolean): Map<string, string> {
  const { definitions, decorations } = wiring;
  const removed = new Map<string, string>();
  const unused = partial ? 'No entry reaches it.' : 'It is private, and no service uses it.';
  for (const { spec, original } of dropped)
    if (spec && !original) removed.set(spec.id, spec.abstract ? 'It is abstract.' : unused);
  for (const [template, nodes] of wiring.instances)
    if (!nodes.some((node) => kept.has(node))) removed.set(template.id, unused);
  for (const [id, alias] of definitions.aliases)
    if (!definitions.isPublic(alias)) removed.set(id, 'It is a private alias.');
  for (const wrapper of decorations.wrappings.keys()) {
    removed.set(wrapper.id + INNER_SUFFIX, 'It is a private alias.');
    if (decorations.isDropped(wrapper)) removed.set(wrapper.id, 'The service that it would wrap does not exist.');
  }
  return removed;
}

/** Keeps what is public or eager, and all that it reaches. The rest is dropped with its faults. */
export function removeUnused(compilation: Compilation): Problem[] {
  const wiring = compilation.wiring!;
  const partial = compilation.options.entries !== undefined;
  const problems: Problem[] = [];
  const answers = answersOf(wiring);
  const roots = rootsOf(wiring, compilation.options, answers, problems);
  // An alias or an entry may have asked for a new instance of a generic service.
  collectPending(wiring);
  let kept = reach(roots);
  while (wiring.openCollections.filter((addInstances) => addInstances(kept)).length > 0) {
    collectPending(wiring);
    kept = reach(roots);
  }
  const dropped = wiring.nodes.filter((node) => !kept.has(node));
  const table = tableOf(wiring, answers, kept, compilation.options);
  const variables = withTheirDefaults([...kept].flatMap((node) => node.variables));
  const parameters = parametersOf(wiring, variables, partial, problems);
  // In definition order as far as dependencies allow. `kept` adds the node that ended a generic's endless expansion.
  const nodes = components([...wiring.nodes.filter((node) => kept.has(node)), ...kept], isUnbreakable).flat();
  compilation.graph = { nodes, dropped, table, parameters, variables: [...variables], readTags: wiring.readTags };
  compilation.definitions.noteDropped(removalsOf(wiring, dropped, kept, partial));
  return problems;
}
