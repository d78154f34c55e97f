import type ts from 'typescript';
import type { Analysis } from './analysis.js';
import { expanded, isKeyword, open, partsOf } from './model.js';
import type { Receiver } from './parameters.js';
import { nameNodeOf, nameOf } from './syntax.js';

/** What a destructuring pattern takes, by the names of the fields. `isOpen`: it has `...rest` or a computed name. */
function takenBy(pattern: ts.ObjectBindingPattern): { elements: Map<string, ts.BindingElement>; isOpen: boolean } {
  const elements = new Map<string, ts.BindingElement>();
  let isOpen = false;
  for (const element of pattern.elements) {
    const { text } = (element.propertyName ?? element.name) as { text?: string };
    if (text === undefined || element.dotDotDotToken) isOpen = true;
    else elements.set(text, element);
  }
  return { elements, isOpen };
}

/**
 * The fields of a parameter that is destructured or has an inline object type. Of a destructured one only those that it
 * takes count, so that many classes can share one large type. Undefined for any other parameter.
 */
export function fieldsOf({ compiler, types }: Analysis, { node, type }: Receiver): Receiver[] | undefined {
  const { checker, syntax: is } = compiler;
  const name = nameNodeOf(node);
  const taken = name && is.isObjectBindingPattern(name) ? takenBy(name) : undefined;
  // `Readonly<{ ... }>` is as inline as its argument.
  const written = type.kind === 'alias' && type.name === 'globalThis#Readonly' ? type.args[0]! : type;
  const { kind } = expanded(type);
  const isObject = ['object', 'declared', 'intersection', 'alias'].includes(kind);
  if (!isObject || (!taken && written.kind !== 'object')) return undefined;

  const members = node.type && is.isTypeLiteralNode(node.type) ? [...node.type.members] : [];
  const all = (): string[] =>
    written.kind === 'object'
      ? written.fields().map((field) => field.name)
      : checker.getPropertiesOfType(checker.getTypeAtLocation(node)).map((property) => property.name);
  const names = taken && !taken.isOpen ? [...taken.elements.keys()] : all();
  // An index or a call signature, or a symbol: no set of fields makes such an object.
  if (names.some((each) => /^\[|\(\)$|^__@/.test(each)) || (names.length === 0 && !taken)) return undefined;

  // The arguments of a `Make` go by the order of the type, since that of a pattern means nothing to its callers.
  const isGiven = (field: string): boolean =>
    partsOf(types.projections.propertyOf(type, field) ?? open(field)).some(
      (part) => part.kind === 'marker' && part.marker === 'given',
    );
  const order = names.filter(isGiven).length > 1 ? all() : [];
  if (order.length > 0) names.sort((a, b) => order.indexOf(a) - order.indexOf(b));

  return names.map((field): Receiver => {
    const element = taken?.elements.get(field);
    const member = members.find((each) => nameOf(each) === field);
    const model = types.projections.propertyOf(type, field) ?? open(field);
    const mayBeAbsent = partsOf(model).some((part) => isKeyword(part, 'undefined'));
    // A field that is written elsewhere is shown at its parameter's name.
    const place = element ?? member ?? name ?? node;
    return { node: place, name: field, type: model, optional: mayBeAbsent || !!element?.initializer, rest: false };
  });
}
