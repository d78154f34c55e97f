import type { Condition, TagAttributes, TagDecorator } from '../annotations/decorators.js';
import type { CallSiteRecords } from '../annotations/record-format.js';
import { TenonError } from '../base/errors.js';
import type { Class, Id, Key } from '../base/key.js';
import { didYouMean } from '../base/nearest.js';
import { listOf } from '../base/plain-data.js';
import { INSPECT } from '../base/secrets.js';
import { nameOfKey } from '../types/show.js';
import type { ClassParameters } from './argument-types.js';
import { createBuild, rootContext, type Build, type Context } from './build.js';
import type { Bundle } from './bundle.js';
import { describeClass } from './class-specs.js';
import type { BindingTarget, Definition } from './definition.js';
import { findSpec, taggedServices, type TaggedService } from './lookup.js';
import { callerOf, type Origin } from './origin.js';
import { ParameterResolver } from './parameters.js';
import type { CompilerPass } from './pass.js';
import { RegisteredIds } from './registered-ids.js';
import { isOverruled, register, unregister, type Registration } from './registration.js';
import { bindingOf, SpecEditor } from './spec-editor.js';
import { SpecDraft, type Spec } from './spec.js';

type Instance<C> = C extends Class<infer T> ? T : unknown;

const nameOf = (bundle: string | Bundle): string => (typeof bundle === 'string' ? bundle : bundle.name);

/** The one object that `configure`, config files, bundles and passes all work on. */
export class ContainerBuilder {
  /** @internal */
  readonly build: Build;
  /** @internal */
  readonly context: Context;
  /** @internal Every hook has a builder of its own. A `#private` field would make the public type nominal. */
  readonly registered: RegisteredIds;

  /** An empty builder that belongs to no kernel, such as a test can hand to a pass. */
  constructor();
  /** @internal */
  constructor(build: Build, context: Context);
  constructor(build = createBuild(), context: Context = rootContext(build)) {
    this.build = build;
    this.context = context;
    this.registered = new RegisteredIds(build, context);
  }

  /** @internal The build holds the variables, so it stays out of logs. */
  [INSPECT](): object {
    return { environment: this.environment, services: this.context.registry.specs.size };
  }

  /** The kernel's environment. */
  get environment(): string {
    return this.build.settings.environment;
  }

  /**
   * Whether a condition holds, as the option `when` of `@Service` reads it. Asking about a variable here lets `tenon check`
   * and a dump cover both answers.
   */
  when(condition: Condition): boolean {
    return this.build.conditions.holds(condition ?? []);
  }

  /**
   * Defines a service. With an implementation it replaces whatever has that key, on every edge: it takes over the
   * types, the tags and the place in collections.
   */
  register<C extends Class>(key: C): Definition<Instance<C>, ClassParameters<C>>;
  register<T, C extends Class<unknown extends T ? unknown : Partial<NoInfer<T>>>>(
    key: Key<T>,
    implementation: C,
  ): Definition<Instance<C>, ClassParameters<C>>;
  register<T>(key: Key<T>, implementation?: undefined): Definition<T>;
  register(key: Key, implementation?: Class, records?: CallSiteRecords): unknown {
    const origin = this.origin(this.register);
    return this.define({ key, implementation, records, origin });
  }

  /** Makes a ready value the service, in place of whatever has that key. It is never disposed. */
  value<T>(key: Key<T>, value: T): Definition<T>;
  value(key: Key, value: unknown, records?: CallSiteRecords): unknown {
    const origin = this.origin(this.value);
    return this.define({ key, given: { value }, records, origin });
  }

  /** @internal */
  define(registration: Registration): unknown {
    const spec = register(this.build, this.context, registration);
    this.registered.add(spec.id, registration.origin);
    return this.edit(spec);
  }

  /** @internal The builder for a further hook at the same point of the build. */
  forNextHook(): ContainerBuilder {
    return new ContainerBuilder(this.build, this.context);
  }

