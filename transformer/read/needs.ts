import { isWrapping, MARKERS, type WrappingMarker } from '../../src/annotations/marker-kinds.js';
import {
  targetOf,
  type Literal,
  type Need,
  type Passed,
  type Primitive,
  type Wanted,
} from '../../src/annotations/record-format.js';
import { isView } from '../../src/types/forms.js';
import { Form, print } from '../../src/types/key.js';
import type { Compiler } from './compiler.js';
import { describe, hasKey, keyOf, objectKey } from './keys.js';
import {
  alternativesOf,
  expanded,
  hasParameter,
  isForm,
  isKeyword,
  isOpen,
  isPromise,
  isTransparent,
} from './model.js';
import { type Marked, type Model, partsOf, unionOf, withoutMarker, withoutNullish } from './model.js';
import { withoutPresent } from './model.js';
import { type Fault, faults } from './problems.js';
import type { Shapes } from './shapes.js';

export interface NeedListener {
  /** `generic` means that the fault depends on a type parameter, which a subclass may still fill in. */
  fault(fault: Fault, generic: boolean): void;
  mention(model: Model): void;
}

const PRIMITIVES = ['string', 'number', 'boolean'];
const isGeneric = (model: Model): boolean => isOpen(model) || hasParameter(model);

/** `A & B` can be injected if a part has a name, unless it is a branded primitive such as `string & Brand`. */
const isInjectable = (model: Model): boolean =>
  hasKey(model) || (model.kind === 'intersection' && model.parts.some(hasKey) && !primitiveOf(model));

/** Whether services can be collected as elements of this type, which may be a union, as in `(A | B)[]`. */
const isCollectable = (model: Model): boolean => partsOf(model).every((part) => isInjectable(withoutMarker(part)));

function absentOf(model: Model): Need['absent'] {
  const parts = partsOf(model);
  if (parts.some((part) => isKeyword(part, 'undefined', 'void'))) return 'undefined';
  return parts.some((part) => isKeyword(part, 'null')) ? 'null' : undefined;
}

/** A brand, as in `string & { __brand: 'url' }`, changes nothing at run time. */
function primitiveOf(model: Model): Primitive | undefined {
  if (model.kind === 'keyword') return PRIMITIVES.includes(model.name) ? (model.name as Primitive) : undefined;
  if (isForm(model, Form.template)) return 'string';
  if (model.kind !== 'intersection') return undefined;
  return model.parts
    .flatMap((part) => alternativesOf(part))
    .map(primitiveOf)
    .find(Boolean);
}

/** For the `Created<T>` of a method with `T extends Owned`: `Created<Within<Owned,Object<...>>>`, with the fields of `Owned`. */
function withinOf(model: Model): string | undefined {
  if (model.kind === 'alias' && isView(model.name)) return withinOf(model.args[0]!);
  if (model.kind !== 'declared' || !model.args.some(({ bound }) => bound)) return undefined;
  const plainKeyOf = (type: Model): string =>
    partsOf(type).every(({ kind }) => kind === 'keyword' || kind === 'literal') ? keyOf(type) : Form.deep;
  const args = model.args.map((each) => {
    const fields = each.bound?.();
    return fields
      ? print(Form.within, [keyOf(each), ...(fields.length > 0 ? [objectKey(fields, plainKeyOf)] : [])])
      : keyOf(each);
  });
  return print(model.name, args);
}

/** The members by which a service that is picked by id shows that it is no list or function. */
function tellingMembersOf(model: Model): string[] | undefined {
  const { kind } = expanded(model);
  if (kind === 'array' || kind === 'tuple') return ['length'];
  return wrapperIn(model) ? ['call'] : undefined;
}

const wrapperIn = (model: Model): (Marked & { marker: WrappingMarker }) | undefined =>
  model.kind === 'marker' && isWrapping(model.marker) ? (model as Marked & { marker: WrappingMarker }) : undefined;

