import type { Key } from '../base/key.js';
import type { Build } from '../definition/build.js';
import type { Graph } from './graph.js';
import type { Wiring, WiringInput } from './wiring/wiring.js';

/** Which services a compiled container has. */
export interface CompileOptions {
  /** Keep only what these services reach. They become public, and faults elsewhere do not count. */
  entries?: readonly Key[];
  /** Let `get` serve the private services that are in use, as a test may want. */
  exposePrivate?: boolean;
}

/** The state that the built-in passes share. Of the build, they may change only definitions and classes. */
export interface Compilation extends WiringInput {
  readonly definitions: Build['definitions'];
  readonly classes: Build['classes'];
  readonly options: CompileOptions;
  wiring?: Wiring;
  graph?: Graph;
}
