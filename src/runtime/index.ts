// What generated code calls. Dumped containers import these names, so a change to them needs a new entry point.
export { all, asyncService, asyncSingleton } from './asynchronous.js';
export { openContainer } from './boot.js';
export { borrowed } from './borrowed.js';
export { boot } from './bundles.js';
export { chosen } from './chosen.js';
export * from './deferred.js';
export { settled } from './failure.js';
export { nested, ownScope, scopedTo } from './nested.js';
export { finished, made, missing } from './products.js';
export { Root } from './root.js';
export { guarded, service, synthetic } from './service.js';
export { setterCycle as knot, startTogether } from './setter-cycle.js';
export { given, singleton } from './singleton.js';
export { Stops } from './stops.js';
export { verified } from './verify.js';
export { shared } from './shared.js';
export { Waits } from './waits.js';
export { withKeys } from './with-keys.js';
