/**
 * Booting with fakes, and testing passes, bundles and config.
 * @module tenon-di/testing
 */

export { expectBuilder, matchers } from './assertions/expect-builder.js';
export type { BuilderExpectation, BuilderMatchers } from './assertions/matcher-types.js';
export { assertConfigEquals, assertConfigInvalid, assertConfigValid, fromFile } from './config.js';
export type { ConfigAssertionOptions, ExpectedProblem } from './config.js';
export { assertPassLeavesEmptyContainerAlone, runPass } from './passes.js';
export { testBundle, testKernel } from './test-kernel.js';
export type { TestKernel } from './test-kernel.js';
