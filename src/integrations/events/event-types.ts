import { isOrExtends, lineageOf, recordOf } from '../../annotations/class-record.js';
import { TenonError, typesOf, type Class } from '../../index.js';
import { isAssignable } from '../../types/assignable.js';
import { Types } from '../../types/facts.js';
import { Form, headOf, isOpen, parameterIndex, parse, withArguments, type Type } from '../../types/key.js';
import { satisfies } from '../../types/matches.js';

/** What a listener waits for. A class that the transformer did not build is known by its identity. */
export interface EventType {
  readonly key?: string | undefined;
  readonly class?: Class | undefined;
  /** For a union: its other members. */
  readonly or?: readonly EventType[];
}

const factsByClass = new WeakMap<Class, Types>();

function factsOf(eventClass: Class): Types {
  if (!factsByClass.has(eventClass)) {
    const types = new Types();
    for (const ancestor of lineageOf(eventClass)) types.learn(recordOf(ancestor)?.body.types ?? {});
    factsByClass.set(eventClass, types);
  }
  return factsByClass.get(eventClass)!;
}

const unbounded = (type: Type): Type => (type.head === Form.within ? type.args[0]! : type);

/** Whether the event's type arguments meet the constraints of a generic listener. */
function meetsBounds(types: Types, provided: Type, wanted: Type): boolean {
  return wanted.args.every(({ head, args: [bound, shape] }, index) => {
    const argument = provided.args[index];
    if (head !== Form.within || provided.head !== wanted.head || !argument) return true;
    const own = [argument, ...types.basesOf(types.expand(argument))].map(({ key }) => key);
    if (satisfies(types, own, bound!.key) || isAssignable(types, argument, bound!) === true) return true;
    // The event's records may not know the constraint, so it brings its fields. Those of named types go by name alone.
    return !!shape && !!types.fieldsOf(types.expand(argument)) && isAssignable(types, argument, shape) !== false;
  });
}

/** Whether the instances of a class are of that type. `listener` is for the error. */
export function isOfType(eventClass: Class, { key, class: wanted, or = [] }: EventType, listener: string): boolean {
  if (wanted && isOrExtends(eventClass, wanted)) return true;
  if (or.some((other) => isOfType(eventClass, other, listener))) return true;
  if (key === undefined) return false;
  const [types, provided, written] = [factsOf(eventClass), typesOf(eventClass), parse(key)];
  const plain = parse(withArguments(key, (index) => unbounded(written.args[index]!).key));
  // A bound that is the parameter's own constraint asks nothing.
  const type = parse(withArguments(key, (index) => (types.isWidest(plain, index) ? plain : written).args[index]!.key));
  // A listener only reads its event, so `unknown` and a constraint take every argument, whatever the variance.
  const isWide = (index: number): boolean =>
    type.args[index]!.key === 'any' || parameterIndex(type.args[index]!) !== undefined || types.isWidest(type, index);
  const isBounded = (index: number): boolean => type.args[index]!.head === Form.within;
  const asked = withArguments(key, (index) => (isWide(index) || isBounded(index) ? 'any' : type.args[index]!.key));
  const closed = provided.filter((each) => !isOpen(each) && meetsBounds(types, parse(each), type));
  if (satisfies(types, closed, asked)) return true;
  const open = provided.filter((each) => isOpen(each) && headOf(each) === type.head);
  if (!satisfies(types, open, asked)) return false;
  const isKnown = (each: string): boolean =>
    parse(each).args.every((argument, index) => isWide(index) || !argument.key.includes('$'));
  const known = open.filter(isKnown);
  if (known.length > 0) return known.some((each) => meetsBounds(types, parse(each), type));
  throw new TenonError(
    'event-invalid',
    `${listener} listens for certain type arguments, but those of a ${eventClass.name} are gone at run time. ` +
      'Dispatch a subclass that fixes them, or listen with "unknown" for each.',
  );
}
