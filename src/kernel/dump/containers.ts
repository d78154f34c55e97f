// The containers of one dump: one, or one for each alternative that variables can pick.
import type { Problem } from '../../base/errors.js';
import { append, listOf } from '../../base/plain-data.js';
import { generate, type Generated } from '../../codegen/generate.js';
import { array, call, data, indent } from '../../codegen/literals.js';
import { Names } from '../../codegen/names.js';
import type { CheckedGraph } from '../../compiler/compile.js';
import type { Node, TableKey } from '../../compiler/graph.js';
import { faultsOf, MOST_ALTERNATIVES, type Alternative, type Alternatives } from '../alternatives.js';
import { warn, type KernelOptions } from '../options.js';
import type { DumpLinker } from './dump-linker.js';

export interface Containers extends Generated {
  readonly graphs: readonly CheckedGraph[];
  /** One graph with the services of all, for what the dump imports, checks and exports. */
  readonly joined: CheckedGraph;
}

function joinedGraph(graphs: readonly CheckedGraph[]): CheckedGraph {
  const [first] = graphs as [CheckedGraph];
  const served = new Map<Node, TableKey[]>();
  for (const { graph } of graphs)
    for (const [node, keys] of graph.table.served) for (const key of keys) append(served, node, key);
  const wildcards = new Set(graphs.flatMap(({ graph }) => [...graph.table.wildcards]));
  const nodes = graphs.flatMap(({ graph }) => graph.nodes);
  return { ...first, graph: { ...first.graph, nodes, table: { ...first.graph.table, served, wildcards } } };
}

function refusalOf({ problems, label, isUnpicked }: Alternative): string {
  const fix = isUnpicked ? 'Set it to one of the values that a "when" names.' : '"tenon check" shows why.';
  return data([problems[0]!.code, `There is no container where ${label}. ${fix}`]);
}

function warningsOf({ all, isComplete }: Alternatives): Problem[] {
  const code = 'alternative-not-dumped';
  const tooMany = `The variables in "when" allow more than ${MOST_ALTERNATIVES} containers, so the dump starts only with the values that they have now.`;
  if (!isComplete) return [{ code, message: tooMany }];
  const broken = all.filter((each) => faultsOf(each).length > 0);
  return broken.map(({ label }) => ({
    code,
    message: `The dump will not start where ${label}. "tenon check" shows why.`,
  }));
}

/** The code of `createContainer`, before the check that it is not stale. */
export function containersOf(
  checked: CheckedGraph,
  alternatives: Alternatives | undefined,
  linker: DumpLinker,
  options: KernelOptions,
): Containers {
  // One set of names, since all containers share the imports.
  const names = new Names();
  const imports: Generated['imports'] = { core: new Set(), env: new Set(), node: new Set() };
  const graphs: CheckedGraph[] = [];
  const codeOf = (graph: CheckedGraph): string => {
    linker.beginFunction();
    const generated = generate(graph, linker, options, names);
    for (const entry of ['core', 'env', 'node'] as const)
      for (const name of generated.imports[entry]) imports[entry].add(name);
    graphs.push(graph);
    return generated.code;
  };

  let code: string;
  if (alternatives) {
    for (const warning of warningsOf(alternatives)) warn(options, warning);
    const rows = alternatives.isComplete
      ? alternatives.all.map((it) =>
          array([data(it.tests), it.problems.length > 0 ? refusalOf(it) : codeOf(it.graph!)]),
        )
      : [array([data(checked.conditions.tests), codeOf(checked)])];
    imports.core.add('chosen');
    code = `chosen([\n${indent(rows).join(',\n')},\n])`;
  } else code = codeOf(checked);
  if (options.envFiles !== undefined) {
    imports.node.add('withEnvFiles');
    code = call(
      'withEnvFiles',
      linker.text(checked.settings.root),
      array(listOf(options.envFiles).map((file) => linker.text(file))),
      code,
    );
  }
  return { code, imports, graphs, joined: graphs.length > 1 ? joinedGraph(graphs) : (graphs[0] ?? checked) };
}
