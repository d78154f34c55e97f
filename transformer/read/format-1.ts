import { FORMER_KEY } from '../../src/base/record-property.js';
import { Form, print, type TypeKey } from '../../src/types/key.js';
import { keyOf, objectKey, setKey, shortened } from './keys.js';
import { anywhere, type Field, type Model, withoutMarker, withoutNullish } from './model.js';
import type { Names } from './names.js';

const DEEPEST_STRUCTURE = 4;

function fieldsInFormat1(fields: readonly Field[]): Field[] {
  return fields.map(({ name, optional, type }) => ({
    name: /^\[[a-z]+\]$/.test(name) ? '[]' : name.replace('new()', '()'),
    optional,
    type: optional ? () => withoutNullish(type()) : type,
  }));
}

/**
 * The key that record format 1 gave a type. It did not tell `readonly T[]` from `T[]`, one constructor type from
 * another, or anything below the fourth level. Libraries of that format are matched through this.
 */
export function keyInFormat1(type: Model, depth = 0): TypeKey {
  const model = withoutMarker(type);
  const keys = (models: readonly Model[], below = depth): TypeKey[] => models.map((each) => keyInFormat1(each, below));
  switch (model.kind) {
    case 'declared':
    case 'alias':
      return print(model.name, keys(model.args));
    case 'array':
      return print(Form.array, keys([model.element]));
    case 'tuple':
      return print(Form.tuple, model.parts.length > 0 ? keys(model.parts) : ['']);
    case 'union':
    case 'intersection':
      return setKey(model.kind, keys(model.parts));
    case 'keyword':
      return /^-?\d+n$/.test(model.name) ? 'bigint' : model.name;
    case 'form': {
      if (model.head === Form.indexed && model.meaning) return keyInFormat1(model.meaning()!, depth);
      if (model.head === Form.guard) return 'boolean';
      if (model.head === Form.maybe || model.head === Form.rest) return keys(model.args)[0]!;
      if (model.head !== Form.template) return keyOf(model);
      const texts = model.args.flatMap((part, index) => (index % 2 === 0 && part.kind === 'literal' ? part.value : []));
      return setKey('intersection', ['string', JSON.stringify(texts.join('*'))]);
    }
    case 'function':
      if (model.head !== Form.function) return depth >= DEEPEST_STRUCTURE ? 'object' : Form.object;
      return depth >= DEEPEST_STRUCTURE ? Form.function : shortened(print(model.head, keys(model.parts(), depth + 1)));
    case 'object':
      if (depth >= DEEPEST_STRUCTURE) return 'object';
      return shortened(objectKey(fieldsInFormat1(model.fields()), (field) => keyInFormat1(field, depth + 1)));
    default:
      return keyOf(model);
  }
}

/**
 * What `idOf` compiles to. A dump of format 1 knows only keys of that format, so a type from a format 1 library whose
 * key has since changed gets both keys, joined by `FORMER_KEY`.
 */
export function idFor(type: Model, names: Names): string {
  const [key, former] = [keyOf(type), keyInFormat1(type)];
  const isOld = (part: Model): boolean => 'declarations' in part && names.isFromFormat1(part.declarations[0]!);
  return key !== former && anywhere(isOld)(type) ? key + FORMER_KEY + former : key;
}
