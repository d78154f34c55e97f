import { TenonError, WiringError, type Problem } from '../base/errors.js';
import { groupedError } from '../base/grouping.js';
import { hideInOwnText, type Secrets } from '../base/secrets.js';

/** A bundle may have made an id or a name from what its config read, and then our own messages would repeat it. */
export function withoutSecrets(problem: Problem, secrets: Secrets): Problem {
  return secrets.size === 0 ? problem : { ...problem, message: hideInOwnText(problem.message, secrets) };
}

/** The error of a build with the values hidden. Its cause is dropped, since Node prints that with all its properties. */
export function errorWithoutSecrets(error: unknown, secrets: Secrets): unknown {
  if (secrets.size === 0 || !(error instanceof TenonError)) return error;
  if (error instanceof WiringError) return groupedError(error.problems.map((it) => withoutSecrets(it, secrets)));
  return new TenonError(error.code, hideInOwnText(error.message, secrets));
}
