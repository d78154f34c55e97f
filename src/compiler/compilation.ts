import type { Problem } from '../base/errors.js';
import type { Key } from '../base/key.js';
import type { Build } from '../definition/build.js';
import type { Phase } from '../definition/pass.js';
import type { Graph } from './graph.js';
import type { Wiring } from './wiring/wiring.js';

/** Which services a compiled container has. */
export interface CompileOptions {
  /** Keep only what these services reach. They become public, and faults elsewhere do not count. */
  entries?: readonly Key[];
  /** Let `get` serve the private services that are in use, as a test may want. */
  exposePrivate?: boolean;
}

/** What the built-in passes hand from one to the next. */
export interface Compilation {
  readonly build: Build;
  readonly options: CompileOptions;
  wiring?: Wiring;
  graph?: Graph;
}

/** A built-in pass runs again whenever a later pass has changed something, so running it twice must do no harm. */
export interface BuiltInPass {
  readonly name: string;
  readonly phase: Phase;
  readonly priority?: number;
  /** Returns the faults that count whether or not a service is used. */
  run(compilation: Compilation): readonly Problem[] | Promise<readonly Problem[]>;
}
