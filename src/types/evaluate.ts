import { isAssignable } from './assignable.js';
import type { Types } from './facts.js';
import { alternativesOf, isArray, isCallable, isKeyword, isNullish, isTuple } from './forms.js';
import { isUnreadable, isView, primitiveOf } from './forms.js';
import { apply, contains, Form, parameterIndex, parse, type Type } from './key.js';

// Works out the computed types that a generic service writes over its type parameters, once those are filled in.

/** Undefined where the facts do not tell. */
type Rule = (types: Types, ...args: Type[]) => Type | undefined;

const unionOf = (parts: readonly Type[]): Type => (parts.length > 0 ? apply(Form.union, parts) : parse('never'));

/** The members of a union. Any other type keeps its name. */
function membersOf(types: Types, type: Type): readonly Type[] {
  const whole = types.expand(type);
  return whole.head === Form.union ? whole.args : [type];
}

/** A rule that applies to each member of a union, as a conditional type does. */
const distributed =
  (rule: Rule): Rule =>
  (types, subject, ...others) => {
    const results = membersOf(types, subject!).map((member) => rule(types, member, ...others));
    return results.every((each) => each !== undefined) ? unionOf(results) : undefined;
  };

const isKnown = (types: Types, type: Type): boolean =>
  parameterIndex(type) === undefined && !types.isUnsettled(types.resolve(type));

function elementOf(list: Type, index: Type): Type | undefined {
  if (index.key !== 'number' && primitiveOf(index) !== 'number') return undefined;
  if (isArray(list)) return list.args[0];
  if (list.args.some(({ head }) => head === Form.maybe || head === Form.rest)) return undefined;
  return index.key === 'number' ? unionOf(list.args) : list.args[Number(index.key)];
}

/** What `Partial` and `Required` do to a field of their argument. A view such as `Pick` leaves it as it is. */
const MODIFIERS = new Map<string, (field: Type) => Type>([
  ['globalThis#Partial', (field) => unionOf([field, parse('undefined')])],
  ['globalThis#Required', (field) => unionOf(alternativesOf(field).filter(({ key }) => key !== 'undefined'))],
]);

const indexed: Rule = (types, object, index) => {
  const whole = types.expand(object!);
  const modify = MODIFIERS.get(whole.head);
  const inner = (modify || isView(whole.head)) && !types.fieldsOf(whole) && indexed(types, whole.args[0]!, index!);
  if (inner) return modify?.(inner) ?? inner;
  if (isArray(whole) || isTuple(whole)) return elementOf(whole, types.resolve(index!));
  const field = types.fieldsOf(whole)?.find((each) => each.args[0]!.key === types.resolve(index!).key);
  const value = field?.args[1];
  if (!value || value.head === Form.deep || isUnreadable(value)) return undefined;
  return field.head === Form.field ? value : unionOf([value, parse('undefined')]);
};

/** `keyof T`. Of a union, the names that every member has. */
const keysOf: Rule = (types, type) => {
  const members = alternativesOf(types.expand(type!)).map((part) => types.expand(part));
  const lists = members.map((part) => (isCallable(part) ? [] : types.fieldsOf(part)?.map(({ args }) => args[0]!)));
  const isPlain = (names: Type[] | undefined): names is Type[] => !!names?.every(({ key }) => !/^"[[(\d]/.test(key));
  if (!lists.every(isPlain)) return types.recordedKeysOf(type!);
  return unionOf(lists[0]!.filter(({ key }) => lists.every((names) => names.some((name) => name.key === key))));
};

const present: Rule = (types, type) => {
  const members = membersOf(types, type!);
  if (!members.every((member) => isKnown(types, member))) return undefined;
  return members.some(isNullish) ? unionOf(members.filter((member) => !isNullish(member))) : type;
};

const awaited: Rule = (types, type) => {
  const whole = types.expand(type!);
  if (/^globalThis#Promise(Like)?$/.test(whole.head)) return distributed(awaited)(types, whole.args[0]!);
  const fields = types.fieldsOf(whole);
  const isSimple = isKeyword(whole) || primitiveOf(whole) || isArray(whole) || isTuple(whole) || isCallable(whole);
  return isSimple || (fields && !types.fieldNamed(fields, 'then')) ? type : undefined;
};

/** What a call gives, or a `new`. `field` is where an object holds that signature. */
const resultOf =
  (field: '()' | 'new()'): Rule =>
  (types, type) => {
    const whole = types.expand(type!);
    const signature = isCallable(whole) ? whole : types.fieldNamed(types.fieldsOf(whole) ?? [], field)?.args[1];
    const result = signature && isCallable(signature) ? signature.args.at(-1)! : undefined;
    // A generic signature's own type parameters are `T0`, `T1` and so on.
    const isUnknown = ({ key }: Type): boolean => key === Form.deep || /^T\d+$/.test(key);
    return result && result.head !== Form.guard && !contains(result, isUnknown) ? result : undefined;
  };

const filtered =
  (isKept: boolean): Rule =>
  (types, type, filter) => {
    const verdict = ['any', 'boolean'].includes(type!.key) ? undefined : isAssignable(types, type!, filter!);
    return verdict === undefined ? undefined : verdict === isKept ? type : parse('never');
  };

const withoutNever =
  (rule: Rule): Rule =>
  (types, ...args) => {
    const result = rule(types, ...args);
    return result && unionOf(alternativesOf(result).filter(({ key }) => key !== 'never'));
  };

const RULES = new Map<string, Rule>([
  [Form.indexed, indexed],
  [Form.keyof, keysOf],
  [Form.present, present],
  ['globalThis#Awaited', distributed(awaited)],
  ['globalThis#ReturnType', distributed(resultOf('()'))],
  ['globalThis#InstanceType', distributed(resultOf('new()'))],
  ['globalThis#Exclude', withoutNever(distributed(filtered(false)))],
  ['globalThis#Extract', withoutNever(distributed(filtered(true)))],
]);

/** What a computed type comes to. Undefined for any other, and where the facts do not tell. */
export function evaluate(types: Types, type: Type): Type | undefined {
  if (type.head === Form.default) return type.args[0];
  const rule = type.args.length > 0 ? RULES.get(type.head) : undefined;
  // A `Config['db']` that has its own `is` fact serves as a name, and is not evaluated.
  return rule && !types.meaningOf(type) ? rule(types, ...type.args) : undefined;
}

const OPENINGS = [...RULES.keys()].filter((head) => head !== Form.keyof).map((head) => `${head}<`);

/** Whether some part of the key may be evaluated. */
export const mayBeComputed = ({ key }: Type): boolean =>
  key.includes('<') && OPENINGS.some((opening) => key.includes(opening));
