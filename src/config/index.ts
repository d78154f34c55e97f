/**
 * Schemas for a bundle's config, and merging its layers.
 * @module tenon-di/config
 */

export { processConfig } from './process-config.js';
export type { ProcessConfigOptions } from './process-config.js';
export { readConfigLayers } from './read-layers.js';
export type { ReadConfigOptions } from './read-layers.js';
export { once, replace, runtime, toggle } from './schema/marks.js';