/** The primitive that every value of the type is, if there is one. */
function solePrimitiveOf(model: Model): Primitive | undefined {
  const parts = partsOf(withoutNullish(unionOf(alternativesOf(model))));
  const all = new Set(
    parts.map((part) => (part.kind === 'literal' ? (typeof part.value as Primitive) : primitiveOf(part))),
  );
  return all.size === 1 ? [...all][0] : undefined;
}

function passedIn(args: Model): Passed[] | undefined {
  const list = expanded(args);
  if (list.kind === 'array') return [{ as: solePrimitiveOf(list.element), rest: true }];
  if (list.kind !== 'tuple') return undefined;
  return list.parts.map((part) => {
    const [optional, rest] = [isForm(part, Form.maybe) || undefined, isForm(part, Form.rest) || undefined];
    return { as: solePrimitiveOf((optional ?? rest) && part.kind === 'form' ? part.args[0]! : part), optional, rest };
  });
}

/** The autowiring table: from a parameter's type to what the container must find for it. */
export class Needs {
  constructor(
    private readonly compiler: Compiler,
    private readonly shapes: Shapes,
  ) {}

  /** `text` is the type as written. `optional` is for a `?` or a default. */
  of(model: Model, optional: boolean, text: () => string, listener: NeedListener): Need {
    const present = withoutNullish(model);
    const anyOf = (): string[] | undefined =>
      present.kind === 'union' && isCollectable(present)
        ? present.parts.map((it) => this.#wanted(it, listener).key)
        : undefined;
    const need = this.#of(model, listener) ?? { kind: 'value', text: text(), anyOf: anyOf(), absent: absentOf(model) };
    const target = targetOf(need);
    const isUnreadable = target.kind === 'unreadable' || (target.kind === 'given' && target !== need);
    const named = need.kind === 'given' ? { ...need, text: text() } : need;
    const whole = isUnreadable ? ({ kind: 'unreadable', text: text() } as const) : named;
    return optional ? { ...whole, absent: 'undefined' } : whole;
  }

  #of(model: Model, listener: NeedListener): Need | undefined {
    const need = this.#present(withoutPresent(withoutNullish(model)), listener);
    const absent = [absentOf(model), need?.absent];
    return need && { ...need, absent: absent.includes('undefined') ? 'undefined' : absent.find(Boolean) };
  }

  #present(model: Model, listener: NeedListener): Need | undefined {
    if (model.kind === 'marker') return this.#marked(model, listener);
    const meaning = expanded(model);
    const list = withoutNullish(meaning);
    const element = list.kind === 'array' ? withoutPresent(withoutNullish(list.element)) : undefined;
    // In `Box<Named<'a', T>>` or `Named<'a', T> | U` the marker would be silently ignored, so the type is refused.
    const inner = model.kind === 'declared' ? model.args : model.kind === 'union' ? model.parts : [];
    const isLost = inner.some((each) => isTransparent(each) && (each.marker === 'named' || each.marker === 'given'));
    if (isLost || (element ?? model).kind === 'open') return { kind: 'unreadable', text: '' };
    const wrapper = element && wrapperIn(element);
    if (wrapper) return this.#wrapped(wrapper, listener, (inner) => ({ kind: 'array', element: inner }));
    if (element && element.kind !== 'marker' && isCollectable(element)) {
      const alias = meaning === model || model.kind !== 'alias' ? undefined : keyOf(model);
      if (alias) listener.mention(model);
      return { kind: 'all', ...this.#wanted(element, listener), alias, absent: absentOf(meaning) };
    }
    return isInjectable(model)
      ? { kind: 'type', ...this.#wanted(model, listener), within: withinOf(model), absent: absentOf(meaning) }
      : undefined;
  }

  #wanted(model: Model, listener: NeedListener): Wanted & { key: string } {
    listener.mention(model);
    return { key: keyOf(model), requires: this.shapes.requiredOf(model) };
  }

