import { TenonError } from '../../index.js';
import type { ContainerBuilder } from '../../kernel/index.js';
import { explain, fail } from '../failure.js';
import { checks } from './checks.js';
import type { BuilderExpectation, BuilderMatchers } from './matcher-types.js';
import type { Verdict } from './verdict.js';

type Name = keyof BuilderMatchers;

function judge(name: Name, builder: unknown, args: readonly unknown[]): Verdict {
  if (typeof (builder as Partial<ContainerBuilder> | undefined)?.definitions !== 'function') {
    const source = 'Await runPass(), or load() or compile() of a test kernel.';
    throw new TenonError('invalid-definition', `${name}() is about a ContainerBuilder. ${source}`);
  }
  const verdict = (checks[name] as (...all: unknown[]) => Verdict)(builder, ...args);
  // A verdict that holds is shown only when a `not` assertion fails, so negate its text.
  return verdict.holds ? { ...verdict, expected: verdict.expected.replace(/^an? /, 'no ') } : verdict;
}

const forEachCheck = <T>(make: (name: Name) => T): Record<Name, T> =>
  Object.fromEntries((Object.keys(checks) as Name[]).map((name) => [name, make(name)])) as Record<Name, T>;

/** Assertions on a builder that need no test runner. A failure is an `AssertionError` of `node:assert`. */
export function expectBuilder(builder: ContainerBuilder): BuilderExpectation {
  const asserting = (wanted: boolean): BuilderMatchers =>
    forEachCheck((name) => (...args: unknown[]) => {
      const { holds, expected, found } = judge(name, builder, args);
      if (holds !== wanted) fail(expected, found);
    });
  return { ...asserting(true), not: asserting(false) };
}

/** The same assertions for `expect.extend` of Vitest or Jest. `BuilderMatchers` has their types. */
export const matchers: Record<
  keyof BuilderMatchers,
  (builder: unknown, ...args: unknown[]) => { pass: boolean; message: () => string }
> = forEachCheck((name) => (builder, ...args) => {
  const { holds, expected, found } = judge(name, builder, args);
  return { pass: holds, message: () => explain(expected, found) };
});
