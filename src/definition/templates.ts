import { isWrapping, markerWithHead } from '../annotations/marker-kinds.js';
import type { Need, ParameterRecord, Product } from '../annotations/record-format.js';
import { isAssignable } from '../types/assignable.js';
import type { Types } from '../types/facts.js';
import { alternativesOf, isArray, isNullish } from '../types/forms.js';
import {
  apply,
  fill,
  Form,
  headOf,
  isNamed,
  isOpen,
  parameterIndex,
  parameterKey,
  parse,
  substitute,
} from '../types/key.js';
import type { Type, TypeKey } from '../types/key.js';
import { needsOf, type Spec, type SpecDraft } from './spec.js';

/** A generic definition that gives one service per type argument. A named one or a value stays a single service. */
export const isTemplate = (spec: Spec): boolean => !spec.given && !spec.synthetic && isOpen(spec.id);

const keysAskedBy = (spec: Spec): TypeKey[] => needsOf(spec).flatMap((need) => ('key' in need && need.key) || []);

/** A template whose dependencies differ with its type arguments, so that it cannot be made without them. */
export const needsTypeArguments = (spec: Spec): boolean =>
  isTemplate(spec) && (spec.factory !== undefined || keysAskedBy(spec).some(isOpen));

const parametersOf = (types: Types, spec: Spec): ReturnType<Types['parametersOf']> =>
  types.parametersOf(headOf(isTemplate(spec) ? spec.id : (spec.ownType ?? '')));

/** The type arguments of a generic service that nobody gave any: each one's default, or else its constraint. */
export function defaultArgumentsOf(types: Types, template: Spec): readonly TypeKey[] {
  const all = template.signature?.record.body.typeDefaults;
  if (all) return all;
  const args: TypeKey[] = [];
  for (const parameter of parametersOf(types, template))
    args.push(substitute(parameter.default ?? parameter.constraint ?? 'unknown', args, 'unknown'));
  return args;
}

/** Gives each missing type argument its parameter's default, if it has one. */
export function withDefaults(types: Types, template: Spec, typeArguments: readonly TypeKey[]): readonly TypeKey[] {
  const args = typeArguments.slice();
  for (const [index, parameter] of parametersOf(types, template).entries()) {
    if (args[index] === undefined && parameter.default) args[index] = substitute(parameter.default, args, 'unknown');
  }
  return args;
}

/** Whether a generic service is complete without type arguments: each has a default, or is the type of a dependency. */
export function standsAlone(types: Types, template: Spec): boolean {
  if (needsTypeArguments(template)) return false;
  if (template.eager || template.signature?.record.body.typeDefaults) return true;
  const [asked, parameters] = [keysAskedBy(template), parametersOf(types, template)];
  return parameters.length > 0 && parameters.every((it, index) => it.default ?? asked.includes(parameterKey(index)));
}

/** A type argument and the constraint that it has to meet. */
export interface Constrained {
  readonly argument: TypeKey;
  readonly constraint: TypeKey;
}

/** False if a type argument breaks its constraint. Else the constraints that the records cannot decide. */
export function checkConstraints(
  types: Types,
  spec: Spec,
  typeArguments: readonly TypeKey[],
  asked: TypeKey,
): readonly Constrained[] | false {
  const wanted = parse(asked);
  // Where the class itself is asked for, TypeScript has checked its type arguments.
  if (wanted.head === headOf(spec.ownType ?? '') && !spec.factory) return [];
  const args = typeArguments.map(parse);
  const unchecked: Constrained[] = [];
  for (const [index, parameter] of parametersOf(types, spec).entries()) {
    const argument = args[index];
    if (!argument || parameter.constraint === undefined || isOpen(argument.key)) continue;
    const constraint = fill(parse(parameter.constraint), args, parse('any'));
    const isPromised = wanted.args.some((each, at) => {
      const promised = each.key === argument.key && types.constraintAt(wanted, at);
      return promised && isAssignable(types, promised, constraint) === true;
    });
    const verdict = isPromised || isAssignable(types, argument, constraint);
    if (verdict === false) return false;
    if (verdict === undefined) unchecked.push({ argument: argument.key, constraint: constraint.key });
  }
  return unchecked;
}

