import type ts from 'typescript';
import { type Bindings, keyword, type Model, OPEN } from './model.js';
import { typeParametersOf } from './syntax.js';

/** Gives each type parameter of the declarations its argument. Merged declarations each have their own. */
export function bind(declarations: readonly ts.Node[], args: readonly Model[]): Map<ts.Node, Model> {
  const bindings = new Map<ts.Node, Model>();
  for (const declaration of declarations) {
    typeParametersOf(declaration).forEach((parameter, index) => bindings.set(parameter, args[index] ?? OPEN));
  }
  return bindings;
}

/** A generic function type is closed: its own parameters are known by their positions. */
export function withOwnParameters(signature: ts.Node, outer: Bindings): Bindings {
  const own = typeParametersOf(signature).map((_, index) => keyword(`T${index}`));
  return own.length === 0 ? outer : new Map([...outer, ...bind([signature], own)]);
}
