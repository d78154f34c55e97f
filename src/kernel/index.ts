/**
 * The kernel, the builder, passes and bundles.
 * @module tenon-di/kernel
 */

export type { CompileOptions } from '../compiler/compilation.js';
export type { Argument } from '../definition/argument-types.js';
export { ContainerBuilder } from '../definition/builder.js';
export { defineBundle } from '../definition/bundle.js';
export type { Bundle, ConfigSchema } from '../definition/bundle.js';
export type { BindingTarget, Definition, DefinitionInfo } from '../definition/definition.js';
export type { TaggedParameter, TaggedService } from '../definition/lookup.js';
export type { CompilerPass, Phase } from '../definition/pass.js';
export {
  concat,
  current,
  env,
  isReference,
  lazy,
  locator,
  make,
  param,
  placeholder,
  ref,
  referenceInfo,
  tagged,
} from '../definition/references.js';
export type { Reference, ReferenceInfo, TaggedOptions } from '../definition/references.js';
export type { CompiledContainer } from './compiled.js';
export type { RenderedContainer, RenderOptions } from './dump/render.js';
export { Kernel } from './kernel.js';
export type { KernelOptions } from './options.js';
