import { createHash } from 'node:crypto';
import { headOfMarker } from '../../src/annotations/marker-kinds.js';
import { Form, mentionsParameter, parameterKey, print, type TypeKey } from '../../src/types/key.js';
import { showType } from '../../src/types/show.js';
import { compareText } from './memo.js';
import { type Field, isForm, isKeyword, type Model, partsOf, unionOf, withoutMarker } from './model.js';

const LONGEST_STRUCTURE = 240;

/** Whether the type has a name by which a service can be requested. */
export const hasKey = (model: Model): boolean =>
  model.kind === 'declared' || model.kind === 'alias' || model.kind === 'parameter' || isForm(model, Form.indexed);

/** Replaces a long key by its hash, unless it has an unreadable part or a type parameter to be filled in later. */
export function shortened(key: TypeKey): TypeKey {
  if (key.length <= LONGEST_STRUCTURE || mentionsParameter(key) || key.includes(`${Form.unreadable}<`)) return key;
  return print(Form.digest, [`"${createHash('sha256').update(key).digest('hex').slice(0, 16)}"`]);
}

/** The key of an object type, with its fields sorted. `a?: T | undefined` gives the same key as `a?: T`. */
export function objectKey(fields: readonly Field[], keyOfType: (type: Model) => TypeKey = keyOf): TypeKey {
  const keys = fields.map(({ name, optional, type }) => {
    const present = optional ? unionOf(partsOf(type()).filter((part) => !isKeyword(part, 'undefined'))) : type();
    return print(optional ? Form.optionalField : Form.field, [JSON.stringify(name), keyOfType(present)]);
  });
  return print(Form.object, keys.sort(compareText));
}

/** A union or an intersection has one key, in whichever order it was written. */
export function setKey(kind: 'union' | 'intersection', keys: readonly TypeKey[]): TypeKey {
  const parts = [...new Set(keys)].sort(compareText);
  return parts.length === 1 ? parts[0]! : print(Form[kind], parts);
}

function write(model: Model): TypeKey {
  switch (model.kind) {
    case 'declared':
    case 'alias':
      return print(model.name, model.args.map(keyOf));
    case 'marker': {
      const plain = withoutMarker(model);
      return plain === model ? print(headOfMarker(model.marker), model.args.map(keyOf)) : keyOf(plain);
    }
    case 'parameter':
      return parameterKey(model.index);
    case 'array':
      return print(model.readonly ? Form.readonlyArray : Form.array, [keyOf(model.element)]);
    case 'tuple':
      return print(
        model.readonly ? Form.readonlyTuple : Form.tuple,
        model.parts.length > 0 ? model.parts.map(keyOf) : [''],
      );
    case 'union':
    case 'intersection':
      return setKey(model.kind, model.parts.map(keyOf));
    case 'literal':
      return JSON.stringify(model.value);
    case 'keyword':
      return model.name;
    case 'open':
      return print(Form.unreadable, [JSON.stringify(model.text)]);
    case 'form':
      return print(model.head, model.args.map(keyOf));
    case 'function':
      return shortened(print(model.head, model.parts().map(keyOf)));
    case 'object':
      return shortened(objectKey(model.fields()));
  }
}

const keys = new WeakMap<Model, TypeKey>();

/** Every key of a type in the current record format comes from here. */
export function keyOf(model: Model): TypeKey {
  if (!keys.has(model)) keys.set(model, write(model));
  return keys.get(model)!;
}

/** A type as messages show it. */
export const describe = (model: Model): string => showType(keyOf(model));
