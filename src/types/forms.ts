import { contains, Form, headOf, isNamed, type Type, type TypeKey } from './key.js';

/** Questions about a type that its key alone answers. */

const KEYWORDS = 'any unknown never void undefined null string number boolean bigint symbol object'.split(' ');
const VIEWS = ['globalThis#Readonly', 'globalThis#Pick', 'globalThis#Omit'];

export const isKeyword = ({ key }: Type): boolean => KEYWORDS.includes(key);

export const isNullish = ({ key }: Type): boolean => key === 'undefined' || key === 'null' || key === 'void';

export const isArray = ({ head }: Type): boolean => head === Form.array || head === Form.readonlyArray;

export const isTuple = ({ head }: Type): boolean => head === Form.tuple || head === Form.readonlyTuple;

export const isReadonlyList = ({ head }: Type): boolean => head === Form.readonlyArray || head === Form.readonlyTuple;

/** An object type that has no name. */
export const isShape = ({ head }: Type): boolean => head === Form.object || head === Form.digest;

/** Such a type, alone or in an intersection. */
export const hasShape = (type: Type): boolean =>
  isShape(type) || (type.head === Form.intersection && type.args.some(isShape));

export const isCallable = ({ head }: Type): boolean =>
  head === Form.function || head === Form.constructor || head === Form.abstractConstructor;

/** `Readonly<T>`, `Pick<T, K>` and `Omit<T, K>` are views of `T`: any `T` can stand in for one. */
export const isView = (head: string): boolean => VIEWS.includes(head);

/** `typeof x` has the head `origin#typeof x`. */
export const isTypeQuery = (head: string): boolean => head.includes('#typeof ');

export const isUnreadable = (type: Type): boolean =>
  type.key.includes(Form.unreadable) && contains(type, ({ head }) => head === Form.unreadable);

/** Whether it mentions a type that someone other than the standard library declares. */
export const mentionsDeclaration = (type: Type): boolean =>
  contains(type, (part) => isNamed(part) && !part.head.startsWith('globalThis#'));

export const alternativesOf = (type: Type): readonly Type[] => (type.head === Form.union ? type.args : [type]);

/** The primitive type that a literal or a template belongs to. */
export function primitiveOf({ key, head }: Type): string | undefined {
  if (key[0] === '"' || head === Form.template) return 'string';
  if (key === 'true' || key === 'false') return 'boolean';
  return /^-?\d/.test(key) ? (key.endsWith('n') ? 'bigint' : 'number') : undefined;
}

/** Whether all of a type's sources are sections such as `Config['db']`, as opposed to schemas or other code. */
export const areSections = (sources: readonly TypeKey[]): boolean => sources.every((it) => headOf(it) === Form.indexed);
