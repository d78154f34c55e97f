/** A fault in the project's set-up. Its message is one line that says what to do. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}