  /** A definition with no id, to pass as an argument. It is made anew for the service that takes it. */
  inline<C extends Class>(implementation?: C): Definition<Instance<C>, ClassParameters<C>>;
  inline(implementation?: Class): unknown {
    this.build.changes.assertOpen();
    const spec = new SpecDraft('', { origin: this.origin(this.inline), bundle: this.context.bundle });
    if (implementation) describeClass(spec, this.build.classes, implementation);
    return this.edit(spec);
  }

  /** Makes a key stand for another. */
  alias(key: Key, target: Key, options: { public?: boolean; deprecated?: string } = {}): void {
    const { registry, bundle } = this.context;
    const id = this.id(key);
    this.build.classes.idOf(target);
    this.build.changes.assertOpen();
    if (isOverruled(this.context, id)) return;
    const keyClass = typeof key === 'function' ? key : undefined;
    const origin = this.origin(this.alias);
    registry.putAlias(id, { ...options, target, keyClass, bundle, origin });
    this.registered.add(id, origin);
  }

  /** Removes the service or the alias of that key, if there is one. */
  remove(key: Key): void {
    this.registered.delete(unregister(this.context, this.id(key)));
  }

  /** Whether there is a service or an alias of that key, or a provider of that type. */
  has(key: Key): boolean {
    const id = this.id(key);
    if (this.context.registry.aliases.has(id)) return !this.build.definitions.dropped.has(id);
    return findSpec(this.build, this.context, id).length > 0;
  }

  /** Follows aliases, and chooses among the providers of a type as autowiring would. It does not follow decoration. */
  definition<C extends Class>(key: C): Definition<Instance<C>, ClassParameters<C>>;
  definition<T>(key: Key<T>): Definition<T>;
  definition(key: Key): unknown {
    const id = this.id(key);
    const specs = findSpec(this.build, this.context, id);
    if (specs.length === 1) return this.edit(specs[0]!);
    if (specs.length > 1) {
      const names = specs.map(({ name }) => name).join(', ');
      throw new TenonError('service-ambiguous', `Several services provide ${nameOfKey(id)}: ${names}. Name one.`);
    }
    const early = this.context.hook !== 'pass' && this.build.settings.bundles.size > 0;
    const known = this.context.registry.index.ordered.map(({ name }) => name);
    const advice = early
      ? ' Only a compiler pass sees the services of both the application and its bundles.'
      : ' Check has() first.';
    const hint = didYouMean(nameOfKey(id), known) || advice;
    throw new TenonError('service-not-found', `There is no service ${nameOfKey(id)}.${hint}`);
  }

  /** Every definition in definition order, or only those that provide a type. */
  definitions(type?: Key): readonly Definition[] {
    const { registry } = this.context;
    const specs = type === undefined ? registry.index.ordered : registry.providers.definitionsOf(this.id(type));
    return specs.filter(({ id }) => !this.build.definitions.dropped.has(id)).map((spec) => this.edit(spec));
  }

  /** The id that each alias stands for. */
  aliases(): ReadonlyMap<string, string> {
    const entries = [...this.context.registry.aliases].filter(([id]) => !this.build.definitions.dropped.has(id));
    return new Map(entries.map(([id, { target }]) => [id, this.id(target)]));
  }

  /** The id that a key is filed under: a name stays as it is, and a class gives the key of its type. */
  id<T>(key: Key<T>): Id<T> {
    return this.build.classes.idOf(key);
  }

  /** One entry per use of the tag, in collection order. */
  tagged<Attributes extends object>(
    tag: TagDecorator<Attributes>,
  ): readonly TaggedService<Attributes & TagAttributes>[];
  tagged(name: string): readonly TaggedService[];
  tagged(tag: string | { readonly tag: string }): readonly TaggedService[] {
    return taggedServices(this.build, this.context, typeof tag === 'string' ? tag : tag.tag);
  }

  /** What is set on the result applies to every service that provides the type, unless the service says otherwise. */
  autoconfigure<T>(type: Key<T>): Definition<T>;
  autoconfigure(type: Key): unknown {
    const declaration = { origin: this.origin(this.autoconfigure), bundle: this.context.bundle };
    const template = new SpecDraft(this.id(type), declaration);
    this.build.definitions.addRule({ type, template });
    return this.edit(template);
  }

