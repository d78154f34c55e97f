// Where a variable decides which services exist, there is one container for each way in which it can come out.
import { WiringError, type Problem } from '../base/errors.js';
import { append } from '../base/plain-data.js';
import { fits, type VariableTest } from '../base/variable-tests.js';
import type { ExaminedGraph } from '../compiler/compile.js';
import { quoted } from '../definition/conditions.js';

export type Choices = ReadonlyMap<string, string | undefined>;

/** What one build asked of the variables, and what came of it. */
export interface Attempt {
  readonly tests: readonly VariableTest[];
  /** Undefined where the build stopped before there was one. */
  readonly graph?: ExaminedGraph;
  readonly problems: readonly Problem[];
}

export interface Alternative extends Attempt {
  readonly choices: Choices;
  /** As in `STORAGE is "s3"`. It is made of what the code names, and says nothing of the actual values. */
  readonly label: string;
  /** A variable that picks among several values has none of them. Missing services are then no fault of the code's. */
  readonly isUnpicked: boolean;
}

export interface Alternatives {
  readonly all: readonly Alternative[];
  /** False where there are too many, and each variable was varied on its own. */
  readonly isComplete: boolean;
}

export const MOST_ALTERNATIVES = 16;

/** A value that is set, and that no code names. */
const OTHER = '\0';

type Case = readonly [name: string, value: string | undefined];

/** For each variable, one value for each way in which its tests can come out. */
function casesOf(tests: readonly VariableTest[]): Case[][] {
  const byName = new Map<string, VariableTest[1][]>();
  for (const [name, values] of tests) append(byName, name, values);
  return [...byName.keys()].sort().map((name) => {
    const lists = byName.get(name)!;
    const byOutcome = new Map<string, Case>();
    for (const value of [undefined, OTHER, ...lists.flatMap((list) => list ?? []).sort()]) {
      const outcome = lists.map((list) => fits(value, list)).join();
      if (!byOutcome.has(outcome)) byOutcome.set(outcome, [name, value]);
    }
    return [...byOutcome.values()];
  });
}

const namedValues = (tests: readonly VariableTest[], name: string): string[] =>
  [...new Set(tests.flatMap(([each, values]) => (each === name && values) || []))].sort();

function describe([name, value]: Case, tests: readonly VariableTest[]): string {
  if (value !== undefined && value !== OTHER) return `${name} is ${quoted([value])}`;
  const named = namedValues(tests, name);
  const asksIfSet = tests.some(([each, values]) => each === name && !values);
  if (value === undefined && asksIfSet) return `${name} is not set`;
  return named.length > 0 ? `${name} is not ${quoted(named)}` : `${name} is set`;
}

/** Builds the container for each alternative. `tests` are those of the actual build. Another may bring more to light. */
export async function explore(
  tests: readonly VariableTest[],
  attempt: (choices: Choices) => Promise<Attempt>,
): Promise<Alternatives> {
  const cases = casesOf(tests);
  const isComplete = cases.reduce((count, each) => count * each.length, 1) <= MOST_ALTERNATIVES;
  const combinations = isComplete
    ? cases.reduce<Case[][]>((all, each) => all.flatMap((earlier) => each.map((one) => [...earlier, one])), [[]])
    : cases.flat().map((one) => [one]);
  const all: Alternative[] = [];
  for (const combination of combinations) {
    const choices = new Map(combination);
    const isUnpicked = combination.some(
      ([name, value]) => (value ?? OTHER) === OTHER && namedValues(tests, name).length > 1,
    );
    const label = combination.map((each) => describe(each, tests)).join(' and ');
    all.push({ ...(await attempt(choices)), choices, label, isUnpicked });
  }
  const byQuestion = (list: readonly VariableTest[]): Map<string, VariableTest> =>
    new Map(list.map((test) => [JSON.stringify(test.slice(0, 2)), test]));
  const known = byQuestion([...tests, ...all.flatMap((each) => each.tests)]);
  return known.size > byQuestion(tests).size ? explore([...known.values()], attempt) : { all, isComplete };
}

/** The problems that someone has to mend. */
export const faultsOf = ({ problems, isUnpicked }: Alternative): readonly Problem[] =>
  isUnpicked ? problems.filter(({ code }) => code !== 'service-not-found') : problems;

/** Each problem once. One that only some alternatives have says which is the first. */
export function across(all: readonly Alternative[], problemsOf: (each: Alternative) => readonly Problem[]): Problem[] {
  const found = new Map<string, { readonly problem: Problem; readonly labels: Set<string> }>();
  for (const alternative of all) {
    for (const problem of problemsOf(alternative)) {
      // Who needs the service may differ, and the fault is still one.
      const key = JSON.stringify([problem.code, problem.location, problem.message.split('\n', 1)]);
      found.set(key, found.get(key) ?? { problem, labels: new Set() });
      found.get(key)!.labels.add(alternative.label);
    }
  }
  const picked = all.filter(({ isUnpicked }) => !isUnpicked);
  return [...found.values()].map(({ problem, labels }) =>
    picked.every(({ label }) => labels.has(label))
      ? problem
      : { ...problem, message: `${problem.message}\nThis is where ${[...labels][0]}.` },
  );
}

export const asAttempt = (tests: readonly VariableTest[], error: unknown): Attempt => {
  if (error instanceof WiringError) return { tests, problems: error.problems };
  throw error;
};
