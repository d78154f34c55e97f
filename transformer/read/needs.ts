import type { Literal, Need, Primitive, Wanted } from '../../src/annotations/record-format.js';
import type { Compiler } from './compiler.js';
import { alternativesOf, describe, hasKey, isKeyword, isOpen, keyOf, type Model } from './model.js';
import { partsOf, unionOf, withoutMarker, withoutNullish } from './model.js';
import { type Fault, faults } from './problems.js';
import type { Shapes } from './shapes.js';

export interface NeedListener {
  /** `generic` means that a subclass may yet put it right, by filling in a type parameter. */
  fault(fault: Fault, generic: boolean): void;
  mention(model: Model): void;
}

type Marked = Extract<Model, { kind: 'marker' }>;

const PRIMITIVES = ['string', 'number', 'boolean'];
const isGeneric = (model: Model): boolean => isOpen(model) || /\$\d/.test(keyOf(model));

function absentOf(model: Model): Need['absent'] {
  const parts = partsOf(model);
  if (parts.some((part) => isKeyword(part, 'undefined', 'void'))) return 'undefined';
  return parts.some((part) => isKeyword(part, 'null')) ? 'null' : undefined;
}

/** A brand, as in `string & { __brand: 'url' }`, changes nothing at run time. */
function primitiveOf(model: Model): Primitive | undefined {
  if (model.kind === 'keyword') return PRIMITIVES.includes(model.name) ? (model.name as Primitive) : undefined;
  if (model.kind !== 'intersection') return undefined;
  return model.parts
    .flatMap((part) => alternativesOf(part))
    .map(primitiveOf)
    .find(Boolean);
}

/** The autowiring table: from a parameter's type to what the container must find for it. */
export class Needs {
  constructor(
    private readonly compiler: Compiler,
    private readonly shapes: Shapes,
  ) {}

  /** `text` is the type as written. `optional` is for a `?` or a default. */
  of(model: Model, optional: boolean, text: () => string, listener: NeedListener): Need {
    const need = this.#of(model, listener) ?? { kind: 'value', text: text(), absent: absentOf(model) };
    return optional ? { ...need, absent: 'undefined' } : need;
  }

  #of(model: Model, listener: NeedListener): Need | undefined {
    const need = this.#present(withoutNullish(model), listener);
    const absent = [absentOf(model), need?.absent];
    return need && { ...need, absent: absent.includes('undefined') ? 'undefined' : absent.find(Boolean) };
  }

  #present(model: Model, listener: NeedListener): Need | undefined {
    if (model.kind === 'marker') return this.#marked(model, listener);
    const target = model.kind === 'alias' ? model.target() : model;
    const list = withoutNullish(target);
    if (list.kind === 'array') {
      const { key, requires } = this.#wanted(list.element, listener);
      const alias = target === model ? undefined : keyOf(model);
      if (key !== undefined) return { kind: 'all', key, requires, alias, absent: absentOf(target) };
    }
    const { key, requires } = this.#wanted(model, listener);
    return key === undefined ? undefined : { kind: 'type', key, requires, absent: absentOf(target) };
  }

  #wanted(model: Model, listener: NeedListener): Wanted {
    if (!hasKey(model) || isOpen(model)) return {};
    listener.mention(model);
    return { key: keyOf(model), requires: this.shapes.requiredOf(model) };
  }

  #marked({ marker, args }: Marked, listener: NeedListener): Need | undefined {
    if (marker === 'Lazy' || marker === 'Current') {
      const of = this.#of(args[0]!, listener);
      return of && { kind: marker === 'Lazy' ? 'lazy' : 'current', of };
    }
    const [label, type] = args as [Model, Model];
    const [literal, ...others] = alternativesOf(label);
    if (literal?.kind !== 'literal' && literal?.kind !== 'declared') return this.#noName(marker, label, listener);
    const [name, ...more] = this.#literalsOf(literal) ?? [];
    if (typeof name !== 'string' || name === '' || others.length + more.length > 0) {
      return this.#noName(marker, label, listener);
    }

    if (marker === 'Param' || marker === 'Env') {
      const whole = unionOf(alternativesOf(type));
      const absent = absentOf(whole);
      const parsed = this.#parsedAs(withoutNullish(whole));
      if (marker === 'Param')
        return { kind: 'param', name, as: typeof parsed === 'string' ? parsed : undefined, absent };
      if (parsed) return { kind: 'env', name, as: parsed, absent };
      listener.fault(faults.envType(name, describe(type)), isGeneric(type));
      return undefined;
    }
    const wanted = this.#wanted(withoutMarker(withoutNullish(type)), listener);
    if (marker === 'Named') return { kind: 'named', id: name, ...wanted, absent: absentOf(type) };
    return { kind: marker === 'Tagged' ? 'tagged' : 'locator', tag: name, ...wanted };
  }

  #noName(marker: string, label: Model, listener: NeedListener): undefined {
    listener.fault(faults.markerName(marker, describe(label)), isGeneric(label));
    return undefined;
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
