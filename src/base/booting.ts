import type { Container } from './container.js';

// A registered symbol, so that a dump that was bundled with its own copy of the runtime is found too.
const BOOTING = Symbol.for('tenon-di.booting');

type Booting = Set<Pick<Container, 'dispose'>>;

/**
 * The containers of this process whose boot is under way, for `disposeOnSignals`. Disposing one closes what has started.
 * Its `boot()` then never settles, since the process is about to end and a rejection would end it with the wrong status.
 */
export const bootingContainers = (): Booting => ((globalThis as Record<symbol, Booting>)[BOOTING] ??= new Set());
