import type { Container, Scope } from '../../index.js';

/** How the scope of a request ends. */
export interface RequestScopeOptions {
  /**
   * Milliseconds for which a handler keeps its scope after the client has gone. The scope closes as soon as the handler
   * answers, and at the latest after this time. With 0 it closes under the running handler. Default: 5000.
   */
  abortGrace?: number;
  /** Gets the error of a failed disposal, which comes too late for the response. Default: `console.error`. */
  onDisposeError?: (error: unknown) => void;
}

/** @internal */
export interface Settings extends Required<RequestScopeOptions> {
  readonly container: Container;
}

/** A longer delay overflows, and fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

const logFailure = (error: unknown): void => console.error('The scope of a request failed to close.', error);

/** @internal `usage` shows the right call, for the error. */
export function settingsOf(container: Container, options: RequestScopeOptions, usage: string): Settings {
  const { abortGrace = 5000, onDisposeError = logFailure } = options;
  if (typeof container?.createScope !== 'function') {
    throw new TypeError(`requestScope needs a booted container. Await kernel.boot(), then call ${usage}.`);
  }
  if (typeof abortGrace !== 'number' || !(abortGrace >= 0)) {
    throw new TypeError(`abortGrace is a number of milliseconds, 0 or more, but got ${String(abortGrace)}.`);
  }
  return { container, abortGrace: Math.min(abortGrace, LONGEST_DELAY), onDisposeError };
}

/** @internal The scope of one request, which several events may each try to close. */
export class RequestScope {
  declare readonly scope: Scope;
  declare private readonly settings: Settings;
  declare private closed: boolean;
  declare private deadline: ReturnType<typeof setTimeout> | undefined;

  constructor(settings: Settings) {
    this.scope = settings.container.createScope();
    this.settings = settings;
    this.closed = false;
    this.deadline = undefined;
  }

  /** Runs the action in the scope, or outside it once that has closed: the framework's own work must still go on. */
  enter<R>(action: () => R): R {
    if (this.closed) return action();
    let entered = false;
    try {
      return this.scope.run(() => {
        entered = true;
        return action();
      });
    } catch (error) {
      if (entered) throw error;
      return action();
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    if (this.deadline) clearTimeout(this.deadline);
    this.scope.dispose().catch(this.settings.onDisposeError);
  }

  /** Closes after `abortGrace`. Closing now could release a database connection that a handler is still using. */
  closeAfterGrace(): void {
    const { abortGrace } = this.settings;
    if (this.closed || abortGrace === 0) return this.close();
    this.deadline ??= setTimeout(() => this.close(), abortGrace);
    // Outside Node a timer is a number.
    this.deadline.unref?.();
  }
}
