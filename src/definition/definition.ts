import type { TagAttributes } from '../annotations/decorators.js';
import type { Location } from '../base/errors.js';
import type { Class, Key, Lifetime } from '../base/key.js';
import type { AllFitting, Fitting, MethodName, MethodParameters, ParameterAt } from './argument-types.js';

/** Which parameters a bound value is for: those of a name, of a type, or of both. */
export interface BindingTarget {
  name?: string;
  type?: Key;
}

/** A snapshot of a definition. */
export interface DefinitionInfo {
  readonly id: string;
  /** What messages call it: the id, or for a type its name. */
  readonly name: string;
  readonly class: Class | undefined;
  /** The keys of the types that it provides. */
  readonly provides: readonly string[];
  /** The names of its parameters, where they are recorded. */
  readonly parameters: readonly string[];
  /** The explicit arguments, by position where that is known, else by name. The others are autowired. */
  readonly arguments: ReadonlyMap<number | string, unknown>;
  /** The properties that are autowired or have an explicit value, each with that value if there is one. */
  readonly properties: readonly { readonly name: string; readonly value?: unknown }[];
  readonly calls: readonly { readonly method: string; readonly args: readonly unknown[] }[];
  readonly tags: readonly { readonly name: string; readonly attributes: TagAttributes; readonly method?: string }[];
  readonly factory: ((...args: never[]) => unknown) | readonly [Key, string] | undefined;
  /** Set for a service that `value` defined. */
  readonly value: { readonly value: unknown } | undefined;
  readonly lifetime: Lifetime;
  /** The outer scope that it lives in. */
  readonly scope: string | undefined;
  readonly public: boolean;
  readonly primary: boolean;
  readonly fallback: boolean;
  readonly priority: number;
  readonly eager: boolean;
  readonly synthetic: boolean;
  readonly abstract: boolean;
  readonly dispose: string | undefined;
  /** False after `dispose(false)`. */
  readonly disposable: boolean;
  /** Its `@Stop` methods. */
  readonly stops: readonly string[];
  readonly deprecated: string | undefined;
  /** The parent's id. */
  readonly parent: string | undefined;
  readonly decorates:
    | { readonly id: string; readonly priority: number; readonly onMissing: 'error' | 'ignore' | 'undefined' }
    | undefined;
  /** Where it was declared. */
  readonly location: Location | undefined;
  /** The bundle that declared it, unless the application did. */
  readonly bundle: string | undefined;
  /** The passes that made or changed it, in order. */
  readonly changedBy: readonly string[];
}

/** How one service is made. `T` is the service, and `Parameters` are its constructor's. */
export interface Definition<T = unknown, Parameters extends readonly unknown[] = unknown[]> {
  readonly id: string;
  /** Reads it. */
  info(): DefinitionInfo;
  /** Sets the first arguments; the others stay autowired. With a `parent`, these follow the parent's. */
  args<const Values extends readonly unknown[]>(...values: AllFitting<Values, Parameters>): this;
  /** By position or by parameter name. The others stay autowired. */
  arg<Where extends number | string, const Value>(
    parameter: Where,
    value: Value extends Fitting<Value, ParameterAt<Parameters, Where>> ? Value : ParameterAt<Parameters, Where>,
  ): this;
  /** Gives the value to each of its parameters that fits, unless that has an argument. */
  bind(target: BindingTarget, value: unknown): this;
  /** Sets a property after construction, in place of what `@Inject` would give it. Among singletons it may close a cycle. */
  property(name: (keyof T & string) | (string & {}), value: unknown): this;
  /** Calls a method after construction. Among singletons such a call may close a cycle. */
  call<Name extends MethodName<T>, const Values extends readonly unknown[]>(
    method: Name,
    ...values: AllFitting<Values, MethodParameters<T, Name>>
  ): this;
  /** Takes back every call of the method. */
  removeCalls(method: MethodName<T>): this;
  /** Runs the method after the calls, and awaits it if `async`, as `@Init` does. */
  init(method: MethodName<T>, options?: { async?: boolean }): this;
  /** Runs the method when disposal begins, as `@Stop` does. */
  stop(method: MethodName<T>): this;
  /** Adds a tag. With `method`, it is a tag on that method. */
  tag(name: string, attributes?: TagAttributes, method?: MethodName<T>): this;
  /** Takes back every use of the tag. */
  removeTag(name: string): this;
  /**
   * Makes it through a function, a class's static method or a service's method, which gets the explicit arguments.
   * An `async` function is awaited. Say `{ async: true }` for any other that returns a promise.
   */
  factory(
    factory: ((...args: never[]) => unknown) | readonly [Key, string],
    options?: { async?: boolean },
  ): Definition<T>;
  /** Declares further types that it provides, for a class or factory that does not declare them. */
  provides(...types: Key[]): this;
  /** Default: `singleton`, but `scoped` for a synthetic service. */
  lifetime(lifetime: Lifetime): this;
  /** Makes it one for each scope of this name, which the kernel's `scopes` must list. */
  scope(name: string): this;
  /** Whether `get` serves it. A private service that nothing uses is dropped. */
  public(isPublic?: boolean): this;
  /** It wins where several services provide a type. */
  primary(isPrimary?: boolean): this;
  /** It counts only where nothing else provides a type. */
  fallback(isFallback?: boolean): this;
  /** Its place in a `T[]`: the highest comes first. */
  priority(priority: number): this;
  /** Makes this singleton at boot. */
  eager(isEager?: boolean): this;
  /** It is never made: `scope.set` supplies it. */
  synthetic(): this;
  /** It is never made: it only serves as a `parent`. */
  abstract(): this;
  /** Inherits the class, factory, arguments, calls and settings, but not the tags. */
  parent(key: Key): this;
  /** Wraps a service. The highest priority is innermost. */
  decorates(key: Key, options?: { priority?: number; onMissing?: 'error' | 'ignore' | 'undefined' }): this;
  /** Names the method that closes it. With `false` the container does not close it. */
  dispose(method: MethodName<T> | false): this;
  /** Warns, while building, about every service that depends on it. */
  deprecated(message?: string): this;
  /** With `false`, a parameter gets only an explicit argument, a bound value or its default. */
  autowire(isAutowired?: boolean): this;
  /** With `false`, no `autoconfigure` rule applies to it. */
  autoconfigure(isAutoconfigured?: boolean): this;
}
