import assert from 'node:assert';

/** What was expected and what is there, in the same form for every assertion. */
export const explain = (expected: string, found: string): string => `Expected: ${expected}\nFound: ${found}`;

/** Throws the error that every test runner knows. */
export function fail(expected: string, found: string): never {
  assert.fail(explain(expected, found));
}
