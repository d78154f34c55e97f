/** Diagnostics as `tsc` prints them. They give the place, so a trace of the compiler's own calls would only bury them. */
export class CompileError extends Error {
  override readonly name = 'CompileError';

  constructor(message: string) {
    super(message);
    this.stack = `${this.name}: ${message}`;
  }
}

/** A fault of the project whose message says it all. It is told by name, which survives the way between threads. */
export const isProjectFault = (error: unknown): error is Error =>
  error instanceof Error && ['CompileError', 'SetupError'].includes(error.name);