  /** With `collect`, the marker is around each member of the collection that this makes of its type. */
  #wrapped(
    { marker: kind, args: [inner, passed] }: Marked & { marker: WrappingMarker },
    listener: NeedListener,
    collect?: (member: Model) => Model,
  ): Need | undefined {
    const awaited = expanded(inner!);
    const target = isPromise(awaited) ? awaited.args[0]! : inner!;
    const of = collect && target.kind === 'marker' ? undefined : this.#of(collect?.(target) ?? target, listener);
    // A promise of something that is no service, such as `Promise<string>`, may itself be one.
    if (!of) return isPromise(awaited) && !collect ? { kind, of: this.#of(inner!, listener)! } : undefined;
    const promise = isPromise(awaited) ? keyOf(inner!) : undefined;
    return { kind, of, each: collect && true, promise, passes: passed && passedIn(passed) };
  }

  #marked(model: Marked, listener: NeedListener): Need | undefined {
    const { marker: kind, args } = model;
    if (isWrapping(kind)) return this.#wrapped(wrapperIn(model)!, listener);
    if (kind === 'given') return { kind, text: '', as: solePrimitiveOf(args[1]!), absent: absentOf(args[1]!) };
    const marker = MARKERS[kind];
    const [label, type] = args as [Model, Model];
    const [name, ...more] = alternativesOf(label).flatMap((each) => this.#literalsOf(each) ?? [undefined]);
    if (typeof name !== 'string' || name === '' || more.length > 0)
      return void listener.fault(faults.markerName(marker.type, describe(label)), isGeneric(label));

    if (marker.reads === 'services') {
      const present = withoutMarker(withoutNullish(type));
      const wrapper = wrapperIn(present);
      if (wrapper && kind === 'locator') return { kind: 'unreadable', text: '' };
      if (wrapper && kind === 'tagged')
        return this.#wrapped(wrapper, listener, (it) => ({ ...model, args: [label, it] }));
      const requires = kind === 'named' ? tellingMembersOf(present) : undefined;
      const unnamed = requires ? { key: keyOf(present), requires } : {};
      const wanted = isCollectable(present) ? this.#wanted(present, listener) : unnamed;
      return { kind, [marker.label!]: name, ...wanted, absent: marker.isTransparent && absentOf(type) } as Need;
    }
    const whole = unionOf(alternativesOf(type));
    const absent = absentOf(whole);
    const parsed = this.#parsedAs(withoutNullish(whole));
    // A `Param` may hold any data, but an `Env` is text, so its type must be one that can be parsed.
    if (kind === 'param') return { kind, name, as: typeof parsed === 'string' ? parsed : undefined, absent };
    if (parsed) return { kind, [marker.label!]: name, as: parsed, absent } as Need;
    return void listener.fault(faults.envType(name, describe(type)), isGeneric(type));
  }

  #parsedAs(model: Model): Primitive | Literal[] | undefined {
    const parts = partsOf(model);
    const primitive = parts.map(primitiveOf).find(Boolean);
    const literals = parts.map((part) => this.#literalsOf(part));
    const isPrimitive = (part: Model, index: number): boolean =>
      primitiveOf(part) === primitive || literals[index]?.every((value) => typeof value === primitive) === true;
    if (primitive && parts.every(isPrimitive)) return primitive;
    return literals.every((values) => values !== undefined) ? [...new Set(literals.flat())] : undefined;
  }

  #literalsOf(model: Model): Literal[] | undefined {
    if (model.kind === 'literal') return [model.value];
    if (isKeyword(model, 'boolean')) return [true, false];
    if (model.kind !== 'declared') return undefined;
    const is = this.compiler.syntax;
    const values = model.declarations
      .flatMap((node) => (is.isEnumDeclaration(node) ? [...node.members] : [node]))
      .map((node) => (is.isEnumMember(node) ? this.compiler.checker.getConstantValue(node) : undefined));
    return values.length > 0 && values.every((value) => value !== undefined) ? values : undefined;
  }
}
