import type { Build, Context } from './build.js';
import type { Origin } from './origin.js';

/** The ids that one hook has registered, to warn when a second registration drops the first. */
export class RegisteredIds {
  readonly #origins = new Map<string, Origin>();

  constructor(
    private readonly build: Build,
    private readonly context: Context,
  ) {}

  add(id: string, origin: Origin): void {
    // In a config file, a later entry is meant to replace an earlier one.
    if (this.context.origin) return;
    const first = this.#origins.get(id);
    this.#origins.set(id, origin);
    if (!first) return;
    const { classes, locations, problems } = this.build;
    const message =
      `${classes.describe(id)} is registered twice in one hook, and the first, at ${locations.text(first) || 'an unknown place'}, is lost.\n` +
      "To keep both, give each an id and ask for Named<'id', T>. To replace the first on purpose, remove() it before.";
    problems.warn(locations.problem('registered-twice', message, origin));
  }

  delete(id: string): void {
    this.#origins.delete(id);
  }
}
