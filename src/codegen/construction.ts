import { argumentsOf, assignmentsOf, callsOf, isConstructed, type Node, type Value } from '../compiler/graph.js';
import { array, call, member, quote } from './literals.js';
import type { Frame, Writer } from './writer.js';

export const frameOf = (node: Node, owner: string): Frame => ({
  owner,
  node,
  subject: node.name,
  origin: node.spec?.origin,
});

const argumentList = (writer: Writer, args: readonly Value[], frame: Frame): string =>
  args.map((arg) => writer.value(arg, frame)).join(', ');

/** The expression that makes a service, before any method is called on it. */
export function makeExpression(writer: Writer, node: Node, frame: Frame): string {
  const { recipe, spec } = node;
  if (recipe.kind === 'value' || recipe.kind === 'given') return writer.value(recipe.value, frame);
  if (!isConstructed(recipe)) throw new Error(`The checks let ${frame.subject} pass with no recipe.`);
  const callee = recipe.kind === 'new' ? `new ${writer.live(recipe.class, frame)}` : writer.value(recipe.callee, frame);
  const args = argumentList(writer, argumentsOf(node), frame);
  if (recipe.kind === 'new') return `${callee}(${args})`;
  const made = `${recipe.method === undefined ? callee : member(callee, recipe.method)}(${args})`;
  if (recipe.async !== undefined) return recipe.async ? `await ${made}` : made;
  // A function registered by hand has no record, so only a real promise is refused: a `then` may be the service's own.
  const { factory, product, members } = spec!;
  if (factory?.kind !== 'method' || !factory.declared) return call(writer.runtime('settled'), made);
  const witness = product?.witness ?? (members?.includes('then') ? 'then' : members?.[0]);
  return call(writer.runtime('made'), made, witness === undefined ? undefined : quote(witness));
}

/** The statements that fill `instance`: its properties, then its method calls. */
export function fillStatements(writer: Writer, node: Node, frame: Frame): string[] {
  if (!isConstructed(node.recipe)) return [];
  const assignments = assignmentsOf(node).map(({ point, value }) => {
    const [target, code] = [member('instance', point.property!), writer.value(value, frame)];
    if (!['variable', 'either', 'passed'].includes(value.kind)) return `${target} = ${code};`;
    // It may turn out undefined, and then the initialiser stands.
    const local = writer.names.variable(point.property!);
    return `const ${local} = ${code};\nif (${local} !== undefined) ${target} = ${local};`;
  });
  const calls = callsOf(node).map(
    ({ method, args }) => `${member('instance', method)}(${argumentList(writer, args, frame)});`,
  );
  return [...assignments, ...calls];
}

/** The statements that start `instance`: its `@Init` methods. From then on its `@Stop` methods are due. */
export function startStatements(writer: Writer, node: Node, frame: Frame): string[] {
  const { spec, recipe } = node;
  if (!isConstructed(recipe)) return [];
  const inits = spec!.inits.map(({ method, async }) => {
    const result = `${member('instance', method)}()`;
    return `${async ? `await ${result}` : call(writer.runtime('finished'), result, 'instance')};`;
  });
  // So that no factory that hands it on makes the container close it.
  if (spec!.dispose === false) inits.push('root.claim(instance);');
  if (spec!.stops.length === 0) return inits;
  writer.runtime('Stops');
  const noted = call('root.stops.add', frame.owner, writer.service(node), 'instance', array(spec!.stops.map(quote)));
  return [...inits, `${frame.awaited ? 'await ' : ''}${noted};`];
}

export const setUpStatements = (writer: Writer, node: Node, frame: Frame): string[] => [
  ...fillStatements(writer, node, frame),
  ...startStatements(writer, node, frame),
];

const DISPOSERS = ['[Symbol.dispose]', '[Symbol.asyncDispose]'];

/** False only where it is certain that there is no disposer. Such a service is not tracked for disposal. */
export function mayNeedDisposal({ spec, recipe }: Node): boolean {
  if (spec?.dispose === false) return false;
  if (recipe.kind !== 'new') return recipe.kind === 'factory';
  const prototype = recipe.class.prototype as object;
  if (spec!.dispose !== undefined || Symbol.dispose in prototype || Symbol.asyncDispose in prototype) return true;
  return spec!.members?.some((name) => DISPOSERS.includes(name)) ?? true;
}
