import type { ContainerBuilder } from './builder.js';

/** The phases, in the order in which they run. */
export const PHASES = ['beforeOptimization', 'optimization', 'beforeRemoving', 'removing', 'afterRemoving'] as const;

/** When a pass runs. */
export type Phase = (typeof PHASES)[number];

/** Code that sees every definition after loading and before anything is built. */
export interface CompilerPass {
  /** Shown in errors, and what `before` and `after` refer to. */
  name: string;
  /** Default: `beforeOptimization`. */
  phase?: Phase;
  /** Within a phase the highest runs first, and ties go by registration. Default: 0. */
  priority?: number;
  /** Passes that must run later. A name that no pass has is ignored. */
  before?: readonly string[];
  /** Passes that must run earlier. A name that no pass has is ignored. */
  after?: readonly string[];
  /** May be asynchronous. */
  process: (builder: ContainerBuilder) => unknown;
}
