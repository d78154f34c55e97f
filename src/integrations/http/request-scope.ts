import type { Container, Scope } from '../../index.js';
import { LONGEST_DELAY } from '../timers.js';

/** Where the scope of a request opens, and how it ends. */
export interface RequestScopeOptions<Request = unknown> {
  /**
   * Picks the scope that the request's opens within, such as its tenant's. With `undefined` that is the container. What it
   * throws goes to the framework's error handler.
   */
  parent?: (request: Request) => Scope | undefined | Promise<Scope | undefined>;
  /**
   * Milliseconds for which a handler keeps its scope once the client has gone or has got another answer, such as a
   * time-out. The scope closes as soon as the handler ends, and at the latest after this time. With 0 it closes under
   * the running handler. Default: 5000.
   */
  abortGrace?: number;
  /** Gets the error of a failed disposal, which comes too late for the response. Default: `console.error`. */
  onDisposeError?: (error: unknown) => void;
}

/** @internal */
export interface Settings extends Required<Omit<RequestScopeOptions, 'parent'>> {
  readonly container: Container;
}

const logFailure = (error: unknown): void => console.error('The scope of a request failed to close.', error);

/** @internal `usage` shows the right call, for the error. */
export function settingsOf(container: Container, options: RequestScopeOptions<never>, usage: string): Settings {
  const { abortGrace = 5000, onDisposeError = logFailure } = options;
  if (typeof container?.createScope !== 'function') {
    throw new TypeError(`requestScope needs a booted container. Await kernel.boot(), then call ${usage}.`);
  }
  if (options.parent !== undefined && typeof options.parent !== 'function') {
    throw new TypeError('parent is a function that takes the request, and returns a scope.');
  }
  if (typeof abortGrace !== 'number' || !(abortGrace >= 0)) {
    throw new TypeError(`abortGrace is a number of milliseconds, 0 or more, but got ${String(abortGrace)}.`);
  }
  return { container, abortGrace: Math.min(abortGrace, LONGEST_DELAY), onDisposeError };
}

/** @internal The scope of one request. It closes once the response is over and no handler is running. */
export class RequestScope {
  declare readonly scope: Scope;
  declare private readonly settings: Settings;
  declare private state: 'answering' | 'over' | 'closed';
  /** How many promises of handlers are pending. */
  declare private running: number;
  declare private deadline: ReturnType<typeof setTimeout> | undefined;

  constructor(settings: Settings, parent: Pick<Scope, 'createScope'> = settings.container) {
    if (typeof parent?.createScope !== 'function') throw new TypeError('parent must return a scope, or undefined.');
    this.scope = parent.createScope();
    this.settings = settings;
    this.state = 'answering';
    this.running = 0;
    this.deadline = undefined;
  }

  /** Runs the action in the scope. It also runs once that has closed, since the framework's own work must go on. */
  enter<R>(action: () => R): R {
    let entered = false;
    const run = (): R => {
      entered = true;
      return action();
    };
    try {
      if (this.state !== 'closed') return this.scope.run(run);
    } catch (error) {
      if (entered) throw error;
    }
    try {
      // The caller may be another request. A scope that is closed at once hides that one's from the action.
      const standIn = this.settings.container.createScope();
      return standIn.run(() => (void standIn.dispose(), run()));
    } catch (error) {
      if (entered) throw error;
      // The container is disposed, and `Current` gives nothing in any scope.
      return action();
    }
  }

  /** Runs a handler, hook or middleware in the scope, and keeps that open until the promise that it returns settles. */
  runHandler<R>(handler: () => R): R {
    const result = this.enter(handler);
    if (result instanceof Promise) {
      this.running++;
      const settled = (): void => {
        // An error handler may be next.
        if (--this.running === 0 && this.state === 'over') setTimeout(() => this.end());
      };
      result.then(settled, settled);
    }
    return result;
  }

  /** The response is over. Closing under a handler could release a database connection that it is still using. */
  end(): void {
    if (this.state === 'closed') return;
    this.state = 'over';
    if (this.running > 0) this.closeAfterGrace();
    else this.close();
  }

  /** For a handler whose end may never show. */
  closeAfterGrace(): void {
    const { abortGrace } = this.settings;
    if (this.state === 'closed' || abortGrace === 0) return this.close();
    this.deadline ??= setTimeout(() => this.close(), abortGrace);
    // Outside Node a timer is a number.
    this.deadline.unref?.();
  }

  private close(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    if (this.deadline) clearTimeout(this.deadline);
    this.scope.dispose().catch(this.settings.onDisposeError);
  }
}

/** @internal Calls `open` with what `parent` picks, at once unless that is a promise. */
export function withParent<Request>(
  { parent }: RequestScopeOptions<Request>,
  request: Request,
  open: (parent: Scope | undefined) => void,
  fail: (error: Error) => void,
): void {
  const picked = parent?.(request);
  // A rejection with no reason would be taken for a success.
  if (picked instanceof Promise) picked.then(open).catch((error: Error) => fail(error || new Error('parent failed.')));
  else open(picked);
}
