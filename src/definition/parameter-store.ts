import type { Context } from './build.js';
import type { Changes } from './changes.js';
import type { EnvProcessor } from './env-expression.js';
import type { Parameter } from './parameters.js';

/** The container parameters as they were set, and the user's processors for the variables in them. */
export class ParameterStore {
  readonly #values = new Map<string, Parameter>();
  readonly #processors = new Map<string, EnvProcessor>();
  readonly values: ReadonlyMap<string, Parameter> = this.#values;
  readonly processors: ReadonlyMap<string, EnvProcessor> = this.#processors;

  constructor(private readonly changes: Changes) {}

  /** Outside a pass, a bundle cannot overwrite what the application set. */
  set(name: string, value: unknown, { bundle, hook, origin }: Pick<Context, 'bundle' | 'hook' | 'origin'> = {}): void {
    this.changes.record();
    const previous = this.#values.get(name);
    if (previous && previous.bundle === undefined && bundle !== undefined && hook !== 'pass') return;
    this.#values.set(name, { value, bundle, origin, pass: this.changes.pass });
  }

  addProcessor(name: string, process: EnvProcessor): void {
    this.changes.record();
    this.#processors.set(name, process);
  }
}
