/** The static method through which a class carries its record. */
export const RECORD_PROPERTY = 'tenon:record';

/** What a class's own record method returns. An inherited record describes another class, so it does not count. */
export function storedRecordOf(target: object): readonly unknown[] | undefined {
  return Object.hasOwn(target, RECORD_PROPERTY)
    ? (Reflect.get(target, RECORD_PROPERTY) as () => readonly unknown[])()
    : undefined;
}

/** In what `idOf` gives, it stands between a key and the spelling that record format 1 had for it. Few have one. */
export const FORMER_KEY = '\tor\t';

export const withoutFormerKey = (id: string): string => (id.includes(FORMER_KEY) ? id.split(FORMER_KEY, 1)[0]! : id);
