import type { Location, Problem } from '../../base/errors.js';
import { displayPath, framesOf } from '../../definition/origin.js';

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

const OWN_CODE = /[\\/](node_modules|dist[\\/](esm|cjs))[\\/]|^(node|data):/;

/** The innermost line of the application's own code in an error's stack. */
export function placeOf(error: unknown): Location | undefined {
  const frame = framesOf(String((error as Error | undefined)?.stack)).find(({ file }) => !OWN_CODE.test(file));
  return frame && { file: displayPath(frame.file), line: frame.line };
}
