import type { Analysis } from '../compiler/analysis.js';
import { argumentsOf, assignmentsOf, type Node, type Value } from '../compiler/graph.js';
import { frameOf, makeExpression, mayNeedDisposal, setUpStatements } from './construction.js';
import { block, quote } from './literals.js';
import type { Frame, Writer } from './writer.js';

/** A leaf's `new` is repeated for each of its users, so this limit keeps the code's size linear. */
const MOST_LEAF_ARGUMENTS = 4;

/** A leaf is a transient that takes only singletons and constants, and needs nothing but its `new`. */
function leafOf(value: Value, { awaited }: Analysis): Node | undefined {
  if (value.kind !== 'service' || value.node.lifetime !== 'transient' || awaited.has(value.node)) return undefined;
  const { recipe, calls, spec } = value.node;
  const isSimple = (arg: Value): boolean =>
    arg.kind === 'service' ? arg.node.lifetime === 'singleton' : arg.kind === 'primitive' || arg.kind === 'variable';
  const args = argumentsOf(value.node);
  const isBare = recipe.kind === 'new' && args.length <= MOST_LEAF_ARGUMENTS && args.every(isSimple);
  const setUps = isBare ? calls.length + assignmentsOf(value.node).length + spec!.inits.length + spec!.stops.length : 1;
  return setUps === 0 && spec!.dispose !== false && !mayNeedDisposal(value.node) ? value.node : undefined;
}

/**
 * Writes `new Leaf()` for each leaf among the arguments, in place of a call to its function. V8 inlines only a few such
 * calls, since each has a `catch`, and most transients are leaves. `part` names the one under way, for the error.
 */
function withLeaves(writer: Writer, node: Node, frame: Frame, analysis: Analysis): { first: string[]; made: string } {
  const { recipe } = node;
  const values = recipe.kind === 'new' ? argumentsOf(node) : [];
  const leaves = values.map((arg) => leafOf(arg, analysis));
  if (recipe.kind !== 'new' || leaves.filter(Boolean).length < 2)
    return { first: [], made: makeExpression(writer, node, frame) };
  const last = leaves.findLastIndex(Boolean);
  const first: string[] = [];
  const args = values.map((arg, index) => {
    // Arguments before a leaf get locals too, so that all are still evaluated from left to right.
    if (index > last || arg.kind === 'primitive') return writer.value(arg, frame);
    const leaf = leaves[index];
    const local = writer.names.variable(leaf ? `new ${leaf.name}` : 'argument');
    const made = leaf ? makeExpression(writer, leaf, frameOf(leaf, frame.owner)) : writer.value(arg, frame);
    first.push(`part = ${quote(leaf?.name ?? '')};`, `const ${local} = ${made};`);
    return local;
  });
  return { first: [...first, 'part = "";'], made: `new ${writer.live(recipe.class, frame)}(${args.join(', ')})` };
}

/** A transient's or a scoped service's function. It calls no helper unless it fails or has something to dispose. */
export function directFunction(
  writer: Writer,
  node: Node,
  slot: number | undefined,
  analysis: Analysis,
  slots: Frame['slots'],
): string {
  const frame = { ...frameOf(node, 'scope'), slots };
  const { first, made } = withLeaves(writer, node, frame, analysis);
  const isScoped = slot !== undefined;
  const kept = `scope.slots[${slot}]`;
  const finish = setUpStatements(writer, node, frame);
  if (mayNeedDisposal(node)) finish.push(`scope${isScoped ? '' : '?'}.own(${writer.service(node)}, instance);`);

  let body: string[];
  if (finish.length === 0 && !isScoped) body = [...first, `return ${made};`];
  else if (finish.length + first.length === 0 && node.recipe.kind === 'new') body = [`return (${kept} ??= ${made});`];
  else {
    // A factory may return undefined, and that too is made only once.
    const known = isScoped ? [`if (${kept} !== undefined || ${slot} in scope.slots) return ${kept};`] : [];
    const result = isScoped ? `return (${kept} = instance);` : 'return instance;';
    body = [...known, ...first, `const instance = ${made};`, ...finish, result];
  }
  if (!node.name) return `(scope) => ${block(body)}`;
  const cause = first.length > 0 ? 'root.failed(error, part)' : 'error';
  const guarded = `try ${block(body)} catch (error) ${block([`throw root.failed(${cause}, ${quote(node.name)});`])}`;
  return `(scope${node.givens.length > 0 ? ', passed' : ''}) => ${block(first.length > 0 ? ['let part;', guarded] : [guarded])}`;
}
