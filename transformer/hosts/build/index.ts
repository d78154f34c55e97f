export { absolute, configAt, nearestConfig } from '../config.js';
export { loadEngine } from '../load-engine.js';
export { SetupError } from '../settings.js';
export { build, type BuildResult, projectsOf } from './build.js';
export { leftoversOf } from './leftovers.js';
export { outputCleaner, watch, type Watched } from './watch.js';
