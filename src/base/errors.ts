/** A line of a source or config file. */
export interface Location {
  readonly file: string;
  readonly line: number;
}

/** One fault in the wiring or the configuration. */
export interface Problem {
  /** Stable across releases. */
  readonly code: string;
  readonly message: string;
  readonly location?: Location;
  /** For `config-invalid`: the key, dotted, after the bundle's name if there is one. */
  readonly path?: string;
}

/** Every error that Tenon raises, but for the `AggregateError` of a disposal. */
export class TenonError extends Error {
  override name = 'TenonError';
  /** Stable across releases. */
  declare readonly code: string;
  /** After a failed boot or a `stop-timeout`: what went wrong while closing. */
  declare errors?: readonly unknown[];

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

const PROBLEMS_SHOWN = 50;

/** All the faults that were found before the first constructor ran. Its code is the first one's. */
export class WiringError extends TenonError {
  override name = 'WiringError';
  declare readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[], options?: { cause?: unknown });
  /** @internal `groups` stand for the problems in the message. */
  constructor(problems: readonly Problem[], options: { cause?: unknown } | undefined, groups: readonly Problem[]);
  constructor(problems: readonly Problem[], options?: { cause?: unknown }, groups = problems) {
    const count = problems.length;
    const shown = groups
      .slice(0, PROBLEMS_SHOWN)
      .map(
        ({ code, message, location }) =>
          `\n\n${location ? `${location.file}:${location.line}  ` : ''}${code}\n${message.replace(/^/gm, '  ')}`,
      );
    const rest =
      groups.length > PROBLEMS_SHOWN ? `\n\n${groups.length - PROBLEMS_SHOWN} more: "tenon check" lists all.` : '';
    super(problems[0]!.code, `${count} problem${count > 1 ? 's' : ''} in the wiring${shown.join('')}${rest}`, options);
    // Not enumerable, or Node would print every problem a second time below the message.
    Object.defineProperty(this, 'problems', { value: problems });
  }
}

const NO_MESSAGE = 'an error with no message';

/** What was thrown, as text that is never empty. A refused connection, for one, is an `AggregateError` with no message. */
export function messageOf(error: unknown, depth = 0): string {
  if (Object(error) !== error) return String(error) || NO_MESSAGE;
  const { message, errors, cause, code, name } = error as Record<string, unknown>;
  const inner = depth > 3 ? [] : Array.isArray(errors) ? errors.slice(0, 5) : cause ? [cause] : [];
  const reasons = inner.map((each) => messageOf(each, depth + 1)).join('; ');
  const text = [message, reasons, code, name].find((each) => typeof each === 'string' && each.trim() !== '');
  return (text as string | undefined) ?? NO_MESSAGE;
}