type Fill = (key: TypeKey) => TypeKey;

/** What a parameter of type `T` asks for once `T` is known: with `Plugin[]` a collection, with `Lazy<Db>` a function. */
function needFor(type: Type): Need {
  const absent = (['undefined', 'null'] as const).find((each) => alternativesOf(type).some(({ key }) => key === each));
  const present = alternativesOf(type).filter((part) => !isNullish(part));
  if (absent && present.length === 1) return { ...needFor(present[0]!), absent };
  const [inner] = type.args;
  const kind = type.args.length === 1 ? markerWithHead(type.head) : undefined;
  if (kind && isWrapping(kind)) return { kind, of: needFor(inner!) };
  const element = inner && isArray(type) && alternativesOf(inner).every(isNamed) ? needFor(inner) : undefined;
  if (!element) return { kind: 'type', key: type.key };
  if (!('of' in element)) return { kind: 'all', key: inner!.key };
  return { ...element, each: true, of: { kind: 'all', key: inner!.args[0]!.key } };
}

function fillNeed(need: Need, fillKey: Fill): Need {
  if ('of' in need) return { ...need, of: fillNeed(need.of, fillKey), promise: need.promise && fillKey(need.promise) };
  if (need.kind === 'value' && need.anyOf) return { ...need, anyOf: need.anyOf.map(fillKey) };
  if (!('key' in need) || !need.key) return need;
  if ((need.kind === 'type' || need.kind === 'all') && parameterIndex(parse(need.key)) !== undefined) {
    const type = parse(fillKey(need.key));
    const filled = needFor(need.kind === 'all' ? apply(Form.array, [type]) : type);
    if (need.kind === 'type' || 'of' in filled) return { ...filled, absent: need.absent ?? filled.absent };
  }
  const alias = 'alias' in need && need.alias && { alias: fillKey(need.alias) };
  return { ...need, ...alias, ...(need.within && { within: fillKey(need.within) }), key: fillKey(need.key) };
}

export const fillParameters = (parameters: readonly ParameterRecord[], fillKey: Fill): ParameterRecord[] =>
  parameters.map((parameter) => {
    const need = fillNeed(parameter.need, fillKey);
    // `value?: T` stays undefined where `T` turns out to be a collection that nothing provides.
    const staysAbsent = need.kind === 'all' && parameter.need.kind === 'type' && need.absent === 'undefined';
    return {
      ...parameter,
      need,
      ...(staysAbsent && { default: 'typed' }),
      ...(parameter.fields && { fields: fillParameters(parameter.fields, fillKey) }),
    };
  });

export function fillProduct(product: Product, fillKey: Fill): Product {
  const { key, provides, unnamed, implied, erased, elements } = product;
  return {
    ...product,
    key: key && fillKey(key),
    provides: provides?.map(fillKey),
    unnamed: unnamed && fillKey(unnamed),
    implied: implied?.map(fillKey),
    erased: erased && fillKey(erased),
    elements: elements?.map(fillKey),
  };
}

/** A copy of a generic definition for these type arguments. Those that are left out become `unknown`. */
export function closeSpec(template: Spec, typeArguments: readonly string[]): SpecDraft {
  const fillKey: Fill = (key) => substitute(key, typeArguments, 'unknown');
  const fillId = (id: string): string => (isOpen(id) ? fillKey(id) : id);
  const spec = template.copy();
  const { signature, factory } = template;
  spec.id = fillId(template.id);
  spec.ownType = template.ownType && fillKey(template.ownType);
  spec.provides = template.provides.map(fillKey);
  spec.product = template.product && fillProduct(template.product, fillKey);
  spec.signature = signature && { ...signature, parameters: fillParameters(signature.parameters, fillKey) };
  spec.properties = template.properties.map((it) => ({ ...it, parameters: fillParameters(it.parameters, fillKey) }));
  if (factory?.kind === 'method' && typeof factory.target === 'string') {
    spec.factory = { ...factory, target: fillId(factory.target) };
  }
  return spec;
}
