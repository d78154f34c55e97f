export class Refusal extends Error {
  constructor(
    readonly reason: 'unknown-post' | 'already-liked' | 'not-an-author',
    message: string,
  ) {
    super(message);
  }
}
