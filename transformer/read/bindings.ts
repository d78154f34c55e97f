import type ts from 'typescript';
import type { Syntax } from './compiler.js';
import { type Bindings, keyword, type Model, open } from './model.js';
import { nameOf, typeParametersOf, walk } from './syntax.js';

/** Gives each type parameter of the declarations its argument. Merged declarations each have their own. */
export function bind(declarations: readonly ts.Node[], args: readonly Model[]): Map<ts.Node, Model> {
  const bindings = new Map<ts.Node, Model>();
  for (const declaration of declarations) {
    typeParametersOf(declaration).forEach((parameter, index) =>
      bindings.set(parameter, args[index] ?? open(parameter.name.text)),
    );
  }
  return bindings;
}

/** `$0`, `$1` and so on: the arguments of a generic type as it sees itself. */
export const ownParameters = (declaration: ts.Node): Model[] =>
  typeParametersOf(declaration).map((_, index) => ({ kind: 'parameter', index }));

/** A generic function type is closed: its own parameters are known by their positions. */
export function withOwnParameters(signature: ts.Node, outer: Bindings): Bindings {
  const own = typeParametersOf(signature).map((_, index) => keyword(`T${index}`));
  return own.length === 0 ? outer : new Map([...outer, ...bind([signature], own)]);
}

/** The names of the type parameters that are in scope at a node. */
export function typeParametersAround(node: ts.Node): string[] {
  const names: string[] = [];
  for (let at = node.parent; at; at = at.parent) {
    const { typeParameter } = at as Partial<ts.MappedTypeNode>;
    for (const each of typeParameter ? [typeParameter] : typeParametersOf(at)) names.push(nameOf(each)!);
  }
  return names;
}

/** Whether a type refers to one of these type parameters. Then the checker knows it only in terms of them. */
export function mentions(is: Syntax, node: ts.Node, names: readonly string[] = typeParametersAround(node)): boolean {
  let found = false;
  if (names.length === 0) return false;
  walk(node, (each) => {
    found ||= is.isTypeReferenceNode(each) && is.isIdentifier(each.typeName) && names.includes(each.typeName.text);
    return !found;
  });
  return found;
}
