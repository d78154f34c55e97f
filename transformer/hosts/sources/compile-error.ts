/** Diagnostics as `tsc` prints them. They name the place, so the error has no stack trace. */
export class CompileError extends Error {
  override readonly name = 'CompileError';

  constructor(message: string) {
    super(message);
    this.stack = `${this.name}: ${message}`;
  }
}

/** An error to print without a trace. It is recognised by name, since its class is lost between threads. */
export const isProjectFault = (error: unknown): error is Error =>
  error instanceof Error && ['CompileError', 'SetupError'].includes(error.name);
