import type { Node, Recipe } from '../compiler/graph.js';
import { member } from './literals.js';
import type { Frame, Writer } from './writer.js';

export const frameOf = (node: Node, owner: string): Frame => ({ owner, subject: node.name, origin: node.spec?.origin });

/** The expression that makes a service, before any method is called on it. */
export function makeExpression(writer: Writer, recipe: Recipe, frame: Frame): string {
  if (recipe.kind === 'value' || recipe.kind === 'given') return writer.value(recipe.value, frame);
  if (recipe.kind !== 'new' && recipe.kind !== 'factory')
    throw new Error(`The checks let ${frame.subject} pass with no recipe.`);
  const callee = recipe.kind === 'new' ? `new ${writer.live(recipe.class, frame)}` : writer.value(recipe.callee, frame);
  const args = recipe.args.map((arg) => writer.value(arg, frame)).join(', ');
  if (recipe.kind === 'new') return `${callee}(${args})`;
  const made = `${recipe.method === undefined ? callee : member(callee, recipe.method)}(${args})`;
  return recipe.async === undefined ? `${writer.runtime('settled')}(${made})` : recipe.async ? `await ${made}` : made;
}

/** The statements that finish `instance`: its method calls, then its `@Init` methods. */
export function setUpStatements(writer: Writer, { calls, spec, recipe }: Node, frame: Frame): string[] {
  if (recipe.kind !== 'new' && recipe.kind !== 'factory') return [];
  return [
    ...calls.map(
      ({ method, args }) => `${member('instance', method)}(${args.map((arg) => writer.value(arg, frame)).join(', ')});`,
    ),
    ...spec!.inits.map(({ method, async }) => `${async ? 'await ' : ''}${member('instance', method)}();`),
  ];
}

const DISPOSERS = ['[Symbol.dispose]', '[Symbol.asyncDispose]'];

/** False only where the record shows that there is no disposer. Then the service pays nothing for disposal. */
export function mayNeedDisposal({ spec, recipe }: Node): boolean {
  if (recipe.kind !== 'new') return recipe.kind === 'factory';
  const prototype = recipe.class.prototype as object;
  if (spec!.dispose !== undefined || Symbol.dispose in prototype || Symbol.asyncDispose in prototype) return true;
  return spec!.members?.some((name) => DISPOSERS.includes(name)) ?? true;
}
