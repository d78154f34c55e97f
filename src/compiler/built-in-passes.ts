import type { Problem } from '../base/errors.js';
import type { Phase } from '../definition/pass.js';
import type { Compilation } from './compilation.js';
import { autoconfigure } from './passes/autoconfigure.js';
import { autowire } from './passes/autowire.js';
import { decorate } from './passes/decorate.js';
import { linkForeignClasses } from './passes/link-foreign-classes.js';
import { removeUnused } from './passes/remove-unused.js';
import { resolveParents } from './passes/resolve-parents.js';
import { validateTags } from './passes/validate-tags.js';
import { collectPending } from './wiring/recipes.js';

/** A built-in pass runs again whenever a later pass has changed something, so running it twice must do no harm. */
export interface BuiltInPass {
  readonly name: string;
  readonly phase: Phase;
  readonly priority?: number;
  /** It only completes what the source says, so `explain` does not list it as having changed a service. */
  readonly unlisted?: true;
  /** Returns the faults that count whether or not a service is used. */
  run(compilation: Compilation): Problem[] | void | Promise<Problem[] | void>;
}

/** In the order in which they run. A user's pass goes between them by its phase and priority. */
export const BUILT_IN_PASSES: readonly BuiltInPass[] = [
  { name: 'link-foreign-classes', phase: 'beforeOptimization', priority: 1e4, run: linkForeignClasses, unlisted: true },
  { name: 'validate-tags', phase: 'beforeOptimization', priority: 1e4, run: validateTags, unlisted: true },
  { name: 'autoconfigure', phase: 'beforeOptimization', priority: 100, run: autoconfigure },
  { name: 'resolve-parents', phase: 'optimization', run: resolveParents },
  { name: 'decorate', phase: 'optimization', run: decorate },
  { name: 'autowire', phase: 'optimization', run: autowire },
  { name: 'collect-tags', phase: 'optimization', run: ({ wiring }) => collectPending(wiring!) },
  { name: 'remove-unused', phase: 'removing', run: removeUnused },
];
