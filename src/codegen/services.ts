import type { Analysis } from '../compiler/analysis.js';
import { components } from '../compiler/components.js';
import { isSetter, isUnbreakable, type Edge, type Graph, type Node } from '../compiler/graph.js';
import {
  fillStatements,
  frameOf,
  makeExpression,
  mayNeedDisposal,
  setUpStatements,
  startStatements,
} from './construction.js';
import { directFunction } from './direct.js';
import { array, block, call, options, primitive, quote } from './literals.js';
import type { Writer } from './writer.js';

/** A singleton with a longer chain below it lists its dependencies, and the runtime makes those without recursion. */
const DEEP = 150;

const isOwnScope = ({ recipe }: Node): boolean => recipe.kind === 'value' && recipe.value.kind === 'scope';

/** `Scope` needs it, and so does a `Make` of what reaches a scoped service: that one must not become the caller's. */
function needsNesting(nodes: readonly Node[]): boolean {
  const made = nodes.flatMap(({ edges }) => edges.filter(({ point }) => point.kind === 'make').map(({ to }) => to));
  const reached = components(made, ({ to }) => to.lifetime !== 'singleton').flat();
  return nodes.some(isOwnScope) || reached.some(({ lifetime }) => lifetime === 'scoped');
}

/** Writes one declaration for each service. */
export class ServiceWriter {
  /** Where a scope keeps each scoped service. */
  readonly slots = new Map<Node, number>();
  /** Whether scopes know their place among others. Then the first slot is theirs. */
  readonly isNested: boolean;
  readonly #writer: Writer;
  readonly #analysis: Analysis;
  readonly #heights = new Map<Node, number>();
  readonly #inSetterCycle: ReadonlySet<Node>;