  /**
   * Gives the value to every parameter that fits and has no argument: in the services of whoever calls this, the
   * application or one bundle, and from a pass in all services.
   */
  bind(target: BindingTarget, value: unknown): void {
    const { bundle, hook } = this.context;
    const appliesTo = (spec: Spec): boolean => hook === 'pass' || spec.bundle === bundle;
    this.build.definitions.addBinding({ ...bindingOf(target, value, this.origin(this.bind)), appliesTo });
  }

  /** The value may hold `param()` and `env()`. A bundle cannot overwrite what the application set. */
  setParameter(name: string, value: unknown): void {
    this.build.parameters.set(name, value, { ...this.context, origin: this.origin(this.setParameter) });
  }

  /** Whether the parameter is set. */
  hasParameter(name: string): boolean {
    return this.build.parameters.values.has(name);
  }

  /** Its value, with other parameters filled in. A variable in it stays a reference. */
  parameter<T = unknown>(name: string): T {
    return new ParameterResolver(this.build.parameters.values).parameter(name) as T;
  }

  /** The names of all parameters. */
  parameterNames(): readonly string[] {
    return [...this.build.parameters.values.keys()];
  }

  /** Adds `name:` to what `env()` understands. The function throws for text that it cannot read. */
  addEnvProcessor(name: string, process: (text: string) => unknown): void {
    this.build.parameters.addProcessor(name, process);
  }

  /** Adds a compiler pass. A pass cannot add another. */
  addPass(pass: CompilerPass): void {
    this.build.definitions.addPass({ pass, bundle: this.context.bundle, origin: this.origin(this.addPass) });
  }

  /** Defines the services in these directories or globs. What is already defined stays as it is. */
  scan(pattern: string | readonly string[], options: { exclude?: readonly string[] } = {}): Promise<void> {
    const { build } = this;
    build.changes.assertOpen();
    const context = { ...this.context, origin: this.origin(this.scan) };
    const done = build.settings.loaders.scan(build, context, listOf(pattern), options.exclude ?? []);
    return build.hooks.track(context.origin, done);
  }

  /** Loads a config file, a glob or a directory. Inside a bundle's `prepend`, bundle config in it is prepended. */
  import(resource: string): Promise<void> {
    const { build } = this;
    build.changes.assertOpen();
    const context = { ...this.context, origin: this.origin(this.import) };
    return build.hooks.track(context.origin, build.settings.loaders.import(build, context, resource));
  }

  /** The absolute paths of the files that were scanned or imported so far. */
  resources(): readonly string[] {
    return [...this.build.inputs.files];
  }

  /** Whether the bundle is active in this environment. */
  hasBundle(name: string): boolean {
    return this.build.settings.bundles.has(name);
  }

  /** Adds a layer that overrides the earlier ones. */
  addConfig(bundle: string | Bundle, config: unknown): void {
    this.build.config.add(this.context, nameOf(bundle), { value: config, origin: this.origin(this.addConfig) }, 'last');
  }

  /** Adds a layer that all others override. It is ignored for an absent bundle. */
  prependConfig(bundle: string | Bundle, config: unknown): void {
    const layer = { value: config, origin: this.origin(this.prependConfig) };
    this.build.config.add(this.context, nameOf(bundle), layer, 'first');
  }

  /** The bundle's layers so far, first to last, with known parameters filled in. `processConfig` merges them. */
  configLayers(bundle: string | Bundle): readonly unknown[] {
    return this.build.config.handOut(nameOf(bundle));
  }

  /** @internal */
  edit(spec: Spec): Definition {
    return new SpecEditor(spec, this.build, this.context);
  }

  /** @internal */
  origin(method: (...args: never[]) => unknown): Origin {
    return this.context.origin ?? callerOf(method);
  }
}

/** @internal A builder that sees and may change every definition, as a pass does. */
export const passBuilder = (build: Build, bundle?: string, directory = build.settings.root): ContainerBuilder =>
  new ContainerBuilder(build, { registry: build.definitions, directory, bundle, hook: 'pass' });
