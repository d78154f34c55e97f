import { TenonError, typesOf, type Class } from '../../index.js';

/** What a listener waits for. A class that the transformer did not build is known by its identity. */
export interface EventType {
  readonly key?: string | undefined;
  readonly class?: Class | undefined;
}

const withoutArguments = (key: string): string => key.split('<', 1)[0]!;
const takesAnyArguments = (key: string): boolean => /^[^<]*<(?:(?:unknown|any|\$\d+)[,>])+$/.test(key);
const hasTypeParameters = (key: string): boolean => /[<,]\$\d+[,>]/.test(key);

/** Whether the instances of a class are of that type. `listener` is for the error. */
export function isOfType(eventClass: Class, { key, class: wanted }: EventType, listener: string): boolean {
  if (wanted && (eventClass === wanted || eventClass.prototype instanceof wanted)) return true;
  if (key === undefined) return false;
  const types = typesOf(eventClass);
  if (types.includes(key)) return true;
  const related = types.filter((type) => withoutArguments(type) === withoutArguments(key));
  if (takesAnyArguments(key)) return related.length > 0;
  if (!related.some(hasTypeParameters)) return false;
  throw new TenonError(
    'event-invalid',
    `${listener} listens for certain type arguments, but those of a ${eventClass.name} are gone at run time. ` +
      'Dispatch a subclass that fixes them, or listen with "unknown" for each.',
  );
}
