import type { Location, Problem } from '../../base/errors.js';
import { whereThrown } from '../../discovery/thrown.js';

/** Ends a command with these problems. */
export class Failure extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problems[0]?.message);
  }
}

export const failure = (code: string, message: string, location?: Location): Failure =>
  new Failure([{ code, message, location }]);

/** The problems in one of Tenon's errors. It tests the name, since the application may use another copy of Tenon. */
export function problemsOf(error: unknown): readonly Problem[] | undefined {
  const { name, code, message, problems } = Object(error) as Partial<Failure & Problem>;
  if (error instanceof Failure || name === 'WiringError') return problems;
  return name === 'TenonError' ? [{ code: code!, message: message!, location: placeOf(error) }] : undefined;
}

export const placeOf = (error: unknown): Location | undefined => whereThrown(error).location;
