/** The static method through which a class carries its record. */
export const RECORD_PROPERTY = 'tenon:record';

/** What a class's own record method returns. An inherited record describes another class, so it does not count. */
export function storedRecordOf(target: object): readonly unknown[] | undefined {
  return Object.hasOwn(target, RECORD_PROPERTY)
    ? (Reflect.get(target, RECORD_PROPERTY) as () => readonly unknown[])()
    : undefined;
}
