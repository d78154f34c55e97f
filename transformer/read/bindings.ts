import type ts from 'typescript';
import type { Syntax } from './compiler.js';
import { type Bindings, keyword, type Model, open } from './model.js';
import { nameOf, typeParametersOf, walk } from './syntax.js';

/** Under this key, bindings may say what the type `this` stands for. */
export const THIS = {} as ts.Node;

/** Maps type parameters to arguments. Merged declarations each have their own parameter nodes, so all are mapped. */
export function bind(declarations: readonly ts.Node[], args: readonly Model[]): Map<ts.Node, Model> {
  const bindings = new Map<ts.Node, Model>();
  for (const declaration of declarations) {
    typeParametersOf(declaration).forEach((parameter, index) =>
      bindings.set(parameter, args[index] ?? open(parameter.name.text)),
    );
  }
  return bindings;
}

/** A generic type's own parameters as arguments: `$0` and `$1` for `Store<K, V>`. */
export const ownParameters = (declaration: ts.Node): Model[] =>
  typeParametersOf(declaration).map((_, index) => ({ kind: 'parameter', index }));

/** Binds a generic signature's parameters to `T0`, `T1` and so on, so that their names do not affect its key. */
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

/** Whether a type mentions one of these type parameters. If so, the checker's type for it is still generic. */
export function mentions(is: Syntax, node: ts.Node, names: readonly string[] = typeParametersAround(node)): boolean {
  let found = false;
  if (names.length === 0) return false;
  walk(node, (each) => {
    found ||= is.isTypeReferenceNode(each) && is.isIdentifier(each.typeName) && names.includes(each.typeName.text);
    return !found;
  });
  return found;
}
