/** What each factory made, so that the report can say which one a parameter got. */
export const names = new Map<unknown, string>();

export function named<T>(name: string, value: T): T {
  names.set(value, name);
  return value;
}
