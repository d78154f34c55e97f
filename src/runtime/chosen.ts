import { TenonError } from '../base/errors.js';
import { changedIn, type VariableTest } from '../base/variable-tests.js';
import type { CreateContainer } from './boot.js';

/** A container, or why none was dumped, with the answers of the variables that lead to it. */
type Alternative = readonly [
  tests: readonly VariableTest[],
  outcome: CreateContainer | readonly [code: string, message: string],
];

/** Makes a dump start the container that its variables pick. */
export const chosen =
  (alternatives: readonly Alternative[]): CreateContainer =>
  async (options) => {
    const outcome = alternatives.find(([tests]) => changedIn(options?.env, tests).length === 0)?.[1];
    if (typeof outcome === 'function') return outcome(options);
    if (outcome) throw new TenonError(...outcome);
    const names = changedIn(options?.env, alternatives[0]![0]).join(' and ');
    throw new TenonError(
      'dump-stale',
      `The container was dumped for another value of ${names}. Run "tenon dump" with this one.`,
    );
  };
