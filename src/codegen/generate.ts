import type { BootOptions } from '../base/container.js';
import type { Location } from '../base/errors.js';
import type { CheckedGraph } from '../compiler/compile.js';
import { isContainer, type Node, type Table, type TableKey } from '../compiler/graph.js';
import type { Bundle } from '../definition/bundle.js';
import type { Origin } from '../definition/origin.js';
import { bootSteps } from './boot-steps.js';
import type { Linker, Purpose } from './linker.js';
import { array, block, indent, quote } from './literals.js';
import { Names } from './names.js';
import { startedOnDemand } from './promises.js';
import { ServiceWriter } from './services.js';
import { variableStatements } from './variables.js';
import { Writer, type RuntimeImports } from './writer.js';

export interface Generated {
  /**
   * The function `createContainer`, as an expression whose free names are the linker's and the runtime's. It stands in
   * brackets, so that V8 does not parse it a second time at its call.
   */
  readonly code: string;
  readonly imports: RuntimeImports;
}

export type Timeouts = Pick<BootOptions, 'startTimeout' | 'stopTimeout'>;

const rows = (lines: readonly string[]): string => `[\n${indent(lines).join(',\n')},\n]`;

function keyCode(writer: Writer, key: TableKey, purpose: Purpose): string {
  if (typeof key === 'string') return quote(key);
  return 'Object.getPrototypeOf('.repeat(key.steps) + writer.live(key.class, purpose) + ')'.repeat(key.steps);
}

function tableFields(writer: Writer, { served, refused }: Table): string[] {
  const services = [...served].map(([node, keys]) => {
    const purpose = { subject: node.name, origin: node.spec?.origin };
    return array([writer.service(node), ...keys.map((key) => keyCode(writer, key, purpose))]);
  });
  const refusedKey = (key: TableKey): string => keyCode(writer, key, { subject: 'A key', origin: undefined });
  const refusals = refused.map(({ code, reason, keys }) =>
    array([quote(code), quote(reason), ...keys.map(refusedKey)]),
  );
  return [
    `services: ${services.length > 0 ? rows(services) : '[]'},`,
    ...(refusals.length > 0 ? [`refusals: () => ${rows(refusals)},`] : []),
  ];
}

const hookedBundles = ({ settings }: CheckedGraph): Bundle[] =>
  [...settings.bundles.values()].map(({ bundle }) => bundle).filter(({ boot, shutdown }) => boot ?? shutdown);

function planFields(writer: Writer, checked: CheckedGraph, scopeSize: number, onDemand: ReadonlySet<Node>): string[] {
  const { graph, analysis } = checked;
  const parameters = [...graph.parameters].map(([name, value]) => {
    const { origin } = checked.parameters.values.get(name)!;
    const frame = { owner: 'root', subject: `The parameter "${name}"`, origin };
    return array([quote(name), writer.value(value, frame)]);
  });
  const steps = bootSteps(graph, analysis, onDemand).map(({ node, after }) =>
    array([node ? writer.service(node) : 'null', ...after.map(String)]),
  );
  const bundles = hookedBundles(checked).map((bundle) =>
    writer.live(bundle, { subject: `The bundle "${bundle.name}"`, origin: undefined }),
  );
  return [
    ...tableFields(writer, graph.table),
    ...(parameters.length > 0 ? [`parameters: ${rows(parameters)},`] : []),
    ...(scopeSize > 0 ? [`scopeSize: ${scopeSize},`] : []),
    ...(steps.length > 0 ? [`steps: ${rows(steps)},`] : []),
    ...(bundles.length > 0 ? [`bundles: ${array(bundles)},`] : []),
  ];
}

/** Turns a checked graph into JavaScript. `boot()` evaluates the text, and a dump writes it down. */
export function generate(
  checked: CheckedGraph,
  linker: Linker,
  { startTimeout, stopTimeout }: Timeouts,
  names = new Names(),
): Generated {
  const { locations, graph, analysis } = checked;
  const { scopes } = checked.settings;
  const onDemand = startedOnDemand(graph, analysis);
  const writer = new Writer(linker, analysis, names, onDemand);
  const services = new ServiceWriter(writer, graph, analysis, scopes);
  // An `@Init` may ask the container for a service that needs its own, and would wait for ever.
  if ([...analysis.awaited].some((node) => node.edges.some(({ to }) => isContainer(to)))) writer.runtime('Waits');
  // The line of a call comes from a stack trace, which differs with how the caller was compiled and run.
  const locate = (origin: Origin | undefined): Location | undefined =>
    linker.isKept && origin && 'stack' in origin ? undefined : locations.portable(origin);
  const variables = variableStatements(writer, graph.variables, locate);
  const declarations = graph.nodes.map((node) => services.declaration(node));
  const setterCycles = analysis.setterCycles.map((members) => services.setterCycle(members));
  const plan = planFields(writer, checked, services.scopeSize, onDemand);

  const defaults = Object.entries({ startTimeout, stopTimeout }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}: options.${name} ?? ${Number(value)}`,
  );
  const settings = defaults.length === 0 ? 'options' : `{ ...options, ${defaults.join(', ')} }`;
  const opening = [
    `const root = new ${writer.runtime('Root')}(${settings});`,
    ...(writer.imports.node.has('scopeStorage') ? ['root.storage = scopeStorage();'] : []),
    ...(writer.imports.core.has('Waits') ? ['root.waits = new Waits();'] : []),
    ...(writer.imports.core.has('Stops') ? ['root.stops = new Stops();'] : []),
    ...(services.isNested
      ? [`root.nest = ${writer.runtime('nested')}(${array(scopes.map(quote))}, ${services.scopeSize});`]
      : []),
    ...writer.before,
    ...variables,
  ];
  const sections = [
    opening,
    declarations,
    [...writer.after, ...setterCycles],
    [`return ${writer.runtime(hookedBundles(checked).length > 0 ? 'boot' : 'openContainer')}(root, ${block(plan)});`],
  ];
  const body = sections.filter((lines) => lines.length > 0).map((lines) => indent(lines).join('\n'));
  return { code: `(async function createContainer(options = {}) {\n${body.join('\n\n')}\n})`, imports: writer.imports };
}