  constructor(writer: Writer, { nodes }: Graph, analysis: Analysis, scopes: readonly string[]) {
    this.isNested = scopes.length > 0 || needsNesting(nodes);
    this.#writer = writer;
    this.#analysis = analysis;
    this.#inSetterCycle = new Set(analysis.setterCycles.flat());
    for (const node of nodes) {
      if (node.lifetime === 'scoped' && !isOwnScope(node)) this.slots.set(node, this.scopeSize);
      let height = 1;
      for (const edge of node.edges)
        if (this.#isMadeWithin(edge)) height = Math.max(height, 1 + (this.#heights.get(edge.to) ?? 0));
      this.#heights.set(node, height);
    }
  }

  get scopeSize(): number {
    return this.slots.size + Number(this.isNested);
  }

  #isMadeWithin(edge: Edge): boolean {
    return isUnbreakable(edge) || (isSetter(edge.point) && !this.#inSetterCycle.has(edge.point.node));
  }

  declaration(node: Node): string {
    const [writer, slot] = [this.#writer, this.slots.get(node)];
    let code = this.#definition(node);
    if (this.isNested && slot !== undefined)
      code = call(writer.runtime('scopedTo'), String(node.depth), primitive(node.spec!.scope), String(slot), code);
    return `const ${writer.service(node)} = ${code};`;
  }

  /** What singletons in a setter cycle do after construction. The runtime's `knot` runs it once all are constructed. */
  setterCycle(all: readonly Node[]): string {
    const writer = this.#writer;
    const members = all.filter(({ lifetime }) => lifetime === 'singleton');
    const isAwaited = this.#analysis.startTogether.has(members[0]!);
    const step = (statements: readonly string[]): string =>
      statements.length > 0 ? `(instance) => ${block(statements)}` : 'undefined';
    const starts = (node: Node): string[] => startStatements(writer, node, frameOf(node, 'root'));
    const rows = members.map((node) => {
      const steps = [fillStatements(writer, node, frameOf(node, 'root')), isAwaited ? [] : starts(node)];
      return array([writer.service(node), ...steps.slice(0, steps.findLastIndex((it) => it.length > 0) + 1).map(step)]);
    });
    const joined = `${writer.runtime('knot')}(root, ${array(rows)});`;
    if (!isAwaited) return joined;
    // Each after those that its constructor took.
    const inOrder = components(members, isUnbreakable)
      .flat()
      .filter((node) => members.includes(node));
    const inits = inOrder.map((node) => array([writer.service(node), `async (instance) => ${block(starts(node))}`]));
    return `${joined}\n${writer.runtime('startTogether')}(root, ${array(inits)});`;
  }

  #definition(node: Node): string {
    const writer = this.#writer;
    const name = quote(node.name);
    if (node.recipe.kind === 'synthetic') return call(writer.runtime('synthetic'), name, String(this.slots.get(node)));
    if (node.recipe.kind === 'given') {
      return call(writer.runtime('given'), 'root', name, writer.value(node.recipe.value, frameOf(node, 'root')));
    }
    if (this.#analysis.awaited.has(node) && !this.#analysis.startTogether.has(node)) {
      const isSingleton = node.lifetime === 'singleton';
      const kind = writer.runtime(isSingleton ? 'asyncSingleton' : 'asyncService');
      return call(kind, isSingleton ? 'root' : undefined, name, this.#asyncFunction(node), this.#settings(node));
    }
    if (node.lifetime === 'singleton') {
      const make = this.#singletonFunction(node);
      return call(writer.runtime('singleton'), 'root', name, make, this.#settings(node));
    }
    const kind = writer.runtime(this.#analysis.reentrant.has(node) ? 'guarded' : 'service');
    const create = directFunction(
      writer,
      node,
      this.slots.get(node),
      this.#analysis,
      this.isNested ? undefined : this.slots,
    );
    return call(kind, name, create, this.#settings(node));
  }

  #settings(node: Node): string | undefined {
    const { levels, needsScope, awaited } = this.#analysis;
    const isSingleton = node.lifetime === 'singleton';
    const below =
      isSingleton && this.#heights.get(node)! > DEEP && !awaited.has(node) ? this.#singletonsBelow(node) : [];
    if (isSingleton && below.length === 0 && !levels.has(node) && node.spec?.dispose === undefined) return undefined;
    return options({
      needsScope: needsScope.has(node) && 'true',
      inSetterCycle: this.#inSetterCycle.has(node) && this.#analysis.reentrant.has(node) && 'true',
      slot: awaited.has(node) && this.slots.get(node)?.toString(),
      level: (mayNeedDisposal(node) || !!node.spec?.stops.length) && levels.get(node)?.toString(),
      dispose: node.spec?.dispose !== undefined && primitive(node.spec.dispose),
      madeBefore: below.length > 0 && `() => ${array(below.map((dependency) => this.#writer.service(dependency)))}`,
    });
  }

  /** The singletons that `top` is constructed from: directly, or through transients that head a deep chain. */
  #singletonsBelow(top: Node): Node[] {
    const reached = new Set([top]);
    for (const node of reached) {
      if (node !== top && (node.lifetime === 'singleton' || this.#heights.get(node)! < DEEP)) continue;
      for (const edge of node.edges) if (this.#isMadeWithin(edge)) reached.add(edge.to);
    }
    return [...reached].filter((node) => node !== top && node.lifetime === 'singleton');
  }

  /**
   * The function that makes a singleton. It runs once, so caching, cycle guards and disposal are left to the runtime.
   * The brackets make V8 compile it along with the container, which is much faster than compiling each at its call.
   */
  #singletonFunction(node: Node): string {
    const frame = frameOf(node, 'root');
    const made = makeExpression(this.#writer, node, frame);
    const setUp = this.#inSetterCycle.has(node) ? [] : setUpStatements(this.#writer, node, frame);
    if (setUp.length === 0) return `(function () { return ${made}; })`;
    return `(function () ${block([`const instance = ${made};`, ...setUp, 'return instance;'])})`;
  }

  /** The function of an asynchronous service. It returns `[instance]`, so that awaiting it calls no `then` method. */
  #asyncFunction(node: Node): string {
    const writer = this.#writer;
    const started: (readonly [local: string, service: string])[] = [];
    const awaited = (dependency: Node): string | undefined => {
      if (!this.#analysis.awaited.has(dependency)) return undefined;
      started.push([writer.names.variable(`started ${dependency.name}`), writer.service(dependency)]);
      return started.at(-1)![0];
    };
    const frame = { ...frameOf(node, 'scope'), awaited };
    const body = [`const instance = ${makeExpression(writer, node, frame)};`, ...setUpStatements(writer, node, frame)];
    if (started.length > 0) {
      const [locals, services] = [started.map(([local]) => local), started.map(([, service]) => service)];
      body.unshift(`const ${array(locals)} = await ${writer.runtime('all')}(scope, ${array(services)});`);
    }
    if (node.givens.length > 0) body.unshift('const { passed } = scope;');
    return `async (scope) => ${block([...body, 'return [instance];'])}`;
  }
}
