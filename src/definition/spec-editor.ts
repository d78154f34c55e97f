import type { TagAttributes } from '../annotations/decorators.js';
import { TenonError } from '../base/errors.js';
import type { Key, Lifetime } from '../base/key.js';
import { explicitArguments } from './arguments.js';
import type { Build, Context } from './build.js';
import { isAsyncFunction } from './constructors.js';
import type { BindingTarget, Definition, DefinitionInfo } from './definition.js';
import { callerOf } from './origin.js';
import type { Binding, Decorates, Spec } from './spec.js';

// A registered symbol, so that an inline definition made by another copy of this package is recognised.
const SPEC = Symbol.for('tenon-di.spec');

/** The data behind a definition that was passed as an argument. */
export const inlineSpecOf = (value: unknown): Spec | undefined =>
  typeof value === 'object' && value !== null && SPEC in value ? (value[SPEC] as Spec) : undefined;

export function bindingOf({ name, type }: BindingTarget, value: unknown, origin: Binding['origin']): Binding {
  if (name !== undefined || type !== undefined) return { name, type, value, origin };
  const message = 'bind() needs { name }, { type } or both, to know which parameters to fill.';
  throw new TenonError('invalid-definition', message);
}

type Editable = Pick<Build, 'definitions' | 'classes' | 'locations'>;

/** The `Definition` that users hold. Its values are checked when the container is compiled, all in one go. */
export class SpecEditor implements Definition {
  readonly #spec: Spec;
  readonly #build: Editable;
  readonly #context: Context;

  constructor(spec: Spec, build: Editable, context: Context) {
    this.#spec = spec;
    this.#build = build;
    this.#context = context;
  }

  get [SPEC](): Spec {
    return this.#spec;
  }

  get id(): string {
    return this.#spec.id;
  }

  info(): DefinitionInfo {
    const [spec, build] = [this.#spec, this.#build];
    const { factory, decorates, parent } = spec;
    const injected = spec.properties.flatMap(({ parameters }) => parameters.map(({ name }) => ({ name })));
    const assigned = spec.assigned.map(({ name, value }) => ({ name, value }));
    return {
      id: spec.id,
      name: spec.name,
      class: spec.class,
      provides: [...spec.provides],
      parameters: spec.signature?.parameters.map(({ name }) => name) ?? [],
      arguments: explicitArguments(spec),
      properties: [...new Map([...injected, ...assigned].map((it) => [it.name, it])).values()],
      calls: spec.calls.map(({ method, args }) => ({ method, args: [...args] })),
      tags: spec.tags.map(({ name, attributes, method }) => ({
        name,
        attributes: { ...attributes },
        ...(method && { method }),
      })),
      factory: factory && (factory.kind === 'function' ? factory.make : [factory.target, factory.method]),
      value: spec.given,
      lifetime: spec.effectiveLifetime,
      scope: spec.scope,
      public: build.definitions.isPublic(spec),
      primary: spec.primary ?? false,
      fallback: spec.fallback ?? false,
      priority: spec.priority ?? 0,
      eager: spec.eager ?? false,
      synthetic: spec.synthetic,
      abstract: spec.abstract,
      dispose: spec.dispose === false ? undefined : spec.dispose,
      disposable: spec.dispose !== false,
      stops: spec.stops,
      deprecated: spec.deprecated,
      parent: parent === undefined ? undefined : build.classes.idOf(parent),
      decorates: decorates && {
        id: build.classes.idOf(decorates.key),
        priority: decorates.priority,
        onMissing: decorates.onMissing,
      },
      get location() {
        return build.locations.of(spec.origin);
      },
      bundle: spec.bundle,
      changedBy: spec.changedBy,
    };
  }

  #set(changes: Partial<Spec>): this {
    this.#build.definitions.edit(this.#spec, changes);
    return this;
  }

  args(...values: readonly unknown[]): this {
    const names = this.#spec.signature?.parameters.map(({ name }) => name) ?? [];
    const isBeyond = ([where]: readonly [number | string, unknown]): boolean =>
      typeof where === 'number' ? where >= values.length : !names.slice(0, values.length).includes(where);
    // With a parent these are appended, so they supersede nothing.
    const overrides = this.#spec.overrides.filter((entry) => this.#spec.parent !== undefined || isBeyond(entry));
    return this.#set({ args: values, overrides });
  }

