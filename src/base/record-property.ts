/** The static method through which a class carries its record. */
export const RECORD_PROPERTY = 'tenon:record';

/** What a class's own record method returns. An inherited record describes another class, so it does not count. */
export function storedRecordOf(target: object): readonly unknown[] | undefined {
  return Object.hasOwn(target, RECORD_PROPERTY)
    ? (Reflect.get(target, RECORD_PROPERTY) as () => readonly unknown[])()
    : undefined;
}

/** For the few types whose key changed after record format 1, `idOf` gives the new key, this, and the old key. */
export const FORMER_KEY = '\tor\t';

export const withoutFormerKey = (id: string): string => (id.includes(FORMER_KEY) ? id.split(FORMER_KEY, 1)[0]! : id);
