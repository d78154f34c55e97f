/**
 * The decorators and marker types that services use, and the types of a container.
 * @module tenon-di
 */

/// <reference lib="esnext.disposable" preserve="true" />
export { defineTag, Factory, Init, Inject, Service, Stop, Tag } from './annotations/decorators.js';
export type {
  Annotation,
  AttributeSchema,
  Condition,
  PropertyAnnotation,
  ServiceOptions,
  TagAttributes,
  TagDecorator,
  VariableCondition,
} from './annotations/decorators.js';
export { idOf } from './annotations/markers.js';
export type {
  Consumer,
  Current,
  Env,
  Given,
  Lazy,
  Locator,
  Make,
  Named,
  Param,
  Tagged,
} from './annotations/markers.js';
export { TenonError, WiringError } from './base/errors.js';
export type { Location, Problem } from './base/errors.js';
export type { Class, Id, Key, Lifetime } from './base/key.js';
export type { BootOptions, Container, Resolver, Scope } from './base/container.js';
export { typesOf } from './annotations/class-record.js';