  arg(parameter: number | string, value: unknown): this {
    return this.#set({ overrides: [...this.#spec.overrides, [parameter, value]] });
  }

  bind(target: BindingTarget, value: unknown): this {
    const binding = bindingOf(target, value, this.#context.origin ?? callerOf(this.bind));
    return this.#set({ bindings: [...this.#spec.bindings, binding] });
  }

  property(name: string, value: unknown): this {
    const origin = this.#context.origin ?? callerOf(this.property);
    return this.#set({ assigned: [...this.#spec.assigned, { name, value, origin }] });
  }

  call(method: string, ...args: readonly unknown[]): this {
    const origin = this.#context.origin ?? callerOf(this.call);
    return this.#set({ calls: [...this.#spec.calls, { method, args, origin }] });
  }

  removeCalls(method: string): this {
    return this.#set({ calls: this.#spec.calls.filter((call) => call.method !== method) });
  }

  init(method: string, options: { async?: boolean } = {}): this {
    const implementation = (this.#spec.class?.prototype as Record<string, unknown> | undefined)?.[method];
    const others = this.#spec.inits.filter((init) => init.method !== method);
    return this.#set({ inits: [...others, { method, async: options.async ?? isAsyncFunction(implementation) }] });
  }

  stop(method: string): this {
    return this.#set({ stops: [...this.#spec.stops.filter((it) => it !== method), method] });
  }

  tag(name: string, attributes: TagAttributes = {}, method?: string): this {
    const origin = this.#context.origin ?? callerOf(this.tag);
    return this.#set({ tags: [...this.#spec.tags, { name, attributes: { ...attributes }, method, origin }] });
  }

  removeTag(name: string): this {
    return this.#set({ tags: this.#spec.tags.filter((tag) => tag.name !== name) });
  }

  factory(factory: NonNullable<DefinitionInfo['factory']>, { async }: { async?: boolean } = {}): this {
    // The constructor's parameters say nothing about the factory's.
    const common = { signature: undefined, given: undefined };
    if (typeof factory === 'function')
      return this.#set({ ...common, factory: { kind: 'function', make: factory, async } });
    if (!Array.isArray(factory) || typeof factory[1] !== 'string') {
      const message = `The factory of ${this.#spec.name} must be a function or [key, 'method'].`;
      throw new TenonError('invalid-definition', message);
    }
    return this.#set({ ...common, factory: { kind: 'method', target: factory[0], method: factory[1], async } });
  }

  provides(...types: Key[]): this {
    const { classes } = this.#build;
    const keys = types.flatMap((type) => (typeof type === 'function' ? classes.provides(type) : classes.idOf(type)));
    return this.#set({ provides: [...new Set([...this.#spec.provides, ...keys])] });
  }

  lifetime(lifetime: Lifetime): this {
    return this.#set({ lifetime });
  }

  scope(name: string): this {
    return this.#set({ lifetime: 'scoped', scope: name });
  }

  public(isPublic = true): this {
    return this.#set({ public: isPublic });
  }

  primary(isPrimary = true): this {
    return this.#set({ primary: isPrimary });
  }

  fallback(isFallback = true): this {
    return this.#set({ fallback: isFallback });
  }

  priority(priority: number): this {
    return this.#set({ priority });
  }

  eager(isEager = true): this {
    return this.#set({ eager: isEager });
  }

  synthetic(): this {
    return this.#set({ synthetic: true });
  }

  abstract(): this {
    return this.#set({ abstract: true });
  }

  parent(key: Key): this {
    this.#build.classes.idOf(key);
    return this.#set({ parent: key, inherited: false });
  }

  decorates(key: Key, options: { priority?: number; onMissing?: Decorates['onMissing'] } = {}): this {
    this.#build.classes.idOf(key);
    return this.#set({ decorates: { key, priority: options.priority ?? 0, onMissing: options.onMissing ?? 'error' } });
  }

  dispose(method: string | false): this {
    return this.#set({ dispose: method });
  }

  deprecated(message = 'It will be removed.'): this {
    return this.#set({ deprecated: message });
  }

  autowire(isAutowired = true): this {
    return this.#set({ autowired: isAutowired });
  }

  autoconfigure(isAutoconfigured = true): this {
    return this.#set({ autoconfigured: isAutoconfigured });
  }
}
